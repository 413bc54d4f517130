// The accesses of transfers and host commands, and the way to those of the rest.
#include "replay/executor/accesses/gather.h"

#include "replay/texture/transfer.h"

bool Gather_Add(const Gather *gather, Access access) {
    return ARRAY_PUSH(&gather->executor->accesses, access) || Error_OutOfMemory(gather->error);
}

bool Gather_Bytes(const Gather *gather, Access access, RpBuffer buffer, uint64_t offset,
                  uint64_t size) {
    BufferObject *object = Objects_ResolveRange(
        &gather->executor->objects, &(RpBufferRange){buffer, offset, size}, gather->error);
    if (!object || size == 0) {
        return object != NULL;
    }
    access.resource = &object->resource;
    access.offset = offset;
    access.size = size;
    return Gather_Add(gather, access);
}

static bool Gather_Range(const Gather *gather, Access access, RpBufferRange range,
                         uint64_t granularity) {
    return Objects_ResolveRange(&gather->executor->objects, &range, gather->error) &&
           Gather_Bytes(gather, access, range.buffer, range.offset,
                        range.size / granularity * granularity);
}

// `region` is resolved.
bool Gather_Region(const Gather *gather, Access access, TextureObject *texture,
                   RpTextureRegion region) {
    const RpTextureDesc *desc = &texture->texture.desc;
    access.resource = &texture->resource;
    access.subresources =
        (RpSubresources){region.aspects, region.mip, 1, region.layer, region.layer_count};
    const bool whole = region.width >= Mip_Extent(desc->width, region.mip) &&
                       region.height >= Mip_Extent(desc->height, region.mip) &&
                       region.depth >= Mip_Extent(desc->depth, region.mip) &&
                       (region.x | region.y | region.z) == 0;
    access.box = whole ? (RpTextureRegion){0} : region;
    return Gather_Add(gather, access);
}

static bool Texture_Blame(const TextureObject *texture, RpError *error) {
    return Error_Prefix(error, "%s", Object_Describe(&texture->resource.object).text);
}

static bool Gather_Texture(const Gather *gather, Access access, RpTexture handle,
                           RpTextureRegion region) {
    TextureObject *texture = Executor_Texture(gather->executor, handle, gather->error);
    return texture &&
           (Texture_ResolveRegion(&texture->texture, &region, gather->error) ||
            Texture_Blame(texture, gather->error)) &&
           Gather_Region(gather, access, texture, region);
}

static Access Access_TransferSource(RpStageFlags stage, RpState declared, uint32_t slot) {
    return (Access){.role = ROLE_COPY_SOURCE,
                    .stages = stage,
                    .access = RP_ACCESS_TRANSFER_READ,
                    .reads = true,
                    .declared = declared,
                    .slot = slot};
}

static Access Access_TransferDest(RpStageFlags stage, RpState declared, uint32_t slot) {
    return (Access){.role = ROLE_COPY_DEST,
                    .stages = stage,
                    .access = RP_ACCESS_TRANSFER_WRITE,
                    .writes = true,
                    .replaces = true,
                    .declared = declared,
                    .slot = slot};
}

static bool Gather_CopyBuffer(const Gather *gather, const RpCmdCopyBuffer *command) {
    for (uint32_t i = 0; i < command->region_count; i++) {
        const RpBufferCopy *region = &command->regions[i];
        if (!Gather_Bytes(gather, Access_TransferSource(RP_STAGE_COPY, 0, i), command->src,
                          region->src_offset, region->size) ||
            !Gather_Bytes(gather, Access_TransferDest(RP_STAGE_COPY, 0, i), command->dst,
                          region->dst_offset, region->size)) {
            return false;
        }
    }
    return true;
}

// A copy between a buffer and a texture, in either direction.
typedef struct MixedCopy {
    RpBuffer buffer;
    RpTexture texture;
    RpState state;
    const RpBufferTextureCopy *regions;
    uint32_t region_count;
    bool to_texture;
} MixedCopy;

static bool Gather_MixedCopy(const Gather *gather, MixedCopy command) {
    TextureObject *texture = Executor_Texture(gather->executor, command.texture, gather->error);
    bool gathered = texture != NULL;
    for (uint32_t i = 0; i < command.region_count && gathered; i++) {
        RpBufferTextureCopy copy = command.regions[i];
        uint64_t span;
        if (!Transfer_ResolveBufferCopy(&texture->texture, &copy, &span, gather->error)) {
            return Texture_Blame(texture, gather->error);
        }
        if (command.to_texture) {
            gathered = Gather_Bytes(gather, Access_TransferSource(RP_STAGE_COPY, 0, i),
                                    command.buffer, copy.offset, span) &&
                       Gather_Region(gather, Access_TransferDest(RP_STAGE_COPY, command.state, i),
                                     texture, copy.region);
            continue;
        }
        Access rows = Access_TransferDest(RP_STAGE_COPY, 0, i);
        rows.replaces = span == Transfer_PackedSize(&texture->texture, &copy.region);
        gathered = Gather_Region(gather, Access_TransferSource(RP_STAGE_COPY, command.state, i),
                                 texture, copy.region) &&
                   Gather_Bytes(gather, rows, command.buffer, copy.offset, span);
    }
    return gathered;
}

