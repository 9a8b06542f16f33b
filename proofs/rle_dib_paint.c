/* The painter of RLE-DIB. */
#include "formats/rle_dib/paint.c"
#include "formats/rle_dib/scratch.h"
