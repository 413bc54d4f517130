// --help, the man page and bash completion, all from the subcommands' tables.
#ifndef CLI_SUPPORT_HELP_H
#define CLI_SUPPORT_HELP_H

#include "cli/support/arguments.h"

#include <stdio.h>

void Help_PrintSubcommand(const Subcommand *subcommand, FILE *out);

// A NULL ends `subcommands`.
void Help_PrintOverview(const Subcommand *const *subcommands, FILE *out);
void Help_PrintManual(const Subcommand *const *subcommands, FILE *out);
void Help_PrintCompletion(const Subcommand *const *subcommands, FILE *out);

#endif
