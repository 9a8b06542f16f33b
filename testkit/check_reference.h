/* Holds the library to the reference decoders. */
#ifndef RLG_TESTKIT_CHECK_REFERENCE_H
#define RLG_TESTKIT_CHECK_REFERENCE_H

#include "reference.h"
#include "rleguard/rleguard.h"

/* Runs the reference decoder of any format of the table. */
void decode_with_reference(struct reference *run, rlg_format format, struct slice file);

/* The library runs with these options, and with the defaults for the others. Archives are opened.
 */
struct comparison_options {
    uint64_t formats;       /* RLG_FORMATS */
    bool salvage;           /* RLG_SALVAGE */
    bool all_bitmaps;       /* RLG_ALL_BITMAPS */
    bool plain_code;        /* RLG_PLAIN_CODE */
    const uint8_t *palette; /* for rlg_set_palette, or NULL */
    size_t palette_size;
    uint64_t budget; /* the reference's, in pixels and steps; it bounds the library's pixels too */
};

struct comparison {
    bool compared;        /* false if the file has no accepted format, or is too large for either */
    char difference[200]; /* the first one, in words; empty if there is none */
};

/*
 * Decodes every image of the file with the library, and compares with the reference decoder for
 * the format that the library names: the number of images, their sizes, every pixel, and whether
 * the file is valid.
 */
struct comparison check_reference(const uint8_t *data, size_t size,
                                  const struct comparison_options *options);

#endif
