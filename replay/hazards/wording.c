// Findings and barriers in words, and as Vulkan code.
#include "format/schema/print.h"
#include "replay/hazards/findings.h"
#include "replay/hazards/stages.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    const char *words;
} kinds[FINDING_KIND_COUNT] = {
    [FINDING_READ_AFTER_WRITE] = {"read_after_write", "read after write"},
    [FINDING_WRITE_AFTER_READ] = {"write_after_read", "write after read"},
    [FINDING_WRITE_AFTER_WRITE] = {"write_after_write", "write after write"},
    [FINDING_WRONG_STATE] = {"wrong_state", "wrong state"},
    [FINDING_PRESENT_STATE] = {"present_state", "present in the wrong state"},
    [FINDING_NEVER_WRITTEN] = {"never_written", "read of contents never written"},
    [FINDING_USE_AFTER_DESTROY] = {"use_after_destroy", "use after destruction"},
    [FINDING_HOST_WRITE_IN_USE] = {"host_write_in_use", "host write to memory in use"},
    [FINDING_UNSIGNALED_WAIT] = {"unsignaled_wait", "wait that nothing signals"},
    [FINDING_REDUNDANT_BARRIER] = {"redundant_barrier", "redundant barrier"},
};

const char *FindingKind_Name(FindingKind kind) {
    return kinds[kind].name;
}

// ---- Words

// `names` are by bit.
static void Flags_Append(uint32_t flags, const char *const *names, const char *prefix,
                         const char *joint, Bytes *out) {
    const char *before = "";
    EACH_BIT(bit, flags) {
        Bytes_Format(out, "%s%s%s", before, prefix, names[bit]);
        before = joint;
    }
}

static void Scope_AppendWords(RpStageFlags stages, RpAccessFlags access, Bytes *out) {
    Flags_Append(stages, type_RpStageFlags.names, "", "|", out);
    Bytes_AppendString(out, stages == 0 ? "no stage" : "");
    if (access != 0) {
        Bytes_AppendString(out, " (");
        Flags_Append(access, type_RpAccessFlags.names, "", "|", out);
        Bytes_AppendString(out, ")");
    }
}

static void Numbers_AppendWords(const char *noun, uint32_t first, uint32_t count, Bytes *out) {
    if (count > 1) {
        Bytes_Format(out, ", %ss %u-%u", noun, first, first + count - 1);
    } else if (first > 0) {
        Bytes_Format(out, count == 1 ? ", %s %u" : ", %ss from %u", noun, first);
    }
}

void Barrier_AppendWords(const RpBarrier *barrier, Bytes *out) {
    Bytes_AppendString(out, "from ");
    Scope_AppendWords(barrier->src_stages, barrier->src_access, out);
    Bytes_AppendString(out, " to ");
    Scope_AppendWords(barrier->dst_stages, barrier->dst_access, out);
    if (barrier->after != RP_STATE_UNDEFINED && barrier->after != barrier->before) {
        Bytes_Format(out, ", state %s to %s", Type_ValueName(&type_RpState, barrier->before),
                     Type_ValueName(&type_RpState, barrier->after));
    }
    const RpSubresources *range = &barrier->subresources;
    Numbers_AppendWords("mip", range->mip, range->mip_count, out);
    Numbers_AppendWords("layer", range->layer, range->layer_count, out);
}

static void Site_Append(const Site *site, Bytes *out) {
    const RpCommand command = {site->opcode, site->call};
    Step_Describe(&(Step){.command = &command,
                          .number = site->number,
                          .frame = site->frame,
                          .scope = site->scope[0] ? site->scope : NULL},
                  out);
}

static void Party_AppendDeed(const Party *party, Bytes *out) {
    Bytes_AppendString(out, party->verb);
    if (party->stages != 0 && party->stages != RP_STAGE_HOST) {
        Bytes_AppendString(out, party->moves ? " ahead of " : " at ");
        Scope_AppendWords(party->stages, party->access, out);
    }
}

