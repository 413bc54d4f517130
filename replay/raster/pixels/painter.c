// Takes one bin from its load operations, through its draws and clears in order, to memory.
#include "replay/raster/pixels/painter.h"

#include "replay/texture/transfer.h"

enum { JOINED_PRIMITIVES = 512, RUNS_AHEAD = 4 };

uint32_t Primitive_Coverage(const Primitive *primitive, const Draw *draw, int32_t x, int32_t y) {
    if (Box_IsEmpty(Box_Intersect(Primitive_Bounds(primitive), (Box){x, y, x + 1, y + 1}))) {
        return 0;
    }
    uint32_t samples = 0;
    for (uint32_t sample = 0; sample < draw->samples; sample++) {
        const SamplePosition position = draw->coverage_positions[sample];
        bool is_inside = true;
        for (uint32_t i = 0; i < 3 && primitive->facts.shape != SHAPE_RECTANGLE; i++) {
            is_inside &= Edge_At(Primitive_Edge(primitive, i), x * SUBPIXELS + position.x,
                                 y * SUBPIXELS + position.y) >= 0;
        }
        samples |= (uint32_t)is_inside << sample;
    }
    return samples;
}

static void Tile_Open(Tile *tile, const BinWork *work) {
    const Pass *pass = tile->pass;
    const uint32_t row = work->bin / pass->columns;
    tile->x = (pass->first_column + (int32_t)(work->bin % pass->columns)) * TILE_WIDTH;
    tile->y = (pass->first_row + (int32_t)(row % pass->rows)) * TILE_HEIGHT;
    tile->layer = row / pass->rows;
    tile->box = Box_Intersect((Box){tile->x, tile->y, tile->x + TILE_WIDTH, tile->y + TILE_HEIGHT},
                              pass->area);
    tile->present = tile->changed = 0;
    for (size_t target = 0; target < TARGET_COUNT; target++) {
        const bool is_cleared = work->loads && (pass->cleared >> target & 1);
        tile->clears[target] = is_cleared ? &pass->targets[target].clear : NULL;
    }
}

static void Painter_EmptyLists(Painter *painter) {
    if (painter->blocks.count > 0 || painter->quads.count > 0) {
        PainterTakeBlocks *take = ISA_SELECT(painter->runtime->isa, &Painter_TakeBlocks);
        take(painter, true);
    }
}

static void Painter_FinishDraw(Painter *painter) {
    const Draw *draw = painter->draw;
    if (!draw) {
        return;
    }
    Painter_EmptyLists(painter);
    if (draw->counters) {
        Counter_Add(&draw->counters->samples_passed, painter->samples_passed);
        Draw_Count(draw, STATISTIC_FRAGMENT_INVOCATIONS,
                   painter->shader ? painter->invocations : 0);
    }
}

// Whether the first primitive leaves no sample of the box uncovered, as in a full-screen pass.
static bool Run_Covers(const Run *run, Box box) {
    const Primitive *primitive = run->primitives[0];
    uint32_t samples = run->draw->sample_mask;
    for (size_t corner = 0; corner < 4 && samples == run->draw->sample_mask; corner++) {
        samples &= Primitive_Coverage(primitive, run->draw, corner % 2 ? box[RIGHT] - 1 : box[LEFT],
                                      corner / 2 ? box[BOTTOM] - 1 : box[TOP]);
    }
    return samples == run->draw->sample_mask;
}

static void Painter_StartDraw(Painter *painter, const Run *run) {
    const Draw *draw = run->draw;
    Tile *tile = &painter->tile;
    if ((draw->overwrites & ~tile->present) != 0 && Run_Covers(run, tile->box)) {
        EACH_BIT(target, draw->overwrites) {
            tile->clears[target] = NULL;
        }
        tile->present |= draw->overwrites;
    }
    painter->draw = draw;
    painter->shader = draw->clears ? NULL : Draw_Stage(draw, RP_SHADER_FRAGMENT);
    painter->registers = NULL;
    painter->samples_passed = painter->invocations = 0;
    TileRequire *require = ISA_SELECT(painter->runtime->isa, &Tile_Require);
    require(tile, draw->touches);
    tile->changed |= draw->touches & draw->writes;
}

