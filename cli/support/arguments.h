// Subcommands and their options. Parsing, --help, the man page and completion share these tables.
#ifndef CLI_SUPPORT_ARGUMENTS_H
#define CLI_SUPPORT_ARGUMENTS_H

#include "format/base/frame_set.h"
#include "format/base/limits.h"
#include "replay/runtime/isa.h"

typedef enum ExitStatus {
    EXIT_SAME = 0,       // success
    EXIT_DIFFERENT = 1,  // a difference, or findings
    EXIT_UNABLE = 2,     // usage, unreadable or unsupported
    EXIT_INCOMPLETE = 3, // fine as far as it goes, but the capture is cut short or damaged
} ExitStatus;

typedef struct Option {
    const char *name;  // "--frames" or "-o"; NULL ends a table
    const char *value; // NULL for a switch; "SET" for any text; "none|sparse|all" for a choice
    const char *help;
    bool required;
} Option;

// Options that mean the same wherever they appear.
typedef enum SharedOptions {
    SHARED_JSON = 1U << 0,     // --json
    SHARED_LIMIT = 1U << 1,    // --limit NAME=N
    SHARED_EXECUTOR = 1U << 2, // --threads N, --isa NAME
} SharedOptions;

typedef struct Arguments {
    const struct Subcommand *subcommand;
    ARRAY(char *) operands; // followed by a NULL
    ARRAY(const char *) values;
    bool help;
    bool json;
    Limits limits;
    uint32_t threads;
    Isa isa;
} Arguments;

typedef struct Subcommand {
    const char *name;
    const char *operands;    // for the usage line, such as "FILE [VIEW]"
    const char *summary;     // one line, in lower case
    const char *description; // paragraphs for --help
    const Option *options;
    uint32_t shared; // SharedOptions
    size_t min_operands;
    size_t max_operands;
    bool runs_program; // the first operand and all after it are another program's
    const char *words; // what an operand may be besides a file, as "info|commands", or NULL
    int (*run)(const Arguments *arguments); // returns the exit status
} Subcommand;

// The subcommand's options, its own and then the shared ones, by position. NULL past the last.
const Option *Subcommand_Option(const Subcommand *subcommand, size_t position);

bool Option_IsChoice(const Option *option);
bool Word_AsksForHelp(const char *word);

// `argv` starts after the subcommand's name.
bool Arguments_Parse(const Subcommand *subcommand, char **argv, Arguments *arguments,
                     RpError *error);
void Arguments_Free(Arguments *arguments);

// The value given for an option of the subcommand's table: NULL if absent, "" for a switch.
const char *Arguments_Text(const Arguments *arguments, const char *name);

// The position of a choice's value, which parsing has checked, or `fallback`.
uint32_t Arguments_Choice(const Arguments *arguments, const char *name, uint32_t fallback);

// These leave the result as it is when the option is absent.
bool Arguments_Unsigned(const Arguments *arguments, const char *name, uint64_t least, uint64_t most,
                        uint64_t *value, RpError *error);
bool Arguments_Real(const Arguments *arguments, const char *name, double least, double most,
                    double *value, RpError *error);
bool Arguments_Frames(const Arguments *arguments, const char *name, FrameSet *set, RpError *error);

#endif
