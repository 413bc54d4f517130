// The views of a capture, each defined in the file of its name. docs/inspect.md describes them.
//
// A view writes as it goes, so after a failure the report holds all that came before.
#ifndef INSPECT_VIEWS_VIEWS_H
#define INSPECT_VIEWS_VIEWS_H

#include "inspect/walk.h"

typedef bool View(Inspection *inspection, RpError *error);

bool View_Info(Inspection *inspection, RpError *error);
bool View_Frames(Inspection *inspection, RpError *error);
bool View_Commands(Inspection *inspection, RpError *error);
bool View_Events(Inspection *inspection, RpError *error);
bool View_Resources(Inspection *inspection, RpError *error);
bool View_Groups(Inspection *inspection, RpError *error);
bool View_Track(Inspection *inspection, RpError *error); // `groups` with a command
bool View_State(Inspection *inspection, RpError *error);
bool View_Image(Inspection *inspection, RpError *error);
bool View_Buffer(Inspection *inspection, RpError *error);
bool View_Vertices(Inspection *inspection, RpError *error);
bool View_Pixel(Inspection *inspection, RpError *error);
bool View_Shader(Inspection *inspection, RpError *error);

#endif
