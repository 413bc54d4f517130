#include "replay/runtime/lanes.h"
