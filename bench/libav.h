/* libavcodec's decoders for pictures and for Microsoft RLE video. */
#ifndef RLG_BENCH_LIBAV_H
#define RLG_BENCH_LIBAV_H

#include <stdbool.h>

#include "inputs.h"

/* libavcodec, with files made ready for it: no demuxing or copying is left to time. */
struct libav;

/* What it does with each decoded image. */
enum libav_delivery {
    LIBAV_KEEPS,
    LIBAV_COPIES,   /* its indices, to a buffer of the caller's, as rlg_decode does */
    LIBAV_CONVERTS, /* to RGBA in such a buffer, with libswscale */
};

/* For BMP files and AVIs. */
struct libav *open_libav(const struct files *files, enum libav_delivery delivery);
/* Converts pictures of another format. Each gets a decoder of its own, which has this name. */
struct libav *open_libav_decoder(const struct files *files, const char *name);
void close_libav(struct libav *libav);

/* Takes a struct libav, and decodes every image. */
void run_libav(void *argument);
/* The same, but it returns false for an image that libavcodec refuses. */
bool try_libav(struct libav *libav);

/* Its images, which leave out empty frames, can also be decoded one at a time and in order. */
size_t libav_images(const struct libav *libav);
bool try_libav_image(struct libav *libav, size_t number);

/* The last image that it copied or converted, packed and top row first. */
const uint8_t *libav_output(const struct libav *libav);

/* Whether its last image has these indices, packed and top row first. */
bool libav_agrees(const struct libav *libav, const uint8_t *indices);

#endif
