#include "tests/replay/script.h"

#include "format/container/builder.h"
#include "format/image/picture.h"

static Builder *builder;
static uint32_t next_list;
static RpError error;

void Script_Begin(const char *name, CaptureApi api) {
    builder = Builder_Open(Path_InScratch(name), &(Manifest){.api = api}, &error);
    cr_assert_not_null(builder, "%s", error.message);
    next_list = 1000;
    Script_Add(RP_CMD(CreateQueue, .id = {QUEUE}, .name = "main"));
    Script_Add(RP_CMD(CreateTexture, .id = {TARGET},
                      .desc = {.name = "target",
                               .format = RP_FORMAT_RGBA8_UNORM,
                               .width = SIDE,
                               .height = SIDE,
                               .state = RP_STATE_GENERAL}));
    Script_Add(RP_CMD(CreateBuffer, .id = {BUFFER}, .desc = {"data", BUFFER_BYTES}));
}

void Script_Add(const RpCommand *command) {
    cr_assert(Builder_Append(builder, command, &error), "%s", error.message);
}

void Script_End(void) {
    cr_assert(Builder_Finish(builder, &error), "%s", error.message);
}

void Script_SubmitAll(const RpCommand *const *commands) {
    const uint32_t list = next_list++;
    Script_Add(RP_CMD(CreateCommandList, .id = {list}, .commands = Commands_Encode(commands)));
    Script_Add(SUBMIT_LIST(QUEUE, list));
}

void Script_Frame(uint8_t red, uint32_t observation) {
    SCRIPT_SUBMIT(RP_CMD(ClearColor, .texture = {TARGET}, .color.f32 = {(float)red / 255}));
    Script_Add(RP_CMD(Present, .queue = {QUEUE}, .texture = {TARGET}, .observation = observation));
}

uint8_t Screenshot_Red(const char *name) {
    Picture picture;
    cr_assert(Picture_Load(&picture, Path_InScratch(name), &error), "%s", error.message);
    cr_assert(picture.width == SIDE && picture.height == SIDE);
    const uint8_t red = picture.rgb[0];
    Picture_Free(&picture);
    return red;
}
