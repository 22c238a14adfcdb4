// Reads a command line against a command's flags.
#include <assert.h>
#include <getopt.h>
#include <string.h>

#include "command.h"
#include "settings.h"
#include "spelling.h"
#include "terminal.h"

#define DIGITS "0123456789"

enum {
    MAX_FLAGS = 64,
    OPERAND_CODE = 1,
    FIRST_FLAG_CODE = 256, // For flags without a letter.
};

// A command's flags as getopt_long wants them.
typedef struct {
    const flag *rows[MAX_FLAGS];
    struct option options[MAX_FLAGS + 1];
    char letters[2 * MAX_FLAGS + 16];
    int count;
} flag_index;

static void index_flag(flag_index *index, const flag *row)
{
    assert(index->count < MAX_FLAGS);
    index->rows[index->count] = row;
    index->options[index->count] =
        (struct option){row->name, row->value_name ? required_argument : no_argument, NULL,
                        row->letter ? row->letter : FIRST_FLAG_CODE + index->count};
    index->count++;
    char *end = index->letters + strlen(index->letters);
    if (row->letter)
        *end++ = row->letter;
    if (row->letter && row->value_name)
        *end++ = ':';
    // As in gzip, -9 is short for a level.
    for (char digit = '0'; row->target == &settings.codec.level && digit <= '9'; digit++)
        *end++ = digit;
}

static const flag *flag_of_code(const flag_index *index, int code)
{
    for (int i = 0; i < index->count; i++)
        if (index->options[i].val == code)
            return index->rows[i];
    return NULL;
}

static exit_code store(const flag *row, const char *value)
{
    if (row->kind->parse(value, row))
        return EXIT_OK;
    complain("--%s takes %s%s, not '%s'", row->name, row->kind->expected,
             list_choices(row, ", ").text, value);
    return EXIT_USAGE;
}

static exit_code refuse_long(const command *chosen, const flag_index *index, const char *word)
{
    int length = (int)strcspn(word, "=");
    guess best = {word + 2, (size_t)length - 2, NULL, 0};
    for (int i = 0; i < index->count; i++)
        consider_name(&best, index->rows[i]->name);
    if (best.name)
        complain("%s has no option %.*s; did you mean --%s?", chosen->name, length, word,
                 best.name);
    else
        complain("%s has no option %.*s; see 'ecgz %s --help'", chosen->name, length, word,
                 chosen->name);
    return EXIT_USAGE;
}

// `code` is the flag that getopt_long objects to, or 0 if it does not know `word`.
static exit_code refuse(const command *chosen, const flag_index *index, int code, const char *word)
{
    const flag *row = flag_of_code(index, code);
    if (code == 0)
        return refuse_long(chosen, index, word);
    if (row)
        complain("--%s takes %s%s", row->name, row->kind->expected, list_choices(row, ", ").text);
    else
        complain("%s has no option -%c; see 'ecgz %s --help'", chosen->name, code, chosen->name);
    return EXIT_USAGE;
}

// getopt_long takes the start of a name for the name, but a script that relied on that would break
// when a later release added a flag.
static bool is_shortened(const char *word, const flag *row)
{
    return strncmp(word, "--", 2) == 0 && strcspn(word + 2, "=") != strlen(row->name);
}

// `word` may hold other letters, but -12 must not pass for -1 and then -2.
static exit_code store_level(int digit, const char *word)
{
    const char *digits = strpbrk(word, DIGITS);
    if (digit == '0' || strspn(digits, DIGITS) > 1) {
        complain("the levels are -1 to -9, not %s", word);
        return EXIT_USAGE;
    }
    settings.codec.level = digit - '0';
    return EXIT_OK;
}

static exit_code take_flag(const command *chosen, const flag_index *index, int code,
                           const char *word)
{
    if (code >= '0' && code <= '9')
        return store_level(code, word);
    const flag *row = flag_of_code(index, code);
    if (!row)
        return refuse(chosen, index, optopt, word);
    return is_shortened(word, row) ? refuse_long(chosen, index, word) : store(row, optarg);
}

static exit_code check_operands(const command *chosen, const operand_list *operands)
{
    bool too_many = chosen->most_operands != ANY_NUMBER && operands->count > chosen->most_operands;
    if (settings.help || (operands->count >= chosen->fewest_operands && !too_many))
        return EXIT_OK;
    complain("%s %s %s; see 'ecgz %s --help'", chosen->name, too_many ? "takes only" : "needs",
             chosen->operands, chosen->name);
    return EXIT_USAGE;
}

exit_code parse_arguments(const command *chosen, int count, char **words, operand_list *operands)
{
    // The dash has operands reported in order, wherever they stand; the colon silences getopt.
    flag_index index = {.letters = "-:"};
    for (const flag_group *const *group = chosen->groups; *group; group++)
        for (const flag *row = (*group)->flags; row->name; row++)
            index_flag(&index, row);

    while (optind < count) {
        const char *word = words[optind];
        int code = getopt_long(count, words, index.letters, index.options, NULL);
        if (code == -1)
            break;
        if (code == OPERAND_CODE)
            operands->words[operands->count++] = optarg;
        else if (take_flag(chosen, &index, code, word) != EXIT_OK)
            return EXIT_USAGE;
    }
    while (optind < count)
        operands->words[operands->count++] = words[optind++];
    return check_operands(chosen, operands);
}
