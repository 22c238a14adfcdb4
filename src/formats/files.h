// Reading files, and taking paths apart. Errors name the file.
#ifndef ECGZ_FORMATS_FILES_H
#define ECGZ_FORMATS_FILES_H

#include <sys/types.h>

#include "base/arena.h"
#include "base/bytes.h"
#include "base/error.h"

typedef struct input_file {
    const char *path;
    uint64_t size;
    int descriptor; // Negative once closed.
    dev_t device;
    ino_t inode;
    bool repeated; // The list had this path already.
    struct input_file *older;
} input_file;

// The files that one job has read, so that none is ever replaced. Start from {0}.
typedef struct {
    arena memory;
    input_file *newest;
    size_t count;        // Of distinct paths.
    uint64_t total_size; // Likewise.
} input_list;

// Opens a regular file. The list owns it.
ecgz_status input_open(input_list *list, const char *path, input_file **file, ecgz_error *error);

// Reads exactly `size` bytes from `offset`.
ecgz_status input_read(const input_file *file, uint64_t offset, void *data, size_t size,
                       ecgz_error *error);

// Reads likewise onto the end of `out`.
ecgz_status input_append(const input_file *file, uint64_t offset, size_t size, byte_buffer *out,
                         ecgz_error *error);

// Gives back the descriptor early. The file stays in its list.
void input_close(input_file *file);

void input_list_free(input_list *list);

// Fills `error` with the path and what errno says.
ecgz_status system_failure(const char *path, ecgz_error *error);

bool is_file(const char *path);
bool is_folder(const char *path);

// What follows the last slash.
const char *path_name(const char *path);

// The last dot of the name and what follows it, or the end of the path if there is none.
const char *path_extension(const char *path);

// These give NULL, and leave the arena failed, if there is no memory.

// All up to and including the last slash; may be empty.
char *path_folder(arena *memory, const char *path);
// `name` within `folder`, which may be empty.
char *path_join(arena *memory, const char *folder, const char *name);
// The path with another extension.
char *path_with_extension(arena *memory, const char *path, const char *extension);

// Whether a name is relative and has no empty part, "." or "..".
bool path_stays_inside(const char *name);

#endif
