/* The tBMP decoder that ours is measured against, since there is none to install. */
#ifndef RLG_BENCH_TBMP_BYTEWISE_H
#define RLG_BENCH_TBMP_BYTEWISE_H

#include <stdint.h>

/*
 * Takes a valid, compressed tBMP and checks nothing. `bitmap` has room for its rows with their
 * padding.
 */
void decode_tbmp_bytewise(const uint8_t *file, uint8_t *bitmap, uint8_t *rgba);

#endif
