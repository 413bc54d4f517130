// Gathering what shaders touch.
#include "replay/shader/touches.h"

#include "format/base/array.h"
#include "format/base/map.h"

#include <pthread.h>

struct ShaderTouches {
    pthread_mutex_t lock;
    ARRAY(ShaderTouch) list;
    Map places; // from slot and element to one more than the index in `list`
    bool has_failed;
};

static uint64_t Key(uint32_t slot, uint32_t element) {
    return (uint64_t)slot << 32 | element;
}

ShaderTouches *ShaderTouches_Create(void) {
    ShaderTouches *touches = calloc(1, sizeof *touches);
    if (touches) {
        pthread_mutex_init(&touches->lock, NULL);
    }
    return touches;
}

void ShaderTouches_Destroy(ShaderTouches *touches) {
    if (touches) {
        pthread_mutex_destroy(&touches->lock);
        ARRAY_FREE(&touches->list);
        Map_Free(&touches->places);
        free(touches);
    }
}

void ShaderTouches_Clear(ShaderTouches *touches) {
    touches->list.count = 0;
    touches->has_failed = false;
    Map_Clear(&touches->places);
}

void ShaderTouches_Add(ShaderTouches *touches, uint32_t slot, uint32_t element, TouchedRange range,
                       bool is_write) {
    pthread_mutex_lock(&touches->lock);
    MapEntry *place = Map_Insert(&touches->places, Key(slot, element));
    if (place && place->number == 0 && ARRAY_PUSH(&touches->list, (ShaderTouch){slot, element})) {
        place->number = touches->list.count;
    }
    if (place && place->number != 0) {
        ShaderTouch *touch = &touches->list.items[place->number - 1];
        TouchedRange *so_far = is_write ? &touch->written : &touch->read;
        so_far->begin = so_far->end == 0 ? range.begin : MIN(so_far->begin, range.begin);
        so_far->end = MAX(so_far->end, range.end);
    } else {
        touches->has_failed = true;
    }
    pthread_mutex_unlock(&touches->lock);
}

static int CompareTouches(const void *left, const void *right) {
    const ShaderTouch *a = left;
    const ShaderTouch *b = right;
    return (Key(a->slot, a->element) > Key(b->slot, b->element)) -
           (Key(a->slot, a->element) < Key(b->slot, b->element));
}

bool ShaderTouches_List(ShaderTouches *touches, const ShaderTouch **list, size_t *count) {
    if (touches->list.count > 1) {
        qsort(touches->list.items, touches->list.count, sizeof(ShaderTouch), CompareTouches);
    }
    for (size_t i = 0; i < touches->list.count; i++) {
        const ShaderTouch *touch = &touches->list.items[i];
        Map_Find(&touches->places, Key(touch->slot, touch->element))->number = i + 1;
    }
    *list = touches->list.items;
    *count = touches->list.count;
    return !touches->has_failed;
}
