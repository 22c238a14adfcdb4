// How every ecgz function reports failure. The library never prints or exits.
#ifndef ECGZ_ERROR_H
#define ECGZ_ERROR_H

#if defined(__GNUC__)
#define ECGZ_API __attribute__((visibility("default")))
#else
#define ECGZ_API
#endif

typedef enum ecgz_status {
    ECGZ_OK = 0,
    ECGZ_ERROR_ARGUMENT = 1,    // An option or argument is out of range or contradicts another.
    ECGZ_ERROR_MEMORY = 2,      // An allocation failed.
    ECGZ_ERROR_IO = 3,          // A file could not be opened, read or written.
    ECGZ_ERROR_EXISTS = 4,      // The output is there already.
    ECGZ_ERROR_FORMAT = 5,      // The input is not what it should be, or is ambiguous.
    ECGZ_ERROR_DAMAGED = 6,     // An archive has changed or missing bytes.
    ECGZ_ERROR_UNSUPPORTED = 7, // A later format, an unknown method, or a limit passed.
    ECGZ_ERROR_CANCELLED = 8,   // A callback asked to stop.
    ECGZ_ERROR_INTERNAL = 9,    // The encoder's check of its own output failed.
} ecgz_status;

#define ECGZ_MESSAGE_SIZE 1020

// Filled on failure only. Any function that takes one also accepts NULL.
typedef struct ecgz_error {
    ecgz_status status;
    char message[ECGZ_MESSAGE_SIZE]; // One sentence: the file, the place and the cause.
} ecgz_error;

#endif
