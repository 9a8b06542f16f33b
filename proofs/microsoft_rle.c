/* The tokens of RLE4, RLE8 and RLE24: the checked loop and the fast loop. */
#include "formats/microsoft/fast.h"
#include "formats/microsoft/fast_paint.h"
#include "formats/microsoft/paint.h"
#include "formats/microsoft/rle.c"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/rle_decoder.h"
#include "formats/microsoft/runs.h"
#include "formats/microsoft/tokens.h"
