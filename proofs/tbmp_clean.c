/* The cleaner of tBMP, and its compressor. */
#include "formats/tbmp/compress.c"
