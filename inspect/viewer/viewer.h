// One HTML file for chosen frames: their commands, each with its state, shaders and pictures.
#ifndef INSPECT_VIEWER_VIEWER_H
#define INSPECT_VIEWER_VIEWER_H

#include "inspect/inspection.h"

// Covers the question's frames, or else the frame of its command, or else the last. The page opens
// at that command. The inspection's report gets a few words about the page.
bool Viewer_Write(Inspection *inspection, const char *path, RpError *error);

#endif
