// Image instructions: each becomes one request for every descriptor that its lanes use.
#include "replay/shader/run/operands.h"
#include "replay/shader/run/overlap.h"
#include "replay/shader/touches.h"
#include "replay/texture/sample.h"

// A request with room to spread its scalar operands.
typedef struct Prepared {
    Lanes spares[OP_MAX_OPERANDS];
    TextureRequest request;
} Prepared;

ALWAYS_INLINE void TakeOperands(Prepared *prepared, const Call *call, uint8_t *registers,
                                uint32_t first, uint32_t count, const Lanes **to) {
    for (uint32_t i = 0; i < count && call->operands[first + i] != OPERAND_ABSENT; i++) {
        to[i] = Operand_Lanes(registers, call->operands[first + i], &prepared->spares[first + i]);
    }
}

ALWAYS_INLINE void TakeResults(TextureRequest *request, const Call *call, uint8_t *registers) {
    EACH_OF_FOUR(i) {
        request->results[i] = call->results[i] >= 0 ? LANES_AT(call->results[i]) : NULL;
    }
}

ALWAYS_INLINE TextureRequest *StartRequest(Prepared *prepared, const Call *call,
                                           uint8_t *registers) {
    TextureRequest *request = &prepared->request;
    for (size_t at = 0; at + sizeof(VecU) <= sizeof *request; at += sizeof(VecU)) {
        VecU_Store((uint8_t *)request + at, VecU_Splat(0));
    }
    VecU_Store((uint8_t *)(request + 1) - sizeof(VecU), VecU_Splat(0));
    request->type = call->detail.image.view_type;
    TakeResults(request, call, registers);
    return request;
}

ALWAYS_INLINE TextureRequest *StartTexelRequest(Prepared *prepared, const Call *call,
                                                uint8_t *registers) {
    TextureRequest *request = StartRequest(prepared, call, registers);
    TakeOperands(prepared, call, registers, TEXEL_COORDINATES, 4, request->coordinates);
    TakeOperands(prepared, call, registers, TEXEL_LOD, 1, &request->lod);
    TakeOperands(prepared, call, registers, TEXEL_SAMPLE, 1, &request->sample);
    return request;
}

ALWAYS_INLINE const BoundResource *Use(const ShaderMachine *machine, uint32_t slot,
                                       uint32_t element, bool is_write) {
    if (UNLIKELY(machine->bindings->touches)) {
        ShaderTouches_Add(machine->bindings->touches, slot, element, (TouchedRange){0, 1},
                          is_write);
    }
    return ShaderMachine_Resource(machine, slot, element);
}

// Aims the request at the view of the first of `left`, for the lanes that share it.
ALWAYS_INLINE void TakeView(TextureRequest *request, const ShaderMachine *machine, const Call *call,
                            uint8_t *registers, LaneMask left, bool is_write) {
    const Operand element = call->operands[IMAGE_ELEMENT];
    request->mask = Operand_Agreeing(registers, element, left);
    request->view =
        Use(machine, call->detail.image.slot, Operand_First(registers, element, left), is_write)
            ->view;
}

// Where lanes differ in their descriptors, each group's results are merged into the whole.
static void RunPart(TextureOperation *operation, const TextureRequest *whole) {
    Lanes parts[OP_MAX_RESULTS];
    TextureRequest request = *whole;
    for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
        request.results[i] = whole->results[i] ? &parts[i] : NULL;
    }
    operation(&request);
    for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
        if (whole->results[i]) {
            Lanes_Merge(whole->results[i], &parts[i], request.mask);
        }
    }
}

ALWAYS_INLINE void Run(TextureOperation *operation, const TextureRequest *request, LaneMask all) {
    if (LIKELY(request->mask == all)) {
        operation(request);
    } else {
        RunPart(operation, request);
    }
}

ALWAYS_INLINE LaneMask ReadingLanes(const ShaderMachine *machine, const Call *call,
                                    uint8_t *registers) {
    return machine->program->sees_idle_lanes ? machine->started
                                             : MASK_AT(call->operands[IMAGE_MASK]);
}