static bool Gather_CopyTexture(const Gather *gather, const RpCmdCopyTexture *command,
                               RpStageFlags stage) {
    TextureObject *src = Executor_Texture(gather->executor, command->src, gather->error);
    TextureObject *dst =
        src ? Executor_Texture(gather->executor, command->dst, gather->error) : NULL;
    bool gathered = dst != NULL;
    for (uint32_t i = 0; i < command->region_count && gathered; i++) {
        RpTextureCopy copy = command->regions[i];
        if (!Transfer_ResolveCopy(&src->texture, &dst->texture, &copy, gather->error)) {
            return Error_Prefix(gather->error, "from %s to %s",
                                Object_Describe(&src->resource.object).text,
                                Object_Describe(&dst->resource.object).text);
        }
        gathered =
            Gather_Region(gather, Access_TransferSource(stage, command->src_state, i), src,
                          copy.src) &&
            Gather_Region(gather, Access_TransferDest(stage, command->dst_state, i), dst, copy.dst);
    }
    return gathered;
}

static bool Gather_ResolveTexture(const Gather *gather, const RpCmdResolveTexture *command) {
    const RpCmdCopyTexture copy = {.src = command->src,
                                   .dst = command->dst,
                                   .regions = command->regions,
                                   .region_count = command->region_count,
                                   .src_state = command->src_state,
                                   .dst_state = command->dst_state};
    return Gather_CopyTexture(gather, &copy, RP_STAGE_RESOLVE);
}

static bool Gather_BlitTexture(const Gather *gather, const RpCmdBlitTexture *command) {
    for (uint32_t i = 0; i < command->region_count; i++) {
        if (!Gather_Texture(gather, Access_TransferSource(RP_STAGE_BLIT, command->src_state, i),
                            command->src, command->regions[i].src) ||
            !Gather_Texture(gather, Access_TransferDest(RP_STAGE_BLIT, command->dst_state, i),
                            command->dst, command->regions[i].dst)) {
            return false;
        }
    }
    return true;
}

static bool Gather_Clear(const Gather *gather, RpTexture handle, RpSubresources range,
                         RpState declared) {
    TextureObject *texture = Executor_Texture(gather->executor, handle, gather->error);
    if (!texture) {
        return false;
    }
    if (!Texture_ResolveSubresources(&texture->texture, &range, gather->error)) {
        return Texture_Blame(texture, gather->error);
    }
    Access access = Access_TransferDest(RP_STAGE_CLEAR, declared, 0);
    access.resource = &texture->resource;
    access.subresources = range;
    return Gather_Add(gather, access);
}

static bool Gather_ResolveQueries(const Gather *gather, const RpCmdResolveQueries *command) {
    uint64_t stride;
    uint64_t span;
    Access access = Access_TransferDest(RP_STAGE_COPY, 0, 0);
    access.replaces = false;
    return ResolveQueries_Span(gather->executor, command, &stride, &span, gather->error) &&
           Gather_Bytes(gather, access, command->buffer, command->offset, span);
}

static bool Gather_StreamCounters(const Gather *gather, const RpBufferRange *counters,
                                  bool writes) {
    for (uint32_t i = 0; i < RP_MAX_STREAMS; i++) {
        const Access access = {.role = ROLE_STREAM_COUNTER,
                               .stages = RP_STAGE_STREAM_OUTPUT,
                               .access = writes ? RP_ACCESS_STREAM_COUNTER_WRITE
                                                : RP_ACCESS_STREAM_COUNTER_READ,
                               .reads = !writes,
                               .writes = writes,
                               .replaces = writes,
                               .slot = i};
        if (counters[i].buffer.id != 0 && !Gather_Bytes(gather, access, counters[i].buffer,
                                                        counters[i].offset, sizeof(uint32_t))) {
            return false;
        }
    }
    return true;
}

static bool Gather_Readback(const Gather *gather, const RpCmdReadback *command) {
    for (uint32_t i = 0; i < command->region_count; i++) {
        const RpReadbackRegion *region = &command->regions[i];
        const Access access = {.role = ROLE_READBACK,
                               .stages = RP_STAGE_HOST,
                               .access = RP_ACCESS_HOST_READ,
                               .reads = true,
                               .slot = i};
        if (!(region->texture.id != 0
                  ? Gather_Texture(gather, access, region->texture, region->region)
                  : Gather_Range(gather, access, region->range, 1))) {
            return false;
        }
    }
    return true;
}

