#include "help.h"

#include <string.h>

#include "settings.h"

enum {
    LINE_WIDTH = 79,
    HELP_COLUMN = 28,
};

// Goes on from `column`, and starts further lines at `indent`. Returns the column reached.
static int put_wrapped(FILE *out, const char *text, int column, int indent)
{
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > LINE_WIDTH)
            column = fprintf(out, "\n%*s", indent, "") - 1;
        column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, text);
        text += length + strspn(text + length, " ");
    }
    return column;
}

static void put_flag(FILE *out, const flag *row)
{
    int column = row->letter ? fprintf(out, "  -%c, ", row->letter) : fprintf(out, "      ");
    column += fprintf(out, "--%s %s", row->name, row->value_name ? row->value_name : "");
    if (column >= HELP_COLUMN)
        column = fprintf(out, "\n") - 1;
    fprintf(out, "%*s", HELP_COLUMN - column, "");
    column = put_wrapped(out, row->help, HELP_COLUMN, HELP_COLUMN);
    if (row->choice) {
        column = put_wrapped(out, "One of:", column, HELP_COLUMN);
        put_wrapped(out, list_choices(row, ", ").text, column, HELP_COLUMN);
    }
    fputc('\n', out);
}

void put_command_help(FILE *out, const command *chosen)
{
    fprintf(out, "Usage: ecgz %s %s [OPTION...]\n\n", chosen->name, chosen->operands);
    put_wrapped(out, chosen->description, 0, 0);
    fputs("\n\nExamples:\n", out);
    for (const char *const *example = chosen->examples; *example; example++)
        fprintf(out, "  ecgz %s %s\n", chosen->name, *example);
    for (const flag_group *const *group = chosen->groups; *group; group++) {
        fprintf(out, "\n%s:\n", (*group)->title);
        for (const flag *row = (*group)->flags; row->name; row++)
            put_flag(out, row);
    }
}

void put_overview(FILE *out)
{
    fputs("ecgz: " TAGLINE "\n\nUsage: ecgz COMMAND [OPERAND...] [OPTION...]\n\nCommands:\n", out);
    for (const command *const *row = commands; *row; row++)
        fprintf(out, "  %-12s%s\n", (*row)->name, (*row)->summary);
    fputs(
        "\nTo begin:\n"
        "  ecgz compress 100.hea                    excellent quality, to 100.ecgz\n"
        "  ecgz compress 100.hea --lossless         every file byte for byte\n"
        "  ecgz decompress 100.ecgz -o restored/\n"
        "  ecgz compare 100.hea 100.ecgz --html report.html\n"
        "\n'ecgz COMMAND --help' lists a command's options; 'ecgz --version' names the release.\n",
        out);
}

static const struct {
    const char *name;
    void (*put)(FILE *out);
} forms[] = {
    {"text", put_overview},      {"man", put_manual},           {"bash", put_bash_completion},
    {"zsh", put_zsh_completion}, {"fish", put_fish_completion}, {0},
};

static int chosen_form;

static const char *form_choice(int value)
{
    return forms[value].name;
}

static exit_code run_help(operand_list operands)
{
    if (operands.count == 0) {
        forms[chosen_form].put(stdout);
        return EXIT_OK;
    }
    const command *chosen = find_command(operands.words[0]);
    if (!chosen)
        return EXIT_USAGE;
    put_command_help(stdout, chosen);
    return EXIT_OK;
}

static const flag_group help_flags = {
    "Options",
    (const flag[]){
        {"as", 0, "FORM", &as_choice, &chosen_form,
         .help = "Without a command: print the manual page, or a shell's completion script.",
         .choice = form_choice},
        {"help", 'h', NULL, &as_on, &settings.help, .help = "Show the command's help."},
        {0},
    },
};

const command help_command = {
    .name = "help",
    .gzip_flag = "-h",
    .operands = "[COMMAND]",
    .most_operands = 1,
    .summary = "Show a command's options, or the manual",
    .description = "Lists the commands, or the options of one.",
    .groups = {&help_flags},
    .examples = {"compress", "--as man | man -l -"},
    .run = run_help,
};