// The offsets in the view's memory that a read or write reaches, for finding overlaps.
static void MarkTexels(const ShaderMachine *machine, const TextureRequest *request, bool is_write) {
    static const Lanes zero;
    const TextureView *view = request->view;
    if (!view || !view->data) {
        return;
    }
    const bool has_rows = request->type != RP_VIEW_1D && request->type != RP_VIEW_1D_ARRAY;
    const Lanes *xs = request->coordinates[0] ? request->coordinates[0] : &zero;
    const Lanes *ys = has_rows && request->coordinates[1] ? request->coordinates[1] : &zero;
    const Lanes *zs = request->coordinates[has_rows ? 2 : 1];
    const ViewLevels *levels = &view->levels;
    const uint32_t size = view->format->bytes;
    Lanes offsets;
    LaneMask inside = 0;
    EACH_VECTOR(lane) {
        const VecU x = LANES_U(xs, lane);
        const VecU y = LANES_U(ys, lane);
        const VecU z = LANES_U(zs ? zs : &zero, lane);
        LANES_U(&offsets, lane) = x * size + y * levels->row_pitch[0] + z * levels->layer_pitch[0];
        const VecI fits = (x < levels->width[0]) & (y < levels->height[0]) & (z < levels->depth[0]);
        inside |= (LaneMask)Mask_ToBits(fits) << lane;
    }
    Footprint_Mark(machine->footprint, view->data + levels->offset[0], &offsets,
                   request->mask & inside, size, is_write);
}

CALL_HANDLER(Sample, IMAGE_SAMPLE) {
    Prepared prepared;
    TextureRequest *request = StartRequest(&prepared, call, registers);
    TakeOperands(&prepared, call, registers, SAMPLE_COORDINATES, 4, request->coordinates);
    TakeOperands(&prepared, call, registers, SAMPLE_LOD, 1, &request->lod);
    TakeOperands(&prepared, call, registers, SAMPLE_MIN_LOD, 1, &request->min_lod);
    TakeOperands(&prepared, call, registers, SAMPLE_REFERENCE, 1, &request->reference);
    TakeOperands(&prepared, call, registers, SAMPLE_DX, 3, request->dx);
    TakeOperands(&prepared, call, registers, SAMPLE_DY, 3, request->dy);
    TakeOperands(&prepared, call, registers, SAMPLE_OFFSETS, 3, request->offsets);
    request->lod_source = call->detail.image.lod_source;
    request->component = call->detail.image.component;
    for (uint32_t i = 0; i < COUNT_OF(request->offset); i++) {
        request->offset[i] = (int32_t)call->detail.image.offset[i];
    }
    const ImageAction action = call->detail.image.action;
    TextureOperation *operation = action == IMAGE_FILTER   ? ISA_NAME(Texture_Sample)
                                  : action == IMAGE_GATHER ? ISA_NAME(Texture_Gather)
                                                           : ISA_NAME(Texture_QueryLod);
    const Operand sampler = call->operands[SAMPLE_SAMPLER];
    const LaneMask all = ReadingLanes(machine, call, registers);
    for (LaneMask left = all; left != 0; left &= ~request->mask) {
        TakeView(request, machine, call, registers, left, false);
        request->mask = Operand_Agreeing(registers, sampler, request->mask);
        request->sampler = Use(machine, call->detail.image.sampler_slot,
                               Operand_First(registers, sampler, left), false)
                               ->sampler;
        Run(operation, request, all);
    }
}

// Most samples take two coordinates and nothing else, so a machine keeps such a request half made.
CALL_HANDLER(SamplePlain, IMAGE_SAMPLE) {
    TextureRequest *request = &machine->plain_request;
    request->mask = ReadingLanes(machine, call, registers);
    if (request->mask == 0) {
        return;
    }
    Lanes spares[2];
    request->view =
        Use(machine, call->detail.image.slot, WORD_AT(call->operands[IMAGE_ELEMENT]), false)->view;
    request->sampler = Use(machine, call->detail.image.sampler_slot,
                           WORD_AT(call->operands[SAMPLE_SAMPLER]), false)
                           ->sampler;
    request->type = RP_VIEW_2D;
    request->lod_source = call->detail.image.lod_source;
    request->coordinates[0] =
        Operand_Lanes(registers, call->operands[SAMPLE_COORDINATES], &spares[0]);
    request->coordinates[1] =
        Operand_Lanes(registers, call->operands[SAMPLE_COORDINATES + 1], &spares[1]);
    TakeResults(request, call, registers);
    ISA_NAME(Texture_Sample)(request);
}

