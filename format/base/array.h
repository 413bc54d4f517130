// A growable array of any type. All zero is empty. Growth can fail, and says so.
#ifndef FORMAT_BASE_ARRAY_H
#define FORMAT_BASE_ARRAY_H

#include "format/base/macros.h"

#include <stdlib.h>

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

// `items` is the address of the array's pointer.
bool Array_Grow(void *items, size_t *capacity, size_t needed, size_t item_size);

// Makes room for `needed` items in all. False when memory runs out; the array is then unchanged.
#define ARRAY_RESERVE(array, needed)                                                               \
    ((needed) <= (array)->capacity ||                                                              \
     Array_Grow(&(array)->items, &(array)->capacity, needed, sizeof *(array)->items))

// Appends a value. False when memory runs out.
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array)->count + 1) &&                                                   \
     ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

#define ARRAY_FREE(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (void)((array)->count = (array)->capacity = 0))

#endif
