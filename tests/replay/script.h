// Captures that a test writes command by command.
#ifndef TESTS_REPLAY_SCRIPT_H
#define TESTS_REPLAY_SCRIPT_H

#include "format/container/manifest.h"
#include "tests/support/lists.h"
#include "tests/support/paths.h"
#include "tests/support/shell.h"

// The objects that every script starts with. Its own ids follow from FREE_ID.
enum { QUEUE = 1, TARGET, BUFFER, FREE_ID, SIDE = 20, BUFFER_BYTES = 4096 };

// Starts a file in the scratch folder. TARGET is RGBA8, in the general state.
void Script_Begin(const char *name, CaptureApi api);
void Script_Add(const RpCommand *command);
void Script_End(void);

// Creates a list of the commands, up to a NULL, and submits it.
void Script_SubmitAll(const RpCommand *const *commands);
#define SCRIPT_SUBMIT(...) Script_SubmitAll((const RpCommand *[]){__VA_ARGS__, NULL})

// Clears TARGET to a shade of red and presents it.
void Script_Frame(uint8_t red, uint32_t observation);
// The red of the first pixel of a PNG in the scratch folder.
uint8_t Screenshot_Red(const char *name);

#endif
