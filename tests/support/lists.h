// Command lists written inside a test.
#ifndef TESTS_SUPPORT_LISTS_H
#define TESTS_SUPPORT_LISTS_H

#include "format/schema/schema.h"

// Encodes commands up to a NULL. The bytes last until the test's process ends.
RpEncodedCommands Commands_Encode(const RpCommand *const *commands);

// A CreateCommandList of the given commands.
#define CREATE_LIST(list, ...)                                                                     \
    RP_CMD(CreateCommandList, .id = {list},                                                        \
           .commands = Commands_Encode((const RpCommand *[]){__VA_ARGS__, NULL}))

// A Submit of one list. Further fields may follow.
#define SUBMIT_LIST(queue_id, list, ...)                                                           \
    RP_CMD(Submit, .queue = {queue_id}, .lists = &(RpCommandList){list}, .list_count = 1,          \
           __VA_ARGS__)

#endif
