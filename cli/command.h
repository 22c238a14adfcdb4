// What a command is, and the table of them.
#ifndef ECGZ_CLI_COMMAND_H
#define ECGZ_CLI_COMMAND_H

#include <stddef.h>

#include "flags.h"

typedef enum {
    EXIT_OK = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2, // The command line is wrong.
} exit_code;

// What is left of the command line without the flags.
typedef struct {
    const char **words;
    size_t count;
} operand_list;

enum {
    MAX_FLAG_GROUPS = 8,
    MAX_EXAMPLES = 5,
    ANY_NUMBER = 0,
};

typedef struct {
    const char *name;
    const char *gzip_flag; // Stands for the name, such as "-d"; may be NULL.
    const char *operands;  // As in the usage line.
    size_t fewest_operands;
    size_t most_operands;    // Or ANY_NUMBER.
    const char *summary;     // A line without a full stop.
    const char *description; // A paragraph.
    // Both lists end with NULL.
    const flag_group *groups[MAX_FLAG_GROUPS + 1];
    const char *examples[MAX_EXAMPLES + 1]; // What follows "ecgz NAME".
    // Called once the flags have been stored.
    exit_code (*run)(operand_list operands);
} command;

// Ends with NULL.
extern const command *const commands[];

extern const command compress_command;
extern const command decompress_command;
extern const command info_command;
extern const command test_command;
extern const command compare_command;
extern const command fit_command;
extern const command help_command;

// NULL, after a complaint, if no command has that name.
const command *find_command(const char *name);

// Stores the flags among `words`, the first of which is the command's name, and gathers the
// operands, for which there must be room. Complains of what is wrong.
exit_code parse_arguments(const command *chosen, int count, char **words, operand_list *operands);

#endif
