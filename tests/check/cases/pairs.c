// Cases of two commands with one barrier between them.
#include "tests/check/cases/trial.h"

#define COPIED STAGE(TRANSFER), ACCESS(TRANSFER_WRITE)
#define COPYING STAGE(TRANSFER), ACCESS(TRANSFER_READ)
#define COMPUTED STAGE(COMPUTE_SHADER), ACCESS(SHADER_WRITE)
#define COMPUTING STAGE(COMPUTE_SHADER), ACCESS(SHADER_READ)
#define RENDERED STAGE(COLOR_ATTACHMENT_OUTPUT), ACCESS(COLOR_ATTACHMENT_WRITE)
#define SAMPLING STAGE(FRAGMENT_SHADER), ACCESS(SHADER_READ)
#define ONLY(stage) STAGE(stage), 0

// clang-format off
const Case pair_cases[] = {
    {"fill-copy", "no barrier", NULL, &fill, &copy_from, {COPIED, COPYING}},
    {"copy-copy", "no source access", NULL, &copy_to, &copy_from,
     {COPIED, COPYING}, {ONLY(TRANSFER), COPYING}},
    {"copy-overwrite", "no barrier after a read", NULL, &copy_from, &update,
     {ONLY(TRANSFER), ONLY(TRANSFER)}},
    {"fill-update", "only an execution dependency between writes", NULL, &fill, &update,
     {COPIED, COPIED}, {ONLY(TRANSFER), ONLY(TRANSFER)}},
    {"compute-compute", "no barrier", NULL, &compute_write, &compute_read, {COMPUTED, COMPUTING}},
    {"compute-rewrite", "the second access is a read, not a write", NULL, &compute_write,
     &compute_write, {COMPUTED, COMPUTED}, {COMPUTED, COMPUTING}},
    {"compute-overwrite", "the source stage is the top", NULL, &compute_read, &fill,
     {ONLY(COMPUTE_SHADER), ONLY(TRANSFER)}, {ONLY(TOP_OF_PIPE), ONLY(TRANSFER)}},
    {"compute-copy", "the source is a transfer", NULL, &compute_write, &copy_from,
     {COMPUTED, COPYING}, {COPIED, COPYING}},
    {"bottom-to-top", "bottom to top, which has no accesses", NULL, &copy_to, &compute_read,
     {STAGE(ALL_COMMANDS), ACCESS(MEMORY_WRITE), STAGE(ALL_COMMANDS), ACCESS(MEMORY_READ)},
     {ONLY(BOTTOM_OF_PIPE), ONLY(TOP_OF_PIPE)}},
    {"uniform-access", "shader write in place of uniform read", NULL, &copy_to, &compute_constants,
     {COPIED, STAGE(COMPUTE_SHADER), ACCESS(UNIFORM_READ)}, {COPIED, COMPUTED}},
    {"uniform-stage", "visible to the fragment shader, read by the vertex shader", NULL, &copy_to,
     &vertex_constants, {COPIED, STAGE(VERTEX_SHADER), ACCESS(UNIFORM_READ)},
     {COPIED, STAGE(FRAGMENT_SHADER), ACCESS(UNIFORM_READ)}},
    {"vertices", "visible to the vertex shader, not to vertex input", NULL, &compute_write, &vertices,
     {COMPUTED, STAGE(VERTEX_INPUT), ACCESS(VERTEX_ATTRIBUTE_READ)},
     {COMPUTED, STAGE(VERTEX_SHADER), ACCESS(SHADER_READ)}},
    {"vertices-overwrite", "the source stage is earlier than vertex input", NULL, &vertices, &copy_to,
     {ONLY(FRAGMENT_SHADER), ONLY(TRANSFER)}, {ONLY(DRAW_INDIRECT), ONLY(TRANSFER)}},
    {"indices", "vertex read in place of index read", NULL, &copy_to, &indices,
     {COPIED, STAGE(VERTEX_INPUT), ACCESS(INDEX_READ)},
     {COPIED, STAGE(VERTEX_INPUT), ACCESS(VERTEX_ATTRIBUTE_READ)}},
    {"draw-indirect", "visible to vertex input, not to the arguments", NULL, &compute_write,
     &draw_arguments, {COMPUTED, STAGE(DRAW_INDIRECT), ACCESS(INDIRECT_COMMAND_READ)},
     {COMPUTED, STAGE(VERTEX_INPUT), ACCESS(VERTEX_ATTRIBUTE_READ)}},
    {"dispatch-indirect", "visible to the shader, not to the arguments", NULL, &fill,
     &dispatch_arguments, {COPIED, STAGE(DRAW_INDIRECT), ACCESS(INDIRECT_COMMAND_READ)},
     {COPIED, COMPUTING}},
    {"fragment-store", "the source stage is colour output", NULL, &fragment_write, &compute_read,
     {STAGE(FRAGMENT_SHADER), ACCESS(SHADER_WRITE), COMPUTING}, {RENDERED, COMPUTING}},
    {"upload-sample", "the transition leads to the vertex shader", NULL, &upload, &fragment_sample,
     {COPIED, SAMPLING}, {COPIED, STAGE(VERTEX_SHADER), ACCESS(SHADER_READ)}},
    {"clear-download", "the transition has no source access", NULL, &clear_image, &download,
     {COPIED, COPYING}, {ONLY(TRANSFER), COPYING}},
    {"clear-upload", "no barrier", NULL, &clear_image, &upload, {COPIED, COPIED}},
    {"upload-blit", "the transition has no destination access", NULL, &upload, &blit_from,
     {COPIED, COPYING}, {COPIED, ONLY(TRANSFER)}},
    {"store-sample", "the transition starts at the top", NULL, &compute_store, &compute_sample,
     {COMPUTED, COMPUTING}, {ONLY(TOP_OF_PIPE), COMPUTING}},
    {"store-store", "no barrier", NULL, &compute_store, &compute_store, {COMPUTED, COMPUTED}},
    {"sample-upload", "the transition does not wait for the reads", NULL, &fragment_sample, &upload,
     {ONLY(FRAGMENT_SHADER), COPIED}, {ONLY(VERTEX_SHADER), COPIED}},
    {"render-sample", "the source stage is the fragment shader", NULL, &render, &fragment_sample,
     {RENDERED, SAMPLING}, {STAGE(FRAGMENT_SHADER), ACCESS(SHADER_WRITE), SAMPLING}},
    {"render-render", "no barrier between two passes", NULL, &render, &render, {RENDERED, RENDERED}},
    {"render-load", "the load's read is left out", NULL, &upload, &render_over,
     {COPIED, RENDERED | ACCESS(COLOR_ATTACHMENT_READ)}, {COPIED, RENDERED}},
    {"wrong-layout", "no transition", NULL, &upload, &download, {COPIED, COPYING}},
    {0},
};
// clang-format on
