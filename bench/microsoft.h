/* What the files of the Microsoft part share. */
#ifndef RLG_BENCH_MICROSOFT_H
#define RLG_BENCH_MICROSOFT_H

#include "bench.h"

/* libavcodec, with BMP files or AVIs made ready for it: no demuxing or copying is left to time. */
struct rival;

/* With `copies_out`, it copies each image to a buffer of the caller's, as rlg_decode does. */
struct rival *open_rival(const struct files *files, bool copies_out);
void close_rival(struct rival *rival);

/* Takes a struct rival, and decodes every image to indices. */
void run_rival(void *argument);

/* Whether its last image has these indices, packed and top row first. */
bool rival_agrees(const struct rival *rival, const uint8_t *indices);

/* Times the ordinary and the slowest inputs of BMP, AVI and PE. */
void scale_microsoft(void);

/* A BMP file, and an AVI in which each frame is another picture of this kind. */
struct bytes make_bitmap(enum picture_kind kind, uint32_t bits, uint32_t width, uint32_t height);
struct bytes make_animation(enum picture_kind kind, uint32_t width, uint32_t height,
                            uint32_t frames);

#endif
