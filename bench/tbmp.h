/* What the benchmark needs for tBMP, which has neither an encoder nor a decoder to install. */
#ifndef RLG_BENCH_TBMP_H
#define RLG_BENCH_TBMP_H

#include "support/bytes.h"

/* A compressed tBMP of these indices. The width is a multiple of 4. */
struct bytes compress_tbmp(const uint8_t *indices, uint32_t width, uint32_t height);

/*
 * The decoder that ours is measured against: it takes a sound, compressed tBMP and checks nothing.
 * `bitmap` has room for its rows with their padding.
 */
void decode_tbmp_bytewise(const uint8_t *file, uint8_t *bitmap, uint8_t *rgba);

#endif
