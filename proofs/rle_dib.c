/* RLE-DIB, in both layouts. */
#include "formats/rle_dib/rle_dib.c"
#include "formats/rle_dib/fast.h"
#include "formats/rle_dib/layout.h"
#include "formats/rle_dib/paint.h"
#include "formats/rle_dib/recognise.c"
#include "formats/rle_dib/rows.c"
#include "formats/rle_dib/tokens.c"
#include "formats/rle_dib/tokens.h"

// Prove with tactics: run_bits_for
