/* RLE-DIB's encoder: from a row's pixels to its bytes. */
#include "formats/rle_dib/search.c"
#include "formats/rle_dib/search.h"
#include "formats/rle_dib/write_row.c"

// Prove with tactics: add_steps put_bits put_token
