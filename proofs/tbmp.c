/* tBMP: the steps, the header, and bitmaps that are not compressed. */
#include "formats/tbmp/tbmp.c"
#include "formats/tbmp/stream.h"
#include "formats/tbmp/tbmp.h"
