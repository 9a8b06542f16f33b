/* What the tests of PCX share. */
#ifndef RLG_TESTS_PCX_CHECK_H
#define RLG_TESTS_PCX_CHECK_H

#include "pcx/writer.h"
#include "support/check.h"

/* Starts a file with its header. It lasts until the next call. */
struct bytes *begin_pcx(uint32_t width, uint32_t height, uint32_t planes, uint32_t bits,
                        uint32_t step);

/* A picture of 2 by 2 pixels and 256 colours, up to the end of its rows, which take four bytes. */
struct bytes *begin_pcx_of_256_colours(void);

/* Asserts the red of each pixel of a check. In the writer's palettes that is the index. */
#define ASSERT_REDS(outcome, ...)                                                                  \
    assert_reds(outcome, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
void assert_reds(const struct outcome *outcome, const uint8_t *reds, size_t count);

#endif