void Finding_AppendHeadline(const Finding *finding, Bytes *out) {
    if (finding->later.site.number != 0) {
        Site_Append(&finding->later.site, out);
        Bytes_AppendString(out, ": ");
    }
    Bytes_Format(out, "%s: ", kinds[finding->kind].words);
    if (finding->kind == FINDING_REDUNDANT_BARRIER) {
        Bytes_AppendString(out, finding->resource.id != 0 ? "the barrier on " : "the barrier ");
    }
    if (finding->resource.id != 0) {
        Bytes_Format(
            out, "%s ",
            Text_Named(ObjectKind_Name(finding->resource_kind), finding->name, finding->resource.id)
                .text);
    }
    if (finding->problem) {
        Bytes_AppendString(out, finding->problem);
    } else {
        Party_AppendDeed(&finding->later, out);
    }
}

bool Finding_HasBarrier(const Finding *finding) {
    return finding->remedy == REMEDY_BARRIER || finding->remedy == REMEDY_BARRIER_IN_PASS ||
           finding->remedy == REMEDY_REPLACE;
}

static bool Site_IsRenderPassObject(const Site *site) {
    const char *call = Command_CallName(&(RpCommand){site->opcode, site->call});
    return call && (strstr(call, "RenderPass") || strstr(call, "Subpass"));
}

static void Finding_AppendBarrierFix(const Finding *finding, Bytes *out) {
    const RpBarrier *barrier = &finding->barrier;
    const bool global = barrier->texture.id == 0 && barrier->range.buffer.id == 0;
    Bytes_Format(out,
                 finding->remedy == REMEDY_REPLACE ? "at command %" PRIu64 ", make the barrier %s"
                                                   : "before command %" PRIu64 ", add a %sbarrier ",
                 finding->before,
                 finding->remedy == REMEDY_REPLACE ? "go "
                 : global                          ? "global "
                                                   : "");
    Barrier_AppendWords(barrier, out);
    if (finding->remedy == REMEDY_BARRIER_IN_PASS) {
        Bytes_AppendString(out, "; inside a pass, it needs a subpass self-dependency");
    } else if (Site_IsRenderPassObject(&finding->later.site)) {
        Bytes_AppendString(out, "; a VkSubpassDependency with these masks does it");
    }
}

void Finding_AppendFix(const Finding *finding, Bytes *out) {
    const uint64_t earlier = finding->earlier.site.number;
    if (Finding_HasBarrier(finding)) {
        Finding_AppendBarrierFix(finding, out);
    } else if (finding->remedy == REMEDY_SEMAPHORE) {
        Bytes_Format(out,
                     "signal a semaphore after all stages of the submission of command %" PRIu64
                     ", and wait for it here",
                     earlier);
    } else if (finding->remedy == REMEDY_HOST_WAIT) {
        Bytes_Format(out, "first wait on the host for the submission of command %" PRIu64, earlier);
    }
    if (finding->advice) {
        Bytes_Format(out, "%s%s", finding->remedy == REMEDY_NONE ? "" : "; ", finding->advice);
    }
}

void Finding_AppendText(const Finding *finding, Bytes *out) {
    Finding_AppendHeadline(finding, out);
    const Party *earlier = &finding->earlier;
    if (earlier->site.number != 0) {
        Bytes_AppendString(out, "\n  after ");
        Site_Append(&earlier->site, out);
        const uint32_t queue = finding->later.site.queue.id;
        if (queue != 0 && earlier->site.queue.id != 0 && earlier->site.queue.id != queue) {
            Bytes_AppendString(out, " on another queue");
        }
        Bytes_AppendString(out, finding->aliased ? ", where another resource in its memory "
                                                 : ", where it ");
        Party_AppendDeed(earlier, out);
    }
    if (finding->count > 1) {
        Bytes_Format(out, "\n  occurs %s times, up to frame %" PRIu64,
                     Text_Count(finding->count).text, finding->last_frame);
    }
    Bytes_AppendString(out, "\n  fix: ");
    Finding_AppendFix(finding, out);
}

// ---- Vulkan

