/* Makes ordinary bitmaps and animations. */
#ifndef RLG_BENCH_MICROSOFT_INPUTS_H
#define RLG_BENCH_MICROSOFT_INPUTS_H

#include "inputs.h"

/* A BMP file, and an AVI in which each frame is another picture of this kind. */
struct bytes make_bitmap(enum picture_kind kind, uint32_t bits, uint32_t width, uint32_t height);
struct bytes make_animation(enum picture_kind kind, uint32_t width, uint32_t height,
                            uint32_t frames);

#endif
