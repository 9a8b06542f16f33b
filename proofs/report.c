/* Keeping findings, writing messages, the map, and resetting the walk. */
#include "core/map.c"
#include "core/report.c"
#include "core/text.c"
#include "core/walk.c"
