/* The tokens of RLE4, RLE8 and RLE24: the checked loop and the fast loop. */
#include "core/contracts.h"

/* Frama-C does not know this builtin, which only painting uses. */
//@ OUT_OF_SCOPE;
void __builtin_prefetch(const void *address);

#include "formats/microsoft/fast.h"
#include "formats/microsoft/paint.h"
#include "formats/microsoft/rle.c"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/rle_decoder.h"
#include "formats/microsoft/runs.h"
#include "formats/microsoft/tokens.h"
