/* Utah RLE's painter. */
#include "formats/utah/paint.c"
#include "formats/utah/paint.h"
