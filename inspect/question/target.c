#include "inspect/question/target.h"

#include "format/schema/walk.h"
#include "inspect/question/kinds.h"
#include "inspect/question/lookup.h"

#include <string.h>

bool Access_Reaches(const Access *access, const Resource *resource) {
    const Resource *used = access->resource;
    if (used == resource || !used->storage || used->storage != resource->storage) {
        return used == resource;
    }
    const bool ranged = used->object.kind == OBJECT_BUFFER;
    const uint64_t start = used->storage_offset + (ranged ? access->offset : 0);
    const uint64_t size = ranged ? access->size : used->size;
    return start < resource->storage_offset + resource->size &&
           resource->storage_offset < start + size;
}

static const RpReadbackRegion *Access_Readback(const Access *access, const Step *step) {
    const RpCmdReadback *readback = COMMAND_AS(Readback, step->command);
    return step->command->opcode == RP_OP_READBACK && access->slot < readback->region_count
               ? &readback->regions[access->slot]
               : NULL;
}

Rank Access_Rank(const Access *access, const Step *step, ObjectKind wanted) {
    const RpReadbackRegion *readback = Access_Readback(access, step);
    const bool holds_image = readback && readback->format != RP_FORMAT_NONE;
    if (access->resource->object.kind != wanted && !(wanted == OBJECT_TEXTURE && holds_image)) {
        return RANK_NONE;
    }
    switch (access->role) {
    case ROLE_PRESENT:
    case ROLE_READBACK:
        return RANK_OUTPUT;
    case ROLE_RESOLVE_TARGET:
        return RANK_RESOLVED;
    case ROLE_COLOR_TARGET:
        return RANK_COLOR;
    case ROLE_DEPTH_TARGET:
    case ROLE_STENCIL_TARGET:
        return RANK_DEPTH;
    default:
        return access->writes ? RANK_WRITTEN : RANK_READ;
    }
}

void Target_TakeAccess(Target *target, const Access *access, const Step *step) {
    const RpReadbackRegion *readback = Access_Readback(access, step);
    *target = (Target){
        .resource = access->resource->object.handle,
        .at = step->number,
        .frame = step->frame,
        .mip = access->subresources.mip,
        .layer = access->subresources.layer,
        .aspect = access->subresources.aspects & -access->subresources.aspects,
    };
    if (readback) {
        target->readback = *readback;
    }
}

// Of several images that are read back, a frame's own is the largest, and colour before depth.
static uint64_t Access_Prominence(const Access *access, const Step *step) {
    const RpReadbackRegion *readback = Access_Readback(access, step);
    if (!readback) {
        return 0;
    }
    uint64_t area = (uint64_t)readback->width * readback->height;
    RpAspectFlags aspects = readback->format ? Format_Info(readback->format)->aspects : 0;
    if (access->resource->object.kind == OBJECT_TEXTURE) {
        const RpTextureDesc *desc = &((const TextureObject *)access->resource)->texture.desc;
        const uint32_t mip = access->subresources.mip;
        area = (uint64_t)OR_DEFAULT(access->box.width, Mip_Extent(desc->width, mip)) *
               OR_DEFAULT(access->box.height, Mip_Extent(desc->height, mip));
        aspects = access->subresources.aspects;
    }
    return (uint64_t)(aspects == RP_ASPECT_COLOR) << 63 | area;
}

// Returns the rank of the step's best access, which the target takes if that is at least `least`.
static Rank Target_TakeBest(Target *target, Walk *walk, ObjectKind wanted, Rank least) {
    const Accesses accesses = Walk_Accesses(walk);
    Rank best = RANK_NONE;
    uint64_t best_prominence = 0;
    for (size_t i = 0; i < accesses.count; i++) {
        const Rank rank = Access_Rank(&accesses.items[i], walk->step, wanted);
        const uint64_t prominence = Access_Prominence(&accesses.items[i], walk->step);
        if (rank >= least && (rank > best || (rank == best && prominence > best_prominence))) {
            Target_TakeAccess(target, &accesses.items[i], walk->step);
            best = rank;
            best_prominence = prominence;
        }
    }
    return best;
}

// A command in a pass that writes no attachment, such as a bind, still stands for the first.
static bool Target_TakeAttachment(Target *target, const Walk *walk) {
    const CommandContext *context = Executor_Context(walk->executor);
    const RpCmdBeginRenderPass *pass = context ? context->pass : NULL;
    for (uint32_t i = 0; pass && i < pass->color_count + 2; i++) {
        const RpTextureView *view = i < pass->color_count    ? &pass->colors[i].view
                                    : i == pass->color_count ? &pass->depth.view
                                                             : &pass->stencil.view;
        if (view->texture.id != 0) {
            *target = (Target){{view->texture.id},
                               walk->step->number,
                               walk->step->frame,
                               view->range.mip,
                               view->range.layer};
            return true;
        }
    }
    return false;
}

