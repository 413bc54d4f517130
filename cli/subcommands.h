// The subcommands, each defined in the file of its name.
#ifndef CLI_SUBCOMMANDS_H
#define CLI_SUBCOMMANDS_H

#include "cli/support/arguments.h"

extern const Subcommand subcommand_capture;
extern const Subcommand subcommand_replay;
extern const Subcommand subcommand_diff;
extern const Subcommand subcommand_inspect;
extern const Subcommand subcommand_check;
extern const Subcommand subcommand_trim;
extern const Subcommand subcommand_export;
extern const Subcommand subcommand_import;
extern const Subcommand subcommand_recover;

#endif
