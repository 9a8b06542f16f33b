/*
 * How large a file without warnings can be. Its size, less its unchecked bytes and every run of
 * four or more zeros, is at most the sum of its format's allowance. SECURITY.md promises that.
 */
#ifndef RLG_TESTKIT_SIZE_BOUND_H
#define RLG_TESTKIT_SIZE_BOUND_H

#include "rleguard/rleguard.h"

/* The most bytes that a file of one format may have for each of these. */
struct allowance {
    uint64_t file;
    uint64_t image;  /* For an archive, this comes on top of what the member's format allows. */
    uint64_t colour; /* an entry of the palette */
    uint64_t row;
    uint64_t pixel;
    /* Only for a format in which an image may store more colours than its palette_entries. */
    uint64_t (*count_colours)(const rlg_image *image, const uint8_t *input);
};

#define DECLARE_ALLOWANCE(number, ID, id, ...) extern const struct allowance id##_allowance;
RLG_FORMAT_TABLE(DECLARE_ALLOWANCE, DECLARE_ALLOWANCE)

#endif
