// The manual page.
#include <ecgz/ecgz.h>

#include "help.h"

static const char closing_sections[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\nAll went well. A salvage that had to leave gaps counts as that, and lists them.\n"
    ".TP\n.B 1\nSomething failed, and a line on standard error gives the cause. The other inputs\n"
    "have been dealt with.\n"
    ".TP\n.B 2\nThe command line is wrong.\n"
    ".PP\nOn SIGINT, SIGTERM or SIGHUP, ecgz removes what it has half written and ends by that\n"
    "signal.\n"
    ".SH CAVEATS\n"
    "ecgz is not a certified medical device. Keep the originals, or use\n"
    ".BR \\-\\-lossless ,\nwherever a diagnosis may depend on them.\n"
    ".SH SEE ALSO\n"
    ".BR flac (1),\n.BR gzip (1)\n";

static void put_roff(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '-')
            fputs("\\-", out);
        else if (*text == '\'')
            fputs("\\(aq", out);
        else
            fputc(*text, out);
    }
}

static void put_flag(FILE *out, const flag *row)
{
    fputs(".TP\n", out);
    if (row->letter)
        fprintf(out, "\\fB\\-%c\\fR, ", row->letter);
    fputs("\\fB\\-\\-", out);
    put_roff(out, row->name);
    fputs("\\fR", out);
    if (row->value_name)
        fprintf(out, " \\fI%s\\fR", row->value_name);
    fputc('\n', out);
    put_roff(out, row->help);
    if (row->choice)
        fprintf(out, "\nOne of: %s.", list_choices(row, ", ").text);
    fputc('\n', out);
}

// The first command that takes a group of flags, and so the one under which they are described.
static const command *first_user(const flag_group *wanted)
{
    for (const command *const *row = commands; *row; row++)
        for (const flag_group *const *group = (*row)->groups; *group; group++)
            if (*group == wanted)
                return *row;
    return NULL;
}

static void put_group(FILE *out, const command *chosen, const flag_group *group)
{
    fprintf(out, ".SS %s\n", group->title);
    if (first_user(group) != chosen) {
        fprintf(out, "As for\n.BR \"ecgz %s\" .\n", first_user(group)->name);
        return;
    }
    for (const flag *row = group->flags; row->name; row++)
        put_flag(out, row);
}

static void put_command(FILE *out, const command *chosen)
{
    fprintf(out, ".SH ecgz %s\n", chosen->name);
    put_roff(out, chosen->description);
    if (chosen->gzip_flag)
        fprintf(out, "\nAlso written\n.BR \"ecgz \\%s\" .", chosen->gzip_flag);
    fputs("\n.PP\n.EX\n", out);
    for (const char *const *example = chosen->examples; *example; example++) {
        fprintf(out, "ecgz %s ", chosen->name);
        put_roff(out, *example);
        fputc('\n', out);
    }
    fputs(".EE\n", out);
    for (const flag_group *const *group = chosen->groups; *group; group++)
        put_group(out, chosen, *group);
}

void put_manual(FILE *out)
{
    fputs(".\\\" " GENERATED_NOTICE "\n"
          ".TH ECGZ 1 \"\" \"ecgz " ECGZ_VERSION "\" \"User Commands\"\n"
          ".nh\n.ad l\n"
          ".SH NAME\necgz \\- " TAGLINE "\n"
          ".SH SYNOPSIS\n",
          out);
    for (const command *const *row = commands; *row; row++)
        fprintf(out, ".B ecgz %s\n.I %s\n.RI [ OPTION ...]\n.br\n", (*row)->name, (*row)->operands);
    fputs(".B ecgz \\-\\-version\n"
          ".SH DESCRIPTION\n"
          "ecgz packs a recording in WFDB, EDF, BDF or text into one archive, and gives the same\n"
          "files back. The error that you allow is a guarantee for every signal. Output appears\n"
          "whole or not at all, nothing is replaced without\n.BR \\-\\-force ,\n"
          "and input is never changed.\n",
          out);
    for (const command *const *row = commands; *row; row++)
        put_command(out, *row);
    fputs(closing_sections, out);
}
