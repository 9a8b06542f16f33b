/* Makes tBMP inputs with the library's compressor. */
#ifndef RLG_BENCH_TBMP_COMPRESS_H
#define RLG_BENCH_TBMP_COMPRESS_H

#include "bytes.h"

/* A compressed tBMP of these indices. The width is a multiple of 4. */
struct bytes compress_tbmp(const uint8_t *indices, uint32_t width, uint32_t height);

#endif
