// An engine's test suite in Criterion, with no GPU and no shaders: stubs stand in for them.
//
//     suite                     compares each test with its capture in goldens/
//     REPRISE_UPDATE=1 suite    writes the captures that have changed
#include <criterion/criterion.h>
#include <reprise/reprise.h>

enum { SIDE = 64 };

typedef struct Card {
    float left;
    float top;
    float depth;
    float color[4];
} Card;

// The code under test: draws see-through cards, each a quarter of the screen.
static void Cards_Draw(RpDevice *device, RpRecorder *recorder, const Card *cards, size_t count) {
    for (const Card *card = cards; card < cards + count; card++) {
        const float *color = card->color;
        RpPipelineDesc desc = {
            .stub = {RP_STUB_CONSTANT_COLOR, {color[0], color[1], color[2], color[3]}},
            .raster.topology = RP_TOPOLOGY_TRIANGLE_STRIP,
            .depth = {.test = true, .write = true, .compare = RP_COMPARE_LESS},
        };
        desc.blend.targets[0] =
            (RpTargetBlend){true, RP_FACTOR_SRC_ALPHA, RP_FACTOR_ONE_MINUS_SRC_ALPHA};
        const RpPipeline pipeline = RpDevice_CreatePipeline(device, &desc);

        const float corners[4][4] = {{card->left, card->top, card->depth, 1},
                                     {card->left + 1, card->top, card->depth, 1},
                                     {card->left, card->top + 1, card->depth, 1},
                                     {card->left + 1, card->top + 1, card->depth, 1}};
        const RpBuffer buffer =
            RpDevice_CreateBuffer(device, &(RpBufferDesc){"corners", sizeof corners});
        RpDevice_WriteBuffer(device, buffer, 0, RP_BYTES(corners));
        RP_RECORD(recorder, BindVertexBuffers, .buffers = RP_ARRAY(RpVertexBuffer, {{buffer}}));
        RP_RECORD(recorder, Draw, .vertex_count = 4, .instance_count = 1, .bind = {pipeline});
    }
}

// Presents a frame of two cards. What is presented or read back is what a golden check compares.
static void Frame_OfTwoCards(RpDevice *device, void *cards) {
    const RpSurface surface =
        RpDevice_CreateSurface(device, &(RpSurfaceDesc){"screen", SIDE, SIDE});
    const RpTexture depth = RpDevice_CreateTexture(
        device, &(RpTextureDesc){"depth", .format = RP_FORMAT_D16_UNORM, .width = SIDE,
                                 .height = SIDE, .state = RP_STATE_DEPTH_WRITE});
    const RpTexture image = RpDevice_Acquire(device, surface);
    RpRecorder *recorder = RpDevice_Record(device, "frame");
    RpRecorder_Transition(recorder, image, RP_STATE_RENDER_TARGET);
    RP_RECORD(recorder, BeginRenderPass, .name = "cards",
              .colors = RP_ARRAY(RpAttachment, {{image}, RP_LOAD_CLEAR}),
              .depth = {{depth}, RP_LOAD_CLEAR, .clear = {{1}}});
    Cards_Draw(device, recorder, cards, 2);
    RP_RECORD(recorder, EndRenderPass);
    RpRecorder_Transition(recorder, image, RP_STATE_PRESENT);
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_GRAPHICS));
    RpDevice_Present(device, surface, image);
}

Test(cards, a_near_one_hides_a_far_one) {
    Card cards[] = {{-0.75F, -0.75F, 0.25F, {1, 0, 0, 1}}, {-0.25F, -0.25F, 0.5F, {0, 0, 1, 1}}};
    cr_assert(RP_GOLDEN(GOLDENS "/hidden.reprise", Frame_OfTwoCards, cards));
}

Test(cards, a_clear_one_shows_what_is_behind) {
    Card cards[] = {{-0.75F, -0.75F, 0.5F, {1, 0, 0, 1}}, {-0.25F, -0.25F, 0.25F, {0, 1, 0, 0.5F}}};
    cr_assert(RP_GOLDEN(GOLDENS "/blended.reprise", Frame_OfTwoCards, cards, .tolerance = 1));
}

// A test can as well assert on values.
Test(temperatures, become_fahrenheit) {
    RpDevice *device = RpDevice_Create(NULL, NULL);
    cr_assert_not_null(device);
    float degrees[] = {0, 100, -40};
    const RpBuffer buffer =
        RpDevice_CreateBuffer(device, &(RpBufferDesc){"degrees", sizeof degrees});
    RpDevice_WriteBuffer(device, buffer, 0, RP_BYTES(degrees));
    const RpDescriptor all = {.range = {buffer}};
    const RpShaderView view =
        RpDevice_CreateShaderView(device, &(RpShaderViewDesc){"in place", &all, 1, &all, 1});
    const RpPipeline convert = RpDevice_CreatePipeline(
        device, &(RpPipelineDesc){.stub = {RP_STUB_TRANSFORM, .scale = 1.8F, .bias = 32}});

    RpRecorder *recorder = RpDevice_Record(device, "convert");
    RP_RECORD(recorder, Dispatch, .groups = {1, 1, 1},
              .bind = {convert, RP_ARRAY(RpShaderArgument, {view})});
    RpRecorder_Submit(recorder, RpDevice_Queue(device, RP_QUEUE_COMPUTE));
    RpDevice_ReadBuffer(device, buffer, 0, degrees, sizeof degrees);
    cr_assert_eq(RpDevice_Destroy(device), RP_OK);
    cr_assert(degrees[0] == 32 && degrees[1] == 212 && degrees[2] == -40);
}
