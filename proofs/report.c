/* Keeping findings, writing messages, and resetting the walk. */
#include "core/report.c"
#include "core/text.c"
#include "core/walk.c"
