// The ecgz command: finds the command that the first word names, and runs it.
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <ecgz/ecgz.h>

#include "command.h"
#include "heap.h"
#include "help.h"
#include "settings.h"
#include "spelling.h"
#include "terminal.h"

const command *const commands[] = {
    &compress_command, &decompress_command, &info_command, &test_command,
    &compare_command,  &fit_command,        &help_command, NULL,
};

static void refuse_command(const char *word)
{
    guess best = {word, strlen(word), NULL, 0};
    for (const command *const *row = commands; *row; row++)
        consider_name(&best, (*row)->name);
    const char *extension = strrchr(word, '.');
    if (*word == '-')
        complain("a command must come before %s; see 'ecgz --help'", word);
    else if (best.name)
        complain("'%s' is not a command; did you mean %s?", word, best.name);
    else if (access(word, F_OK) == 0)
        complain("a command must come first, as in 'ecgz %s %s'",
                 extension && strcmp(extension, ".ecgz") == 0 ? "decompress" : "compress", word);
    else
        complain("'%s' is not a command; see 'ecgz --help'", word);
}

const command *find_command(const char *name)
{
    for (const command *const *row = commands; *row; row++) {
        const char *gzip_flag = (*row)->gzip_flag;
        if (strcmp(name, (*row)->name) == 0 || (gzip_flag && strcmp(name, gzip_flag) == 0))
            return *row;
    }
    refuse_command(name);
    return NULL;
}

static exit_code run_command(const command *chosen, int count, char **words)
{
    operand_list operands = {.words = (const char **)calloc(count, sizeof *operands.words)};
    if (!operands.words) {
        complain("out of memory");
        return EXIT_FAILED;
    }
    settings_init();
    exit_code code = parse_arguments(chosen, count, words, &operands);
    if (code == EXIT_OK && settings.help) {
        put_command_help(stdout, chosen);
    } else if (code == EXIT_OK) {
        catch_interrupts();
        code = settings_settle() ? chosen->run(operands) : EXIT_USAGE;
        progress_clear();
    }
    free((void *)operands.words);
    return code;
}

// The command of a word such as -dc, which goes on with flags; NULL for any other word.
static const command *find_leading_letter(const char *word)
{
    for (const command *const *row = commands; *row; row++) {
        const char *gzip_flag = (*row)->gzip_flag;
        if (gzip_flag && strncmp(word, gzip_flag, 2) == 0 && isalnum((unsigned char)word[2]))
            return *row;
    }
    return NULL;
}

// `words` follow the program's name.
static exit_code dispatch(int count, char **words)
{
    if (count <= 0) {
        put_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(words[0], "--version") == 0 || strcmp(words[0], "-V") == 0) {
        printf("ecgz %s (format %d)\n", ecgz_version(), ECGZ_FORMAT);
        return EXIT_OK;
    }
    const command *chosen = find_leading_letter(words[0]);
    if (chosen) {
        // What is left, -c, becomes the first flag, and the program's name stands for the command.
        *++words[0] = '-';
        return run_command(chosen, count + 1, words - 1);
    }
    chosen = find_command(strcmp(words[0], "--help") == 0 ? "help" : words[0]);
    return chosen ? run_command(chosen, count, words) : EXIT_USAGE;
}

int main(int argc, char **argv)
{
    prepare_heap();
    // Messages then reach a shared log in whole lines.
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    exit_code code = dispatch(argc - 1, argv + 1);
    if ((fflush(stdout) != 0 || ferror(stdout)) && !interrupted()) {
        complain("cannot write to standard output: %s", strerror(errno));
        code = EXIT_FAILED;
    }
    pass_on_interrupt();
    return (int)code;
}
