/* The one way to a writer's output. */
#include "core/sink.c"
#include "core/sink.h"