CALL_HANDLER(Read, IMAGE_READ) {
    Prepared prepared;
    TextureRequest *request = StartTexelRequest(&prepared, call, registers);
    const LaneMask all = ReadingLanes(machine, call, registers);
    for (LaneMask left = all; left != 0; left &= ~request->mask) {
        TakeView(request, machine, call, registers, left, false);
        if (ShaderMachine_IsShared(machine, call->detail.image.slot)) {
            MarkTexels(machine, request, false);
        }
        Run(ISA_NAME(Texture_Fetch), request, all);
    }
}

CALL_HANDLER(Write, IMAGE_WRITE) {
    Prepared prepared;
    TextureRequest *request = StartTexelRequest(&prepared, call, registers);
    TakeOperands(&prepared, call, registers, TEXEL_VALUE, 4, request->texel);
    const LaneMask all = MASK_AT(call->operands[IMAGE_MASK]) & machine->live;
    for (LaneMask left = all; left != 0; left &= ~request->mask) {
        TakeView(request, machine, call, registers, left, true);
        if (ShaderMachine_IsShared(machine, call->detail.image.slot)) {
            MarkTexels(machine, request, true);
        }
        ISA_NAME(Texture_Write)(request);
    }
}

CALL_HANDLER(Atomic, IMAGE_ATOMIC) {
    Prepared prepared;
    TextureRequest *request = StartTexelRequest(&prepared, call, registers);
    const uint32_t operation = call->detail.image.action;
    const uint32_t size = call->detail.image.component;
    Result_Fill(registers, call->results[0], 0);
    Result_Fill(registers, call->results[1], 0);
    const LaneMask all = MASK_AT(call->operands[IMAGE_MASK]) & machine->live;
    for (LaneMask left = all; left != 0; left &= ~request->mask) {
        uint8_t *texels[LANE_COUNT];
        TakeView(request, machine, call, registers, left, false);
        TakeView(request, machine, call, registers, left, operation != ATOMIC_LOAD);
        Texture_Locate(request, size, texels);
        EACH_LANE(lane, request->mask) {
            if (texels[lane]) {
                Atomic_RunLane(call, registers, &call->operands[TEXEL_VALUE], lane, operation,
                               texels[lane], size);
            }
        }
    }
}

static void Measure(TextureRequest *request, ImageAction action) {
    if (action == IMAGE_SIZE) {
        Texture_QuerySize(request);
    } else {
        Lanes_Fill(request->results[0], action == IMAGE_LEVELS
                                            ? Texture_QueryLevels(request->view)
                                            : Texture_QuerySamples(request->view));
    }
}

// A query touches no texel.
CALL_HANDLER(Query, IMAGE_QUERY) {
    Prepared prepared;
    Lanes answers[OP_MAX_RESULTS] = {0};
    TextureRequest *request = StartRequest(&prepared, call, registers);
    TakeOperands(&prepared, call, registers, QUERY_LOD, 1, &request->lod);
    for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
        request->results[i] = &answers[i];
    }
    const Operand element = call->operands[IMAGE_ELEMENT];
    const bool is_scalar = element < 0 && call->operands[QUERY_LOD] < 0;
    for (LaneMask left = is_scalar ? 1 : UINT64_MAX; left != 0; left &= ~request->mask) {
        request->mask = Operand_Agreeing(registers, element, left);
        request->view = ShaderMachine_Resource(machine, call->detail.image.slot,
                                               Operand_First(registers, element, left))
                            ->view;
        Measure(request, call->detail.image.action);
        for (uint32_t i = 0; i < OP_MAX_RESULTS; i++) {
            EACH_LANE(lane, request->mask) {
                Result_SetLane(registers, call->results[i], lane, answers[i].u32[lane]);
            }
        }
    }
}

Handler *ISA_NAME(Handlers_Image)(Op op, int32_t form) {
    static Handler *const handlers[OP_COUNT] = {
        [OP_IMAGE_SAMPLE] = Sample, [OP_IMAGE_READ] = Read,   [OP_IMAGE_WRITE] = Write,
        [OP_IMAGE_ATOMIC] = Atomic, [OP_IMAGE_QUERY] = Query,
    };
    return form == FORM_PLAIN_SAMPLE ? SamplePlain : handlers[op];
}