static void Target_FindAtCommand(Target *target, Walk *walk, ObjectKind wanted) {
    if (!Walk_Seek(walk, walk->inspection->question.at)) {
        return;
    }
    const RpObject created = Command_Created(walk->step->command);
    if (created.id != 0 && Walk_Find(walk, created)->kind == wanted) {
        *target = (Target){created, walk->step->number, walk->step->frame};
    } else if (!Target_TakeBest(target, walk, wanted, RANK_WRITTEN) &&
               !(wanted == OBJECT_TEXTURE && Target_TakeAttachment(target, walk)) &&
               !Target_TakeBest(target, walk, wanted, RANK_READ) && walk->ok) {
        Error_Write(walk->error, RP_ERROR_INVALID, "this command uses no %s",
                    ObjectKind_Name(wanted));
        Step_Blame(walk->step, walk->error);
        Error_AddLine(walk->error, "name one after the view, to see it at this moment");
        Walk_Check(walk, false);
    }
}

// An output beats any other access, and among either the later wins.
static void Target_FindLastOutput(Target *target, Walk *walk, ObjectKind wanted) {
    Rank least = RANK_WRITTEN;
    while (Walk_Next(walk)) {
        if (Walk_IsChosen(walk) && Target_TakeBest(target, walk, wanted, least) == RANK_OUTPUT) {
            least = RANK_OUTPUT;
        }
    }
    if (target->resource.id == 0 && walk->ok) {
        Error_Write(
            walk->error, RP_ERROR_INVALID, "nothing writes a %s in %s", ObjectKind_Name(wanted),
            walk->inspection->question.frames.ranges.count ? "those frames" : "the capture");
        Walk_Check(walk, false);
    }
}

// Also notes how the resource is read back, which tells a buffer's picture format.
static void Target_FindLastWrite(Target *target, Walk *walk) {
    const uint64_t at = walk->inspection->question.at;
    walk->last_frame = at != 0 ? FRAME_LAST : walk->last_frame;
    while ((at == 0 || walk->number < at) && Walk_Next(walk)) {
        const Step *step = walk->step;
        const Resource *resource =
            Objects_FindResource(Executor_Objects(walk->executor), target->resource);
        bool writes = !resource && Command_Created(step->command).id == target->resource.id;
        const Accesses accesses = resource ? Walk_Accesses(walk) : (Accesses){0};
        for (size_t i = 0; i < accesses.count; i++) {
            const Access *access = &accesses.items[i];
            writes |= access->writes && Access_Reaches(access, resource);
            if (access->resource == resource && Access_Readback(access, step)) {
                target->readback = *Access_Readback(access, step);
            }
        }
        if (writes || step->number == at) {
            target->at = step->number;
            target->frame = step->frame;
        }
    }
    if (at != 0) {
        target->at = at;
    } else if (target->at == 0 && walk->ok) {
        Error_Write(walk->error, RP_ERROR_INVALID, "#%u is created after those frames",
                    target->resource.id);
        Walk_Check(walk, false);
    }
}

// A search that the replay cuts short has still found the last moment that can be seen, unless
// later frames are asked for. A given command is for the replay itself to reach or not.
static void Target_Excuse(const Target *target, Walk *walk) {
    const Question *question = &walk->inspection->question;
    const bool far_enough = question->frames.ranges.count == 0 || walk->frame >= walk->last_frame;
    if (walk->ok || target->at == 0 || !(far_enough || question->at != 0)) {
        return;
    }
    walk->ok = true;
    if (question->at == 0) {
        walk->error->message[strcspn(walk->error->message, "\n")] = '\0';
        Report_String(walk->inspection->report, "replay_stops_at", walk->error->message);
    }
}

bool Target_Find(Target *target, Inspection *inspection, ObjectKind wanted, RpError *error) {
    const Question *question = &inspection->question;
    *target = (Target){0};
    const uint32_t kinds = wanted == OBJECT_BUFFER ? 1U << OBJECT_BUFFER : ANY_RESOURCE;
    if (question->subject &&
        !Lookup_Object(inspection, question->subject, kinds, &target->resource, error)) {
        return false;
    }
    Walk walk;
    Walk_Begin(&walk, inspection, WALK_DRY, error);
    if (question->subject) {
        Target_FindLastWrite(target, &walk);
    } else if (question->at != 0) {
        Target_FindAtCommand(target, &walk, wanted);
    } else {
        Target_FindLastOutput(target, &walk, wanted);
    }
    Target_Excuse(target, &walk);
    target->mip = question->mip != UNCHOSEN ? question->mip : target->mip;
    target->layer = question->layer != UNCHOSEN ? question->layer : target->layer;
    target->aspect = OR_DEFAULT(question->aspect, target->aspect);
    return Walk_End(&walk);
}

const Resource *Target_Resource(const Target *target, Walk *walk) {
    const Resource *resource =
        walk->ok ? Objects_FindResource(Executor_Objects(walk->executor), target->resource) : NULL;
    if (!resource && walk->ok) {
        Error_Write(walk->error, RP_ERROR_STALE_HANDLE, "#%u does not exist at that moment",
                    target->resource.id);
        Error_AddLine(walk->error, "the view `resources %u` gives its lifetime",
                      target->resource.id);
        Walk_Check(walk, false);
    }
    return resource;
}
