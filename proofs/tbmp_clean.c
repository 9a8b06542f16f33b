/* The cleaner of tBMP, and its compressor. */
#include "formats/tbmp/clean.c"
#include "formats/tbmp/compress.c"
