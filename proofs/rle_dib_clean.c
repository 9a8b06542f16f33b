/* The cleaner of RLE-DIB. */
#include "formats/rle_dib/clean.c"