// clang-format off
static const char *const vulkan_stages[] = {
    "TOP_OF_PIPE_BIT", "DRAW_INDIRECT_BIT", "INDEX_INPUT_BIT", "VERTEX_ATTRIBUTE_INPUT_BIT",
    "VERTEX_SHADER_BIT", "TESSELLATION_CONTROL_SHADER_BIT", "TESSELLATION_EVALUATION_SHADER_BIT",
    "GEOMETRY_SHADER_BIT", "TRANSFORM_FEEDBACK_BIT_EXT", "EARLY_FRAGMENT_TESTS_BIT",
    "FRAGMENT_SHADER_BIT", "LATE_FRAGMENT_TESTS_BIT", "COLOR_ATTACHMENT_OUTPUT_BIT",
    "COMPUTE_SHADER_BIT", "COPY_BIT", "BLIT_BIT", "RESOLVE_BIT", "CLEAR_BIT",
    "CONDITIONAL_RENDERING_BIT_EXT", "HOST_BIT", "BOTTOM_OF_PIPE_BIT", "ALL_GRAPHICS_BIT",
    "ALL_COMMANDS_BIT",
};
static const char *const vulkan_accesses[] = {
    "INDIRECT_COMMAND_READ_BIT", "INDEX_READ_BIT", "VERTEX_ATTRIBUTE_READ_BIT", "UNIFORM_READ_BIT",
    "INPUT_ATTACHMENT_READ_BIT", "SHADER_SAMPLED_READ_BIT", "SHADER_STORAGE_READ_BIT",
    "SHADER_STORAGE_WRITE_BIT", "COLOR_ATTACHMENT_READ_BIT", "COLOR_ATTACHMENT_WRITE_BIT",
    "DEPTH_STENCIL_ATTACHMENT_READ_BIT", "DEPTH_STENCIL_ATTACHMENT_WRITE_BIT", "TRANSFER_READ_BIT",
    "TRANSFER_WRITE_BIT", "HOST_READ_BIT", "HOST_WRITE_BIT", "TRANSFORM_FEEDBACK_WRITE_BIT_EXT",
    "TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT", "TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT",
    "CONDITIONAL_RENDERING_READ_BIT_EXT", "MEMORY_READ_BIT", "MEMORY_WRITE_BIT",
};
static const char *const vulkan_aspects[] = {"COLOR_BIT", "DEPTH_BIT", "STENCIL_BIT"};
// clang-format on

_Static_assert(1U << (COUNT_OF(vulkan_stages) - 1) == RP_STAGE_ALL_COMMANDS, "a name for each");
_Static_assert(1U << (COUNT_OF(vulkan_accesses) - 1) == RP_ACCESS_ANY_WRITE, "a name for each");

static const char *State_Layout(RpState state) {
    static const char *const layouts[RP_STATE_HOST + 1] = {
        [RP_STATE_UNDEFINED] = "UNDEFINED",
        [RP_STATE_RENDER_TARGET] = "COLOR_ATTACHMENT_OPTIMAL",
        [RP_STATE_DEPTH_WRITE] = "DEPTH_STENCIL_ATTACHMENT_OPTIMAL",
        [RP_STATE_DEPTH_READ] = "DEPTH_STENCIL_READ_ONLY_OPTIMAL",
        [RP_STATE_SHADER_RESOURCE] = "SHADER_READ_ONLY_OPTIMAL",
        [RP_STATE_COPY_SOURCE] = "TRANSFER_SRC_OPTIMAL",
        [RP_STATE_COPY_DEST] = "TRANSFER_DST_OPTIMAL",
        [RP_STATE_PRESENT] = "PRESENT_SRC_KHR",
        [RP_STATE_HOST] = "PREINITIALIZED",
    };
    return layouts[state] ? layouts[state] : "GENERAL";
}

// Lines of C, each of which starts at `indent`.
typedef struct Code {
    Bytes *out;
    int indent;
} Code;

PRINTF_LIKE(2, 3) static void Code_Line(const Code *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Bytes_Format(code->out, "%*s", code->indent, "");
    Bytes_FormatList(code->out, format, arguments);
    Bytes_AppendString(code->out, "\n");
    va_end(arguments);
}

static void Code_Mask(const Code *code, const char *member, uint32_t flags,
                      const char *const *names, const char *prefix) {
    Bytes_Format(code->out, "%*s.%s = ", code->indent, "", member);
    Flags_Append(flags, names, prefix, " | ", code->out);
    Bytes_Format(code->out, "%s%s,\n", flags == 0 ? prefix : "", flags == 0 ? "NONE" : "");
}

