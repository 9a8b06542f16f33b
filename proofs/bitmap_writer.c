/* Writing BMP files and packed DIBs: their headers, rows and tokens. */
#include "formats/microsoft/write_bitmap.c"
#include "formats/microsoft/write_header.c"
#include "formats/microsoft/write_header.h"
#include "formats/microsoft/write_tokens.c"
