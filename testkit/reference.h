/*
 * The reference decoders: for each format a short, slow decoder that can be checked by eye against
 * docs/formats/. They share no code with the library, so tests and fuzz targets can hold the
 * library to them. They say whether a file is valid under the default policy, and give the pixels
 * that rlg_decode must give as RLG_RGBA8, for invalid files too. They do not look for warnings.
 *
 * Where a comment says "as the library does", no specification or page settles the case.
 */
#ifndef RLG_TESTKIT_REFERENCE_H
#define RLG_TESTKIT_REFERENCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "rleguard/formats.def"

/* Some bytes of the input. */
struct slice {
    const uint8_t *data;
    uint64_t size;
};

struct reference_pixel {
    uint8_t red, green, blue, alpha;
};

struct reference_image {
    uint32_t width, height;
    struct reference_pixel *pixels; /* top row first */
};

/* One run of a decoder. Set the inputs, leave the rest 0, and call free_reference afterwards. */
struct reference {
    /* The inputs. */
    bool salvage;         /* as RLG_SALVAGE */
    bool all_bitmaps;     /* as RLG_ALL_BITMAPS */
    struct slice palette; /* as rlg_set_palette; its data is NULL if there is none */
    uint64_t budget;      /* each pixel and each step takes one; it bounds time and memory */

    /* The results. */
    bool too_large; /* the budget ran out, and the other results mean nothing */
    bool refused;   /* the file is invalid or unsupported */
    struct reference_image *images;
    size_t image_count;
};

/* A decoder takes `file` to be of its format, and adds what it finds to the results. */
typedef void reference_decoder(struct reference *run, struct slice file);

/* bmp_reference, utah_reference and so on: one for each row of the format table. */
#define DECLARE_REFERENCE(number, ID, id, ...) reference_decoder id##_reference;
RLG_FORMAT_TABLE(DECLARE_REFERENCE, DECLARE_REFERENCE)

void free_reference(struct reference *run);

/* ---- For the decoders ---- */

/* Marks the file as refused. Returns false, so that a failed check can end with it. */
bool refuse_file(struct reference *run);

/* Takes `steps` from the budget. Returns false if that has run out, now or before. */
bool spend_steps(struct reference *run, uint64_t steps);

/* Adds an image of zeros and returns its pixels, or NULL if the budget has run out. */
struct reference_pixel *add_reference_image(struct reference *run, uint32_t width, uint32_t height);

/* Whether there are `size` bytes at `at`. */
bool slice_has(struct slice slice, uint64_t at, uint64_t size);

/* Whether the characters of `text` stand at `at`. */
bool slice_says(struct slice slice, uint64_t at, const char *text);

/* The `size` bytes at `at`, or all from there on. Both give only those that there are. */
struct slice slice_part(struct slice slice, uint64_t at, uint64_t size);
struct slice slice_from(struct slice slice, uint64_t at);

/* A byte, or a number of up to four. Bytes past the end read as 0, so no read is unsafe. */
uint8_t byte_in(struct slice slice, uint64_t at);
uint32_t le_in(struct slice slice, uint64_t at, unsigned size);
uint32_t be_in(struct slice slice, uint64_t at, unsigned size);

/* The opaque colour that is stored at `at` as blue, green, red. */
struct reference_pixel bgr_in(struct slice slice, uint64_t at);

#endif
