/* The compressor of tBMP. */
#include "formats/tbmp/compress.c"
