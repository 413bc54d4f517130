// The order and the numbers that commands get.
#include "format/schema/walk.h"
#include "replay/timeline/timeline.h"
#include "tests/support/lists.h"
#include "tests/support/shell.h"

#include <inttypes.h>

enum { GRAPHICS = 1, COMPUTE, FENCE, EVENT, FIRST, SECOND, THIRD };

static Timeline *timeline;
static Bytes order;
static Step last;
static RpError error;

// Pushes a command, and notes each step that follows: a label's name, or else the command's.
static bool Feed(const RpCommand *command) {
    order.size = 0;
    const Step *step = NULL;
    bool fed = Timeline_Push(timeline, command, &error);
    while (fed && (fed = Timeline_Next(timeline, &step, &error)) && step) {
        const bool label = step->command->opcode == RP_OP_INSERT_LABEL;
        Bytes_Format(&order, "%s%s", order.size > 0 ? " " : "",
                     step->kind == STEP_SUBMISSION_END ? "end"
                     : label                           ? Command_GivenName(step->command)
                                                       : RpOpcode_Name(step->command->opcode));
        last = *step;
    }
    return fed;
}

#define FEED(command) cr_assert(Feed(command), "%s", error.message)
#define ASSERT_ORDER(expected) cr_assert_str_eq(Bytes_String(&order), expected)
#define MARK(text) RP_CMD(InsertLabel, .name = (text))
#define AT(value_) (&(RpFencePoint){{FENCE}, value_})

static void Start(const TimelineOptions *options) {
    Timeline_Destroy(timeline);
    timeline = Timeline_Create(options, &error);
    FEED(RP_CMD(CreateQueue, .id = {GRAPHICS}, .name = "graphics"));
    FEED(RP_CMD(CreateQueue, .id = {COMPUTE}, .name = "compute"));
    FEED(RP_CMD(CreateFence, .id = {FENCE}, .name = "ready"));
    FEED(RP_CMD(CreateEvent, .id = {EVENT}));
}

static void Setup(void) {
    Start(&(TimelineOptions){0});
}

static void Teardown(void) {
    Timeline_Destroy(timeline);
    Bytes_Free(&order);
}

TestSuite(timeline, .init = Setup, .fini = Teardown);

Test(timeline, bundles_run_in_place_and_take_numbers) {
    FEED(CREATE_LIST(FIRST, MARK("inner")));
    FEED(CREATE_LIST(SECOND, MARK("a"), RP_CMD(ExecuteBundle, .bundle = {FIRST}), MARK("b")));
    FEED(SUBMIT_LIST(GRAPHICS, SECOND));
    ASSERT_ORDER("Submit a ExecuteBundle inner b end");
    cr_assert_eq(last.number, 11);
    FEED(RP_CMD(Observation, .key = 1));
    cr_assert(last.kind == STEP_NOTE && last.number == 11 && last.record == 8);
}

Test(timeline, a_wait_before_its_signal_holds_only_its_own_queue) {
    FEED(CREATE_LIST(FIRST, MARK("consumer")));
    FEED(CREATE_LIST(SECOND, MARK("producer")));
    FEED(SUBMIT_LIST(GRAPHICS, FIRST, .waits = AT(1), .wait_count = 1));
    FEED(RP_CMD(Present, .queue = {GRAPHICS}));
    ASSERT_ORDER("");
    FEED(RP_CMD(Destroy, .object = {FIRST}));
    FEED(SUBMIT_LIST(COMPUTE, SECOND, .signals = AT(1), .signal_count = 1));
    ASSERT_ORDER("Submit producer end Submit consumer end Present");
    cr_assert(last.ends_frame && last.frame == 1);
    cr_assert(Timeline_CheckIdle(timeline, &error));
}

Test(timeline, work_that_one_signal_releases_runs_oldest_first) {
    FEED(CREATE_LIST(FIRST, MARK("older")));
    FEED(CREATE_LIST(SECOND, MARK("newer")));
    FEED(SUBMIT_LIST(COMPUTE, FIRST, .waits = AT(2), .wait_count = 1));
    FEED(SUBMIT_LIST(GRAPHICS, SECOND, .waits = AT(1), .wait_count = 1));
    FEED(RP_CMD(Signal, .fence = {FENCE}, .value = 2));
    ASSERT_ORDER("Signal Submit older end Submit newer end");
}

