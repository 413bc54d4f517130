#include "inspect/question/kinds.h"

#include "format/schema/walk.h"
#include "inspect/question/lookup.h"
#include "inspect/question/words.h"

#include <string.h>

const char *CommandKind_Name(CommandKind kind) {
    static const char *const names[KIND_COUNT] = {
        "other", "draw",  "dispatch", "copy",    "clear", "barrier", "pass", "bind",  "state",
        "query", "label", "create",   "destroy", "write", "submit",  "sync", "output"};
    return names[kind];
}

static const CommandKind opcode_kinds[SCHEMA_OPCODE_END] = {
    [RP_OP_DRAW] = KIND_DRAW,
    [RP_OP_DRAW_INDEXED] = KIND_DRAW,
    [RP_OP_DRAW_INDIRECT] = KIND_DRAW,
    [RP_OP_DRAW_STREAM_OUTPUT] = KIND_DRAW,
    [RP_OP_DISPATCH] = KIND_DISPATCH,
    [RP_OP_DISPATCH_INDIRECT] = KIND_DISPATCH,
    [RP_OP_COPY_BUFFER] = KIND_COPY,
    [RP_OP_UPDATE_BUFFER] = KIND_COPY,
    [RP_OP_COPY_BUFFER_TO_TEXTURE] = KIND_COPY,
    [RP_OP_COPY_TEXTURE_TO_BUFFER] = KIND_COPY,
    [RP_OP_COPY_TEXTURE] = KIND_COPY,
    [RP_OP_BLIT_TEXTURE] = KIND_COPY,
    [RP_OP_RESOLVE_TEXTURE] = KIND_COPY,
    [RP_OP_FILL_BUFFER] = KIND_CLEAR,
    [RP_OP_CLEAR_COLOR] = KIND_CLEAR,
    [RP_OP_CLEAR_DEPTH_STENCIL] = KIND_CLEAR,
    [RP_OP_CLEAR_ATTACHMENTS] = KIND_CLEAR,
    [RP_OP_TRANSITION] = KIND_BARRIER,
    [RP_OP_BARRIER] = KIND_BARRIER,
    [RP_OP_SET_EVENT] = KIND_BARRIER,
    [RP_OP_RESET_EVENT] = KIND_BARRIER,
    [RP_OP_WAIT_EVENTS] = KIND_BARRIER,
    [RP_OP_BEGIN_RENDER_PASS] = KIND_PASS,
    [RP_OP_END_RENDER_PASS] = KIND_PASS,
    [RP_OP_BIND_PIPELINE] = KIND_BIND,
    [RP_OP_BIND_DESCRIPTORS] = KIND_BIND,
    [RP_OP_BIND_VERTEX_BUFFERS] = KIND_BIND,
    [RP_OP_BIND_INDEX_BUFFER] = KIND_BIND,
    [RP_OP_BIND_STREAM_BUFFERS] = KIND_BIND,
    [RP_OP_PUSH_CONSTANTS] = KIND_BIND,
    [RP_OP_SET_VIEWPORTS] = KIND_STATE,
    [RP_OP_SET_SCISSORS] = KIND_STATE,
    [RP_OP_SET_BLEND_CONSTANTS] = KIND_STATE,
    [RP_OP_SET_DEPTH_BIAS] = KIND_STATE,
    [RP_OP_SET_VERTEX_LAYOUT] = KIND_STATE,
    [RP_OP_SET_RASTER_STATE] = KIND_STATE,
    [RP_OP_SET_DEPTH_STATE] = KIND_STATE,
    [RP_OP_SET_STENCIL_STATE] = KIND_STATE,
    [RP_OP_SET_BLEND_STATE] = KIND_STATE,
    [RP_OP_BEGIN_CONDITIONAL] = KIND_STATE,
    [RP_OP_END_CONDITIONAL] = KIND_STATE,
    [RP_OP_BEGIN_STREAM_OUTPUT] = KIND_STATE,
    [RP_OP_END_STREAM_OUTPUT] = KIND_STATE,
    [RP_OP_RESET_QUERIES] = KIND_QUERY,
    [RP_OP_BEGIN_QUERY] = KIND_QUERY,
    [RP_OP_END_QUERY] = KIND_QUERY,
    [RP_OP_WRITE_TIMESTAMP] = KIND_QUERY,
    [RP_OP_RESOLVE_QUERIES] = KIND_QUERY,
    [RP_OP_BEGIN_LABEL] = KIND_LABEL,
    [RP_OP_END_LABEL] = KIND_LABEL,
    [RP_OP_INSERT_LABEL] = KIND_LABEL,
    [RP_OP_SET_NAME] = KIND_LABEL,
    [RP_OP_CREATE_QUEUE] = KIND_CREATE,
    [RP_OP_CREATE_HEAP] = KIND_CREATE,
    [RP_OP_CREATE_BUFFER] = KIND_CREATE,
    [RP_OP_CREATE_TEXTURE] = KIND_CREATE,
    [RP_OP_CREATE_SAMPLER] = KIND_CREATE,
    [RP_OP_CREATE_SHADER_VIEW] = KIND_CREATE,
    [RP_OP_CREATE_PIPELINE] = KIND_CREATE,
    [RP_OP_CREATE_COMMAND_LIST] = KIND_CREATE,
    [RP_OP_CREATE_QUERY_POOL] = KIND_CREATE,
    [RP_OP_CREATE_FENCE] = KIND_CREATE,
    [RP_OP_CREATE_EVENT] = KIND_CREATE,
    [RP_OP_CREATE_SURFACE] = KIND_CREATE,
    [RP_OP_DESTROY] = KIND_DESTROY,
    [RP_OP_WRITE_BUFFER] = KIND_WRITE,
    [RP_OP_WRITE_TEXTURE] = KIND_WRITE,
    [RP_OP_WRITE_SHADER_VIEW] = KIND_WRITE,
    [RP_OP_WRITE_QUERIES] = KIND_WRITE,
    [RP_OP_SUBMIT] = KIND_SUBMIT,
    [RP_OP_EXECUTE_BUNDLE] = KIND_SUBMIT,
    [RP_OP_SIGNAL] = KIND_SYNC,
    [RP_OP_WAIT] = KIND_SYNC,
    [RP_OP_WAIT_IDLE] = KIND_SYNC,
    [RP_OP_ACQUIRE] = KIND_SYNC,
    [RP_OP_PRESENT] = KIND_OUTPUT,
    [RP_OP_READBACK] = KIND_OUTPUT,
};