// The resource's name as a variable, or the kind and the id where that would be none.
static ShortText Name_AsVariable(const char *name, const char *kind, uint32_t id) {
    ShortText variable = {""};
    if (!name || !isalpha((unsigned char)name[0]) || (name[0] & 0x80)) {
        snprintf(variable.text, sizeof variable.text, "%s_%u", kind, id);
        return variable;
    }
    for (size_t i = 0; name[i] && i + 1 < sizeof variable.text; i++) {
        variable.text[i] = !(name[i] & 0x80) && isalnum((unsigned char)name[i]) ? name[i] : '_';
    }
    return variable;
}

static ShortText Count_OrRest(uint64_t count, const char *rest) {
    ShortText text;
    if (count == 0) {
        snprintf(text.text, sizeof text.text, "%s", rest);
    } else {
        snprintf(text.text, sizeof text.text, "%" PRIu64, count);
    }
    return text;
}

static void Code_Image(const Code *code, const RpBarrier *barrier, const char *name) {
    const RpSubresources *range = &barrier->subresources;
    // Equal layouts, as both are when left out, ask for no transition.
    if (barrier->after != RP_STATE_UNDEFINED) {
        Code_Line(code, ".oldLayout = VK_IMAGE_LAYOUT_%s,", State_Layout(barrier->before));
        Code_Line(code, ".newLayout = VK_IMAGE_LAYOUT_%s,", State_Layout(barrier->after));
    }
    Code_Line(code, ".image = %s,", Name_AsVariable(name, "image", barrier->texture.id).text);
    Bytes_Format(code->out, "%*s.subresourceRange = {", code->indent, "");
    Flags_Append(OR_DEFAULT(range->aspects, RP_ASPECT_COLOR), vulkan_aspects, "VK_IMAGE_ASPECT_",
                 " | ", code->out);
    Bytes_Format(code->out, ", %u, %s, %u, %s},\n", range->mip,
                 Count_OrRest(range->mip_count, "VK_REMAINING_MIP_LEVELS").text, range->layer,
                 Count_OrRest(range->layer_count, "VK_REMAINING_ARRAY_LAYERS").text);
}

void Barrier_AppendVulkan(const RpBarrier *barrier, const char *name, int indent, Bytes *out) {
    static const struct {
        const char *member;
        const char *type;
        const char *structure;
    } forms[] = {{"memory", "", ""},
                 {"bufferMemory", "Buffer", "BUFFER_"},
                 {"imageMemory", "Image", "IMAGE_"}};
    const size_t form = barrier->texture.id != 0 ? 2 : barrier->range.buffer.id != 0;
    const Code call = {out, indent};
    const Code members = {out, indent + 8};
    Code_Line(&call, "vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){");
    Code_Line(&call, "    .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,");
    Code_Line(&call, "    .%sBarrierCount = 1,", forms[form].member);
    Code_Line(&call, "    .p%sMemoryBarriers = &(Vk%sMemoryBarrier2){", forms[form].type,
              forms[form].type);
    Code_Line(&members, ".sType = VK_STRUCTURE_TYPE_%sMEMORY_BARRIER_2,", forms[form].structure);
    Code_Mask(&members, "srcStageMask", barrier->src_stages, vulkan_stages, "VK_PIPELINE_STAGE_2_");
    Code_Mask(&members, "srcAccessMask", barrier->src_access, vulkan_accesses, "VK_ACCESS_2_");
    Code_Mask(&members, "dstStageMask", barrier->dst_stages, vulkan_stages, "VK_PIPELINE_STAGE_2_");
    Code_Mask(&members, "dstAccessMask", barrier->dst_access, vulkan_accesses, "VK_ACCESS_2_");
    const RpBufferRange *range = &barrier->range;
    if (barrier->texture.id != 0) {
        Code_Image(&members, barrier, name);
    } else if (range->buffer.id != 0) {
        Code_Line(&members, ".buffer = %s,",
                  Name_AsVariable(name, "buffer", range->buffer.id).text);
        Code_Line(&members, ".offset = %" PRIu64 ", .size = %s,", range->offset,
                  Count_OrRest(range->size, "VK_WHOLE_SIZE").text);
    }
    Code_Line(&call, "    }});");
}
