#include "inspect/wording/elements.h"

// The executor has resolved the binding by now, so its set and its elements are within the limits.
uint32_t Binding_CountElements(const Executor *executor, RpBindPoint point,
                               const ShaderBinding *binding) {
    if (binding->count == 1 || binding->set >= RP_MAX_SETS) {
        return 1;
    }
    const BoundSet *set = &Executor_Context(executor)->list.points[point].sets[binding->set];
    const ShaderViewObject *view =
        Objects_Expect(Executor_Objects(executor), set->view.id, OBJECT_SHADER_VIEW, NULL);
    const ViewBinding *held = view ? ShaderViewObject_Find(view, binding->binding) : NULL;
    uint64_t count = held ? held->descriptors.count : 1;
    for (uint32_t i = 0; i < set->descriptor_count; i++) {
        if (set->descriptors[i].binding == binding->binding) {
            count = MAX(count, set->descriptors[i].element + 1ULL);
        }
    }
    return (uint32_t)MIN(count, OR_DEFAULT(binding->count, UINT32_MAX));
}
