// Shader views: tables of descriptors that grow as they are written.
#include "replay/objects/registry.h"

#include <string.h>

// The place of the first binding whose number is at least `binding`.
static size_t ShaderViewObject_Search(const ShaderViewObject *view, uint32_t binding) {
    size_t low = 0;
    size_t high = view->bindings.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (view->bindings.items[middle].binding < binding) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

ViewBinding *ShaderViewObject_Find(const ShaderViewObject *view, uint32_t binding) {
    const size_t place = ShaderViewObject_Search(view, binding);
    const bool found =
        place < view->bindings.count && view->bindings.items[place].binding == binding;
    return found ? &view->bindings.items[place] : NULL;
}

static ViewBinding *ShaderViewObject_Insert(ShaderViewObject *view, uint32_t binding) {
    ViewBinding *found = ShaderViewObject_Find(view, binding);
    if (found || !ARRAY_RESERVE(&view->bindings, view->bindings.count + 1)) {
        return found;
    }
    const size_t place = ShaderViewObject_Search(view, binding);
    ViewBinding *added = &view->bindings.items[place];
    memmove(added + 1, added, (view->bindings.count++ - place) * sizeof *added);
    *added = (ViewBinding){.binding = binding};
    return added;
}

static bool ViewBinding_Reach(ViewBinding *binding, Objects *objects, uint32_t element,
                              RpError *error) {
    const size_t count = (size_t)element + 1;
    if (count <= binding->descriptors.count) {
        return true;
    }
    const uint64_t bytes = (count - binding->descriptors.count) * sizeof(RpDescriptor);
    if (!Limits_Check(&objects->runtime->limits, LIMIT_DESCRIPTORS, count,
                      "the number of elements in a binding", error) ||
        !Objects_Charge(objects, bytes, error)) {
        return false;
    }
    if (!ARRAY_RESERVE(&binding->descriptors, count)) {
        objects->bytes -= bytes;
        return Error_OutOfMemory(error);
    }
    for (uint32_t added = (uint32_t)binding->descriptors.count; added < count; added++) {
        binding->descriptors.items[added] =
            (RpDescriptor){.binding = binding->binding, .element = added};
    }
    binding->descriptors.count = count;
    return true;
}

// The table owns each descriptor's inline data.
static bool Descriptor_Replace(RpDescriptor *slot, const RpDescriptor *descriptor, RpError *error) {
    void *data = NULL;
    if (descriptor->data.size > 0) {
        data = calloc(1, descriptor->data.size + STORAGE_SLACK);
        if (!data) {
            return Error_OutOfMemory(error);
        }
        memcpy(data, descriptor->data.data, descriptor->data.size);
    }
    free((void *)slot->data.data);
    *slot = *descriptor;
    slot->data.data = data;
    return true;
}

bool ShaderViewObject_Write(ShaderViewObject *view, Objects *objects,
                            const RpDescriptor *descriptors, uint32_t count, RpError *error) {
    for (uint32_t i = 0; i < count; i++) {
        const RpDescriptor *descriptor = &descriptors[i];
        ViewBinding *binding = ShaderViewObject_Insert(view, descriptor->binding);
        if (!binding) {
            return Error_OutOfMemory(error);
        }
        free(binding->resolved);
        binding->resolved = NULL;
        if (!ViewBinding_Reach(binding, objects, descriptor->element, error) ||
            !Descriptor_Replace(&binding->descriptors.items[descriptor->element], descriptor,
                                error)) {
            return false;
        }
    }
    return true;
}

void ShaderViewObject_Free(ShaderViewObject *view, Objects *objects) {
    for (size_t i = 0; i < view->bindings.count; i++) {
        ViewBinding *binding = &view->bindings.items[i];
        for (size_t element = 0; element < binding->descriptors.count; element++) {
            free((void *)binding->descriptors.items[element].data.data);
        }
        objects->bytes -= binding->descriptors.count * sizeof(RpDescriptor);
        ARRAY_FREE(&binding->descriptors);
        free(binding->resolved);
    }
    ARRAY_FREE(&view->bindings);
}
