// The help, the manual page and the completions, all made from the tables of commands and flags.
#ifndef ECGZ_CLI_HELP_H
#define ECGZ_CLI_HELP_H

#include <stdio.h>

#include "command.h"

#define TAGLINE "compress ECG and other biosignals to an error that you choose"
#define GENERATED_NOTICE "Written by cli/regenerate from the tables of flags. Do not edit."

void put_overview(FILE *out);
void put_command_help(FILE *out, const command *chosen);

// In roff.
void put_manual(FILE *out);

void put_bash_completion(FILE *out);
void put_zsh_completion(FILE *out);
void put_fish_completion(FILE *out);

#endif
