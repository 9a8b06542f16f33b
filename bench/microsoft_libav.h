/* libavcodec's decoders for BMP files and for Microsoft RLE video. */
#ifndef RLG_BENCH_MICROSOFT_LIBAV_H
#define RLG_BENCH_MICROSOFT_LIBAV_H

#include <stdbool.h>

#include "inputs.h"

/* libavcodec, with BMP files or AVIs made ready for it: no demuxing or copying is left to time. */
struct libav;

/* With `copies_out`, it copies each image to a buffer of the caller's, as rlg_decode does. */
struct libav *open_libav(const struct files *files, bool copies_out);
void close_libav(struct libav *libav);

/* Takes a struct libav, and decodes every image to indices. */
void run_libav(void *argument);

/* Whether its last image has these indices, packed and top row first. */
bool libav_agrees(const struct libav *libav, const uint8_t *indices);

#endif
