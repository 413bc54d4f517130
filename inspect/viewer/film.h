// The pictures of a page. Each subresource is stored whole once, and then only the rectangle that
// each command changes, so a thousand small draws cost little more than one picture.
#ifndef INSPECT_VIEWER_FILM_H
#define INSPECT_VIEWER_FILM_H

#include "inspect/walk.h"

// All zero is empty.
typedef struct Film {
    Map reels; // by a hash of resource and subresource
} Film;

// Writes an array of what the current step, which has just run, shows or changes. `accesses` are
// those from before it ran.
void Film_Shoot(Film *film, Walk *walk, Accesses accesses, JsonWriter *json, const char *key);

void Film_Free(Film *film);

#endif
