// Flags as tables, from which the parser, the help, the manual page and the completions all work.
#ifndef ECGZ_CLI_FLAGS_H
#define ECGZ_CLI_FLAGS_H

#include <stdbool.h>

typedef struct flag flag;

// What a flag's value looks like and how it is stored.
typedef struct {
    bool (*parse)(const char *text, const flag *row); // False if `text` is no such value.
    const char *expected;                             // Follows "--flag takes".
} flag_kind;

struct flag {
    const char *name;       // Without the dashes.
    char letter;            // May be 0.
    const char *value_name; // As in the help; NULL for a switch.
    const flag_kind *kind;
    void *target; // Of the type that the kind stores.
    const char *help;
    // For `as_choice`: the name of each value from 0 up, then NULL.
    const char *(*choice)(int value);
};

// Flags that the help shows under one title. The last row is {0}.
typedef struct {
    const char *title;
    const flag *flags;
} flag_group;

extern const flag_kind as_on;        // bool, made true
extern const flag_kind as_off;       // bool, made false
extern const flag_kind as_ignored;   // nothing: a habit from gzip
extern const flag_kind as_text;      // const char *
extern const flag_kind as_path;      // const char *; shells complete it
extern const flag_kind as_character; // char
extern const flag_kind as_choice;    // int, or an enum
extern const flag_kind as_count;     // int, 0 or more
extern const flag_kind as_seed;      // uint64_t
extern const flag_kind as_number;    // double, 0 or more
extern const flag_kind as_percent;   // double, 0 or more
extern const flag_kind as_time;      // double, in seconds
extern const flag_kind as_amount;    // ecgz_amount

typedef struct {
    char text[160];
} choice_list;

// The names of an `as_choice` flag's values, with `separator` between them.
choice_list list_choices(const flag *row, const char *separator);

#endif