static void Painter_WalkWatched(Painter *painter, const Run *run, PainterWalk *walk) {
    const RasterProbe *probe = run->draw->probe;
    const Box pixel = Box_Intersect(Box_OfPixel(probe->x, probe->y), painter->tile.box);
    for (uint32_t i = 0; i < run->count; i++) {
        const Primitive *primitive = run->primitives[i];
        const bool is_here = !Box_IsEmpty(pixel) && primitive->facts.layer == probe->layer;
        const uint32_t samples =
            is_here ? Primitive_Coverage(primitive, run->draw, pixel[LEFT], pixel[TOP]) : 0;
        if (samples != 0) {
            Painter_EmptyLists(painter);
            Watch_Begin(painter, primitive, samples);
        }
        if (primitive->facts.outcome == PROBE_PASSED) {
            walk(painter, &primitive, 1);
        }
        if (samples != 0) {
            Painter_EmptyLists(painter);
            Watch_End(painter);
        }
    }
}

// Joins short runs of one draw, so that the walk can fetch their primitives ahead of time. Returns
// how many it took.
static uint32_t Painter_WalkRuns(Painter *painter, const Run *runs, uint32_t count,
                                 PainterWalk *walk) {
    const Primitive *joined[JOINED_PRIMITIVES];
    uint32_t length = 0;
    uint32_t taken = 0;
    for (; taken < count && runs[taken].draw == runs->draw &&
           runs[taken].count <= JOINED_PRIMITIVES - length;
         taken++) {
        __builtin_prefetch(runs[MIN(taken + RUNS_AHEAD, count - 1)].primitives);
        memcpy(&joined[length], runs[taken].primitives, runs[taken].count * sizeof *joined);
        length += runs[taken].count;
    }
    walk(painter, taken > 0 ? joined : runs->primitives, taken > 0 ? length : runs->count);
    return MAX(taken, 1);
}

// Paints the first run, and perhaps more. Returns how many.
static uint32_t Painter_PaintRun(Painter *painter, const Run *run, uint32_t count) {
    const Draw *draw = run->draw;
    const Isa isa = painter->runtime->isa;
    PainterWalk *walk = ISA_SELECT(isa, &Painter_Walk);
    if (draw->clears) {
        TileClear *clear = ISA_SELECT(isa, &Tile_Clear);
        EACH_BIT(target, draw->writes) {
            clear(&painter->tile, (uint32_t)target, Primitive_Bounds(run->primitives[0]),
                  &draw->clears[target]);
        }
    } else if (draw->probe && draw->probe->fragment) {
        Painter_WalkWatched(painter, run, walk);
    } else {
        return Painter_WalkRuns(painter, run, count, walk);
    }
    return 1;
}

static bool Painter_PaintRuns(Painter *painter, const BinWork *work) {
    painter->draw = NULL;
    painter->has_failed = false;
    for (uint32_t done = 0; done < work->run_count && !painter->has_failed;) {
        const Run *run = &work->runs[done];
        if (run->draw != painter->draw) {
            Painter_FinishDraw(painter);
            if (painter->has_failed) {
                return false;
            }
            Painter_StartDraw(painter, run);
        }
        done += Painter_PaintRun(painter, run, work->run_count - done);
        if (Runtime_IsCancelled(painter->runtime)) {
            painter->has_failed = true;
            Error_Write(painter->error, RP_ERROR_CANCELLED, "the draw was cancelled");
        }
    }
    Painter_FinishDraw(painter);
    return !painter->has_failed;
}

bool Painter_Paint(Painter *painter, const BinWork *work) {
    Tile *tile = &painter->tile;
    const Isa isa = painter->runtime->isa;
    Tile_Open(tile, work);
    if (!Pass_HasLayer(tile->pass, tile->layer) && tile->pass->used != 0) {
        return true;
    }
    if (!Painter_PaintRuns(painter, work)) {
        return false;
    }
    TileStore *store = ISA_SELECT(isa, &Tile_Store);
    store(tile);
    EACH_BIT(index, work->resolves ? tile->pass->resolved : 0) {
        const Target *target = &tile->pass->targets[index];
        TexelGrid_Resolve(isa, &target->grid, &target->resolve, Box_ToRect(tile->box), tile->layer,
                          target->resolve_mode);
    }
    return true;
}
