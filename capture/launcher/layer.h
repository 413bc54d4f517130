// Switches the Vulkan layer on for the programs that this process starts.
#ifndef CAPTURE_LAUNCHER_LAYER_H
#define CAPTURE_LAUNCHER_LAYER_H

#include "format/base/error.h"

// Finds the layer beside this program, in a build tree or an installation, and puts it in the
// environment, nearer to the program than the user's own layers.
bool Layer_Enable(RpError *error);

#endif