Test(timeline, an_event_suspends_a_list_part_of_the_way) {
    FEED(CREATE_LIST(FIRST, MARK("before"),
                     RP_CMD(WaitEvents, .events = &(RpEvent){EVENT}, .event_count = 1),
                     MARK("after")));
    FEED(SUBMIT_LIST(GRAPHICS, FIRST));
    ASSERT_ORDER("Submit before");
    FEED(RP_CMD(SetEvent, .event = {EVENT}));
    ASSERT_ORDER("SetEvent WaitEvents after end");
}

Test(timeline, a_deadlock_says_who_waits_on_what) {
    FEED(RP_CMD(Wait, .queue = {GRAPHICS}, .fence = {FENCE}, .value = 1));
    FEED(RP_CMD(Wait, .queue = {COMPUTE}, .fence = {FENCE}, .value = 2));
    FEED(RP_CMD(Signal, .queue = {COMPUTE}, .fence = {FENCE}, .value = 1));
    cr_assert_not(Timeline_CheckIdle(timeline, &error));
    cr_assert_eq(error.code, RP_ERROR_DEADLOCK);
    ASSERT_CONTAINS(error.message,
                    "queue \"graphics\" waits for fence \"ready\" to go from 0 to 1, "
                    "which queue \"compute\" signals");
    ASSERT_CONTAINS(error.message, "to go from 0 to 2, which nothing signals");
}

Test(timeline, readbacks_end_frames_only_without_presents) {
    FEED(RP_CMD(Readback, .queue = {GRAPHICS}));
    cr_assert_not(last.ends_frame);
    Start(&(TimelineOptions){.readbacks_end_frames = true});
    FEED(RP_CMD(Resume, .frame = 40));
    FEED(RP_CMD(Readback, .queue = {GRAPHICS}));
    FEED(RP_CMD(Readback, .queue = {GRAPHICS}));
    cr_assert(last.ends_frame && last.frame == 41);
}

Test(timeline, a_misplaced_command_is_named_with_its_label) {
    FEED(
        CREATE_LIST(FIRST, RP_CMD(BeginLabel, .name = "shadows"), RP_CMD(Draw, .vertex_count = 3)));
    cr_assert_not(Feed(SUBMIT_LIST(GRAPHICS, FIRST)));
    cr_assert_str_eq(error.message,
                     "frame 1, command 8 (Draw in \"shadows\"): this command belongs "
                     "inside a render pass");
}

Test(timeline, a_pass_ends_in_the_list_that_begins_it) {
    FEED(CREATE_LIST(FIRST, RP_CMD(BeginRenderPass, .name = "open")));
    cr_assert_not(Feed(SUBMIT_LIST(GRAPHICS, FIRST)));
    ASSERT_CONTAINS(error.message, "ends inside a render pass");
}

Test(timeline, bundles_cannot_recurse_or_multiply_past_the_limits) {
    cr_assert_not(Feed(CREATE_LIST(FIRST, RP_CMD(ExecuteBundle, .bundle = {FIRST}))));
    cr_assert_eq(error.code, RP_ERROR_LIMIT);
    ASSERT_CONTAINS(error.message, "bundle-depth");

    Start(&(TimelineOptions){.limits = &(Limits){.values[LIMIT_LIST_COMMANDS] = 100}});
    FEED(CREATE_LIST(FIRST, MARK("leaf")));
    uint32_t list = FIRST;
    while (Feed(CREATE_LIST(list + 1, RP_CMD(ExecuteBundle, .bundle = {list}),
                            RP_CMD(ExecuteBundle, .bundle = {list})))) {
        list++;
    }
    cr_assert_eq(list, FIRST + 5);
    ASSERT_CONTAINS(error.message, "is 190, past the limit list-commands of 100");
}
