#include "inspect/wording/describe.h"

#include "format/schema/print.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static ShortText Bytes_Finish(Bytes *text) {
    ShortText result;
    snprintf(result.text, sizeof result.text, "%s", Bytes_String(text));
    Bytes_Free(text);
    return result;
}

static const char *Bytes_Separator(const Bytes *text) {
    return text->size > 0 ? ", " : "";
}

static void Count_Describe(uint32_t count, const char *plural, Bytes *out) {
    if (count > 1) {
        Bytes_Format(out, ", %u %s", count, plural);
    }
}

static void TextureDesc_Describe(const RpTextureDesc *desc, Bytes *out) {
    Bytes_Format(out, "%u", desc->width);
    if (desc->type != RP_TEXTURE_1D) {
        Bytes_Format(out, "x%u", MAX(desc->height, 1));
    }
    if (desc->type == RP_TEXTURE_3D) {
        Bytes_Format(out, "x%u", MAX(desc->depth, 1));
    }
    Bytes_Format(out, " %s", Format_Name(desc->format));
    Count_Describe(desc->mips, "mips", out);
    Count_Describe(desc->layers, "layers", out);
    Count_Describe(desc->samples, "samples", out);
}

static void BufferDesc_Describe(const RpBufferDesc *desc, Bytes *out) {
    enum { MOST_USES = 3 }; // a buffer that is ready for anything says nothing by it
    Bytes_AppendString(out, Text_Size(desc->size).text);
    if (desc->usage != 0 && __builtin_popcount(desc->usage) <= MOST_USES) {
        Bytes_AppendString(out, ", ");
        Value_Print(&type_RpUsageFlags, &desc->usage, NULL, out);
    }
}

ShortText Creation_Describe(const RpCommand *creation) {
    const AnyCommand *command = (const AnyCommand *)creation;
    Bytes text = {0};
    switch (creation->opcode) {
    case RP_OP_CREATE_QUEUE:
        Bytes_AppendString(&text, ENUM_NAME(RpQueueKind, command->CreateQueue.kind));
        break;
    case RP_OP_CREATE_HEAP:
        Bytes_AppendString(&text, Text_Size(command->CreateHeap.size).text);
        break;
    case RP_OP_CREATE_BUFFER:
        BufferDesc_Describe(&command->CreateBuffer.desc, &text);
        break;
    case RP_OP_CREATE_TEXTURE:
        TextureDesc_Describe(&command->CreateTexture.desc, &text);
        break;
    case RP_OP_CREATE_SAMPLER:
        Bytes_Format(&text, "%s, %s", ENUM_NAME(RpFilter, command->CreateSampler.desc.min_filter),
                     ENUM_NAME(RpAddressMode, command->CreateSampler.desc.address_u));
        break;
    case RP_OP_CREATE_PIPELINE:
        for (uint32_t i = 0; i < command->CreatePipeline.desc.shader_count; i++) {
            Bytes_Format(&text, "%s%s", Bytes_Separator(&text),
                         ENUM_NAME(RpShaderStage, command->CreatePipeline.desc.shaders[i].stage));
        }
        break;
    case RP_OP_CREATE_COMMAND_LIST:
        Bytes_AppendString(&text, Text_Size(command->CreateCommandList.commands.size).text);
        break;
    case RP_OP_CREATE_QUERY_POOL:
        Bytes_Format(&text, "%u %s", command->CreateQueryPool.desc.count,
                     ENUM_NAME(RpQueryType, command->CreateQueryPool.desc.type));
        break;
    default:
        break;
    }
    return Bytes_Finish(&text);
}

// A count of 0 stands for the rest.
static void Span_Describe(const char *noun, uint32_t first, uint32_t count, uint32_t total,
                          Bytes *out) {
    count = OR_DEFAULT(count, total - MIN(first, total));
    if (first == 0 && count >= total) {
        return;
    }
    Bytes_Format(out, "%s%s%s %u", Bytes_Separator(out), noun, count > 1 ? "s" : "", first);
    if (count > 1) {
        Bytes_Format(out, "-%u", first + count - 1);
    }
}

static void Subresources_Append(const RpSubresources *range, const Texture *texture, Bytes *out) {
    if (range->aspects != 0 && range->aspects != texture->format->aspects) {
        Value_Print(&type_RpAspectFlags, &range->aspects, NULL, out);
    }
    Span_Describe("mip", range->mip, range->mip_count, texture->desc.mips, out);
    Span_Describe("layer", range->layer, range->layer_count, texture->desc.layers, out);
}

ShortText Subresources_Describe(const RpSubresources *range, const Texture *texture) {
    Bytes text = {0};
    Subresources_Append(range, texture, &text);
    return Bytes_Finish(&text);
}

ShortText Access_DescribeRange(const Access *access) {
    Bytes text = {0};
    if (access->resource->object.kind == OBJECT_BUFFER) {
        if (access->size != access->resource->size) {
            Bytes_Format(&text, "%s at %" PRIu64, Text_Size(access->size).text, access->offset);
        }
        return Bytes_Finish(&text);
    }
    const Texture *texture = &((const TextureObject *)access->resource)->texture;
    const RpTextureRegion *box = &access->box;
    const uint32_t mip = access->subresources.mip;
    Subresources_Append(&access->subresources, texture, &text);
    if (box->width != 0 && (box->width < Mip_Extent(texture->desc.width, mip) ||
                            box->height < Mip_Extent(texture->desc.height, mip))) {
        Bytes_Format(&text, "%s%ux%u at %u,%u", Bytes_Separator(&text), box->width, box->height,
                     box->x, box->y);
    }
    return Bytes_Finish(&text);
}

const char *Access_Direction(const Access *access) {
    return access->writes  ? access->reads ? "read+write" : "write"
           : access->reads ? "read"
                           : "none";
}

ShortText ObjectKind_Word(ObjectKind kind) {
    ShortText word;
    snprintf(word.text, sizeof word.text, "%s", ObjectKind_Name(kind));
    char *blank = strchr(word.text, ' ');
    if (blank) {
        *blank = '_';
    }
    return word;
}
