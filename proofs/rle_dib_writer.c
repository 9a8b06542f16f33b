/* The writer of RLE-DIB files: their headers, row indices and records. */
#include "formats/rle_dib/write_file.c"
