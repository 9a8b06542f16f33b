/*
 * Makes valid RLE-DIB files from a seed. The pixels come first and the tokens are then picked, at
 * random, among all that give those pixels: so the pixels are known without decoding anything.
 */
#ifndef RLG_TESTKIT_RLE_DIB_ENCODER_H
#define RLG_TESTKIT_RLE_DIB_ENCODER_H

#include "rle_dib/writer.h"

enum rle_dib_style {
    /* Like a real file: it has no finding. */
    STYLE_ORDINARY,
    /*
     * Valid, but some rows pass their end, share bytes, leave gaps, use alpha type 3 or pad with
     * ones; and a file may have empty or ill-fitting tiles, reserved bits and trailing bytes.
     */
    STYLE_ODD,
};

struct generated {
    struct bytes file;
    /* Of all images, one after the other: */
    struct bytes channels; /* the pixels as RLG_CHANNELS8 gives them */
    struct bytes modes;    /* a byte for each pixel: SUB_PALETTE and SUB_8_BIT */
};

/*
 * The payload of `sub`, of which only the size and the flags are set. Its pixels are `channels`, as
 * for sub_encode_row, or are invented if that is NULL. They are added to `out`.
 */
struct bytes encode_payload(uint64_t *seed, enum rle_dib_style style, struct sub_image sub,
                            const uint8_t *channels, struct generated *out);

/* One sub-image with these header flags. */
struct generated generate_rle_dib_image(uint64_t *seed, enum rle_dib_style style, uint32_t width,
                                        uint32_t height, uint32_t flags);

/* A file of any layout and modes, whose tiles have up to `max_side` pixels each way. */
struct generated generate_rle_dib_file(uint64_t *seed, enum rle_dib_style style, uint32_t max_side);

/* The RGBA8 pixels that were meant, under this palette; grey if it is NULL. */
struct bytes generated_rgba(const struct generated *generated, const struct bytes *palette);

void free_generated(struct generated *generated);

/*
 * Adds a row of these pixels, in the layout of RLG_CHANNELS8. In the 5-bit modes each value is a
 * multiple of 8, or an alpha of 255. A row that may `overshoot` need not end with its last pixel.
 */
void sub_encode_row(struct sub_image *sub, uint64_t *seed, const uint8_t *pixels, bool overshoot);

#endif
