// Commands with random fields, made from the schema.
#ifndef TESTS_SUPPORT_RANDOM_COMMAND_H
#define TESTS_SUPPORT_RANDOM_COMMAND_H

#include "format/base/arena.h"
#include "format/schema/schema.h"
#include "tests/support/random.h"

// Every field is valid for its type, but the command as a whole need not make sense. Numbers favour
// zero, small values and extremes; floats include NaNs; a list holds random list commands.
RpCommand *Random_Command(Random *random, RpOpcode opcode, Arena *arena);

#endif
