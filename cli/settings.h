// What the command line asks for, and the flags that several commands share.
#ifndef ECGZ_CLI_SETTINGS_H
#define ECGZ_CLI_SETTINGS_H

#include <ecgz/recording.h>

#include "command.h"

typedef struct {
    ecgz_options codec;
    ecgz_file_options files; // Its callbacks print warnings, draw the bar and notice Ctrl-C.
    const char *output;      // NULL if not given.
    bool to_stdout;
    bool json;
    bool quiet;
    bool verbose;
    bool help;
} command_settings;

// Written while the command line is read, and only read afterwards.
extern command_settings settings;

void settings_init(void);

// Passes on what holds for both sets of options, once the flags are stored. False, after a
// complaint, if one is out of range or they contradict each other.
bool settings_settle(void);

// Whether --signals, --from or --to was given.
bool takes_part(void);

// The output as the library takes it. What comes from a pipe goes on down it, unless told
// otherwise.
const char *chosen_output(operand_list operands);

extern const flag_group part_flags;    // --signals, --from and --to.
extern const flag_group reading_flags; // What text, raw samples and headers leave open.
extern const flag_group general_flags; // --json, --quiet, --threads, --help and the like.

// Rows for the commands' own groups.
// clang-format off
#define FORCE_FLAG \
    {"force", 'f', NULL, &as_on, &settings.files.force, .help = "Replace output that exists."}
#define STDOUT_FLAG \
    {"stdout", 'c', NULL, &as_on, &settings.to_stdout, .help = "Short for -o -."}
#define KEEP_FLAG \
    {"keep", 'k', NULL, &as_ignored, NULL, .help = "Keep the input, as is always done."}
#define RECURSIVE_FLAG \
    {"recursive", 'r', NULL, &as_ignored, NULL, .help = "Enter folders, as is always done."}
#define SALVAGE_FLAG \
    {"salvage", 0, NULL, &as_on, &settings.files.salvage, \
     .help = "Recover every intact block of a damaged archive, and mark the rest invalid."}
// clang-format on

#endif