CommandKind Command_Kind(const RpCommand *command) {
    return opcode_kinds[command->opcode];
}

bool Command_RunsShaders(const RpCommand *command) {
    return Command_Kind(command) == KIND_DRAW || Command_Kind(command) == KIND_DISPATCH;
}

// A kind's name comes first, so "draw" is every draw and not just the command of that name.
static bool Filter_ChooseKinds(Filter *filter, const char *kinds, RpError *error) {
    const char *words[KIND_COUNT + SCHEMA_OPCODE_END];
    bool chosen[COUNT_OF(words)] = {0};
    for (uint32_t i = 0; i < COUNT_OF(words); i++) {
        words[i] = i < KIND_COUNT ? CommandKind_Name(i) : RpOpcode_Name(i - KIND_COUNT);
    }
    if (kinds && !Words_Choose(kinds, words, COUNT_OF(words), chosen, "kind of command", error)) {
        return false;
    }
    for (uint32_t opcode = 0; opcode < SCHEMA_OPCODE_END; opcode++) {
        filter->opcodes[opcode] =
            !kinds || chosen[KIND_COUNT + opcode] || chosen[opcode_kinds[opcode]];
    }
    return true;
}

bool Filter_Init(Filter *filter, Inspection *inspection, RpError *error) {
    const Question *question = &inspection->question;
    *filter = (Filter){.name = question->name};
    return Filter_ChooseKinds(filter, question->kinds, error) &&
           (!question->resource ||
            Lookup_Object(inspection, question->resource, ANY_OBJECT, &filter->resource, error));
}

WalkDepth Filter_Depth(const Filter *filter) {
    return filter->resource.id != 0 ? WALK_DRY : WALK_STEPS;
}

typedef struct Search {
    const Filter *filter;
    const Walk *walk;
    bool found;
} Search;

static bool Filter_IsPartOf(const Filter *filter, const char *text) {
    return text && strcasestr(text, filter->name);
}

static void Search_ByName(void *context, const Field *field, RpObject *handle) {
    (void)field;
    Search *search = context;
    const Known *known = Walk_Find(search->walk, *handle);
    search->found |= known && Filter_IsPartOf(search->filter, known->name);
}

bool Filter_MatchesName(const Filter *filter, const Walk *walk) {
    const RpCommand *command = walk->step->command;
    if (!filter->name || Filter_IsPartOf(filter, Command_GivenName(command)) ||
        Filter_IsPartOf(filter, walk->step->scope) ||
        Filter_IsPartOf(filter, RpOpcode_Name(command->opcode)) ||
        Filter_IsPartOf(filter, Command_CallName(command))) {
        return true;
    }
    Search search = {filter, walk};
    Command_VisitHandles(command, Search_ByName, &search);
    return search.found;
}

static void Search_ById(void *context, const Field *field, RpObject *handle) {
    (void)field;
    Search *search = context;
    search->found |= handle->id == search->filter->resource.id;
}

bool Filter_MatchesUse(const Filter *filter, Walk *walk) {
    if (!filter->opcodes[walk->step->command->opcode] || filter->resource.id == 0) {
        return filter->opcodes[walk->step->command->opcode];
    }
    Search search = {filter, walk};
    Command_VisitHandles(walk->step->command, Search_ById, &search);
    const Accesses accesses = Walk_Accesses(walk);
    for (size_t i = 0; i < accesses.count; i++) {
        search.found |= accesses.items[i].resource->object.handle.id == filter->resource.id;
    }
    const PipelineObject *pipeline =
        Executor_Pipeline(walk->executor, &(const RpPipelineDesc *){0});
    return search.found || (pipeline && pipeline->object.handle.id == filter->resource.id);
}