static bool Gather_Command(const Gather *gather, const AnyCommand *command) {
    static const Access host_write = {.role = ROLE_HOST_WRITE,
                                      .stages = RP_STAGE_HOST,
                                      .access = RP_ACCESS_HOST_WRITE,
                                      .writes = true,
                                      .replaces = true};
    switch (command->header.opcode) {
    case RP_OP_COPY_BUFFER:
        return Gather_CopyBuffer(gather, &command->CopyBuffer);
    case RP_OP_UPDATE_BUFFER:
        return Gather_Bytes(gather, Access_TransferDest(RP_STAGE_CLEAR, 0, 0),
                            command->UpdateBuffer.buffer, command->UpdateBuffer.offset,
                            command->UpdateBuffer.data.size);
    case RP_OP_FILL_BUFFER:
        return Gather_Range(gather, Access_TransferDest(RP_STAGE_CLEAR, 0, 0),
                            command->FillBuffer.range, sizeof(uint32_t));
    case RP_OP_COPY_BUFFER_TO_TEXTURE: {
        const RpCmdCopyBufferToTexture *copy = &command->CopyBufferToTexture;
        return Gather_MixedCopy(gather, (MixedCopy){copy->src, copy->dst, copy->dst_state,
                                                    copy->regions, copy->region_count, true});
    }
    case RP_OP_COPY_TEXTURE_TO_BUFFER: {
        const RpCmdCopyTextureToBuffer *copy = &command->CopyTextureToBuffer;
        return Gather_MixedCopy(gather, (MixedCopy){copy->dst, copy->src, copy->src_state,
                                                    copy->regions, copy->region_count, false});
    }
    case RP_OP_COPY_TEXTURE:
        return Gather_CopyTexture(gather, &command->CopyTexture, RP_STAGE_COPY);
    case RP_OP_RESOLVE_TEXTURE:
        return Gather_ResolveTexture(gather, &command->ResolveTexture);
    case RP_OP_BLIT_TEXTURE:
        return Gather_BlitTexture(gather, &command->BlitTexture);
    case RP_OP_CLEAR_COLOR:
        return Gather_Clear(gather, command->ClearColor.texture, command->ClearColor.subresources,
                            command->ClearColor.state);
    case RP_OP_CLEAR_DEPTH_STENCIL:
        return Gather_Clear(gather, command->ClearDepthStencil.texture,
                            command->ClearDepthStencil.subresources,
                            command->ClearDepthStencil.state);
    case RP_OP_BEGIN_RENDER_PASS:
        return Gather_Loads(gather);
    case RP_OP_END_RENDER_PASS:
        return Gather_Stores(gather);
    case RP_OP_CLEAR_ATTACHMENTS:
        return Gather_Condition(gather) && Gather_Clears(gather, &command->ClearAttachments);
    case RP_OP_BEGIN_STREAM_OUTPUT:
        return Gather_StreamCounters(gather, command->BeginStreamOutput.counters, false);
    case RP_OP_END_STREAM_OUTPUT:
        return Gather_StreamCounters(gather, command->EndStreamOutput.counters, true);
    case RP_OP_RESOLVE_QUERIES:
        return Gather_ResolveQueries(gather, &command->ResolveQueries);
    case RP_OP_WRITE_BUFFER:
        return Gather_Bytes(gather, host_write, command->WriteBuffer.buffer,
                            command->WriteBuffer.offset, command->WriteBuffer.data.size);
    case RP_OP_WRITE_TEXTURE:
        return Gather_Texture(gather, host_write, command->WriteTexture.texture,
                              command->WriteTexture.region);
    case RP_OP_PRESENT:
        return Gather_Texture(gather, (Access){.role = ROLE_PRESENT, .reads = true},
                              command->Present.texture, (RpTextureRegion){.layer_count = 1});
    case RP_OP_READBACK:
        return Gather_Readback(gather, &command->Readback);
    default:
        return !gather->executor->work.pipeline || Gather_Work(gather);
    }
}

bool Executor_Gather(Executor *executor, Detail detail, RpError *error) {
    executor->accesses.count = 0;
    return executor->step->kind != STEP_COMMAND ||
           Gather_Command(&(Gather){executor, detail, error},
                          (const AnyCommand *)executor->step->command);
}

bool Executor_Accesses(Executor *executor, Accesses *accesses, RpError *error) {
    const bool touched = executor->options.track_touches && executor->has_run &&
                         executor->work.pipeline && executor->work.touching;
    const bool gathered =
        Executor_Gather(executor, touched ? DETAIL_TOUCHED : DETAIL_RANGES, error);
    *accesses = (Accesses){executor->accesses.items, gathered ? executor->accesses.count : 0};
    return gathered || Step_Blame(executor->step, error);
}
