// The help and the manual page, both made from the tables of commands and flags.
#ifndef ECGZ_CLI_HELP_H
#define ECGZ_CLI_HELP_H

#include <stdio.h>

#include "command.h"

#define TAGLINE "compress ECG and other biosignals to an error that you choose"

void put_overview(FILE *out);
void put_command_help(FILE *out, const command *chosen);

// In roff.
void put_manual(FILE *out);

#endif
