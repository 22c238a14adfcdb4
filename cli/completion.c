// Completion scripts for bash, zsh and fish.
#include <string.h>

#include "help.h"

typedef void flag_printer(FILE *out, const command *chosen, const flag *row);

static void put_flags(FILE *out, const command *chosen, flag_printer *put)
{
    for (const flag_group *const *group = chosen->groups; *group; group++)
        for (const flag *row = (*group)->flags; row->name; row++)
            put(out, chosen, row);
}

static void put_command_names(FILE *out)
{
    for (const command *const *row = commands; *row; row++)
        fprintf(out, "%s%s", row == commands ? "" : " ", (*row)->name);
}

// The first clause of a help text, without what would end a shell's quotation.
static void put_hint(FILE *out, const char *help)
{
    for (; *help && !strchr(":(;", *help) && !(*help == '.' && (!help[1] || help[1] == ' '));
         help++)
        if (!strchr("[]\\\"$`", *help) && !(*help == ' ' && help[1] == '('))
            fputc(*help, out);
}

static void put_bash_name(FILE *out, const command *chosen, const flag *row)
{
    (void)chosen;
    fprintf(out, " --%s", row->name);
}

// What follows a flag that takes a path is left to the shell.
static void put_bash_value(FILE *out, const command *chosen, const flag *row)
{
    (void)chosen;
    if (!row->value_name || row->kind == &as_path)
        return;
    fprintf(out, "        --%s", row->name);
    if (row->letter)
        fprintf(out, " | -%c", row->letter);
    fprintf(out, ") values='%s' ;;\n", list_choices(row, " ").text);
}

void put_bash_completion(FILE *out)
{
    fputs("# " GENERATED_NOTICE "\n"
          "_ecgz() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} flags "
          "values\n"
          "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
          "    [[ $word == = ]] && word=\n"
          "    if ((COMP_CWORD == 1)) || [[ $before == help && $word != -* ]]; then\n"
          "        values='",
          out);
    put_command_names(out);
    fputs(" --help --version'\n    fi\n    case ${COMP_WORDS[1]} in\n", out);
    for (const command *const *row = commands; *row; row++) {
        const char *gzip_flag = (*row)->gzip_flag;
        fprintf(out, "    %s%s%s)\n        flags='", (*row)->name, gzip_flag ? " | " : "",
                gzip_flag ? gzip_flag : "");
        put_flags(out, *row, put_bash_name);
        fputs("'\n        case $before in\n", out);
        put_flags(out, *row, put_bash_value);
        fputs("        esac\n        ;;\n", out);
    }
    fputs("    esac\n"
          "    [[ ! -v values && $word == -* ]] && values=$flags\n"
          "    COMPREPLY=()\n"
          "    if [[ -v values ]]; then\n"
          "        compopt +o default 2>/dev/null\n"
          "        mapfile -t COMPREPLY < <(compgen -W \"$values\" -- \"$word\")\n"
          "    fi\n"
          "}\n"
          "complete -o default -F _ecgz ecgz\n",
          out);
}

static void put_zsh_flag(FILE *out, const command *chosen, const flag *row)
{
    (void)chosen;
    fputs(" \\\n        ", out);
    if (row->letter)
        fprintf(out, "{-%c%s,--%s%s}\"[", row->letter, row->value_name ? "+" : "", row->name,
                row->value_name ? "=" : "");
    else
        fprintf(out, "\"--%s%s[", row->name, row->value_name ? "=" : "");
    put_hint(out, row->help);
    fputc(']', out);
    if (row->choice)
        fprintf(out, ":%s:(%s)", row->value_name, list_choices(row, " ").text);
    else if (row->value_name)
        fprintf(out, ":%s:%s", row->value_name, row->kind == &as_path ? "_files" : " ");
    fputc('"', out);
}

void put_zsh_completion(FILE *out)
{
    fputs("#compdef ecgz\n# " GENERATED_NOTICE
          "\nif ((CURRENT == 2)); then\n    local -a names=(\n",
          out);
    for (const command *const *row = commands; *row; row++)
        fprintf(out, "        \"%s:%s\"\n", (*row)->name, (*row)->summary);
    fputs("    )\n    _describe command names\n    return\nfi\n"
          "shift words\n((CURRENT--))\ncase $words[1] in\n",
          out);
    for (const command *const *row = commands; *row; row++) {
        fprintf(out, "%s)\n    _arguments -s -S '*:file:_files'", (*row)->name);
        put_flags(out, *row, put_zsh_flag);
        fputs("\n    ;;\n", out);
    }
    fputs("esac\n", out);
}

static void put_fish_flag(FILE *out, const command *chosen, const flag *row)
{
    fprintf(out, "complete -c ecgz -n '__fish_seen_subcommand_from %s' -l %s", chosen->name,
            row->name);
    if (row->letter)
        fprintf(out, " -s %c", row->letter);
    if (row->value_name)
        fputs(row->kind == &as_path ? " -r" : " -x", out);
    if (row->choice)
        fprintf(out, " -a '%s'", list_choices(row, " ").text);
    fputs(" -d \"", out);
    put_hint(out, row->help);
    fputs("\"\n", out);
}

void put_fish_completion(FILE *out)
{
    fputs("# " GENERATED_NOTICE "\n", out);
    for (const command *const *row = commands; *row; row++) {
        fprintf(out, "complete -c ecgz -n __fish_use_subcommand -f -a %s -d \"%s\"\n", (*row)->name,
                (*row)->summary);
        put_flags(out, *row, put_fish_flag);
    }
}
