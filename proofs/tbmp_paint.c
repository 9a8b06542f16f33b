/* The painter of tBMP, and the writes to its window. */
#include "formats/tbmp/paint.c"
#include "formats/tbmp/window.h"
