/* A compressed tBMP: the careful loop and the fast one. */
#include "formats/tbmp/fast.c"
#include "formats/tbmp/fast.h"
#include "formats/tbmp/opcodes.h"
#include "formats/tbmp/stream.c"
