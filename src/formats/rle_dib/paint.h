/*
 * From a row's tokens to its pixels. Values gather in one plane for each channel. The colour
 * planes have no place for transparent runs (§9.7.1), so the row is painted span by span.
 */
#ifndef RLG_FORMATS_RLE_DIB_PAINT_H
#define RLG_FORMATS_RLE_DIB_PAINT_H

#include "core/bit_cursor.h"
#include "core/cpu.h"
#include "core/walk.h"
#include "formats/rle_dib/fast_scan.h"
#include "pixels/palette.h"

enum {
    ALPHA_PLANE = 3,
    /* Before a plane's first value lie a 255, and the zero from which a first delta starts. */
    PLANE_LEAD = 2,
    /* An alpha run can pass the width by less than a run, and its last colour token by another. */
    PLANE_SIZE = PLANE_LEAD + MAX_WIDTH + 2 * MAX_RUN,
};

struct planes {
    uint8_t values[4 * PLANE_SIZE];
#if HAVE_AVX2
    struct notes notes[MAX_NOTES];
#endif
};

static inline uint8_t *plane_of(struct planes *planes, size_t channel)
{
    return planes->values + channel * PLANE_SIZE + PLANE_LEAD;
}

/* A token that lies wholly within the payload. */
struct token {
    uint32_t type;
    uint32_t count;      /* of values: 1 to MAX_RUN */
    uint32_t field_bits; /* of each value or delta: 1 to 8 */
    uint64_t fields;     /* the position of the first */
};

struct painter {
    const struct walk *walk;
    const struct payload *payload;
    const struct surface *out; /* NULL if the values are only held against the palette */
    struct planes *planes;
    bool prepared; /* the planes hold what is the same in every row */

    /* In the current row: */
    uint8_t *pixels;
    uint32_t painted;     /* columns that are done */
    uint32_t transparent; /* those of them that took no colour */
    bool past_palette;
};

/* Whether an index of this payload can be past the caller's palette. */
static inline bool palette_is_short(const struct walk *walk, const struct payload *payload)
{
    const size_t entries = payload->channels == 1 ? 32 : 65536;
    return payload->channels < 3 && walk->options.palette != NULL &&
           walk->options.palette_size < 3 * entries;
}

/* Rows that could not be decoded are transparent. */
static inline void abandon_rows(const struct painter *painter, uint32_t first, uint32_t end)
{
    if (painter != NULL && painter->out != NULL)
        rlg_clear_rows(painter->out, first, end);
}

/* Gives the current image, which has 5-bit indices and no alpha, its palette. */
void rlg_rle_dib_offer_indices(struct walk *walk, struct palette *palette);

void rlg_rle_dib_begin_row(struct painter *painter, uint32_t y);

/* Puts a token's values into a plane, from place `at` on. */
void rlg_rle_dib_expand(struct painter *painter, const struct bit_cursor *cursor,
                        const struct token *token, uint32_t plane, uint32_t at);

/* Runs of `count` pixels, which end within the row. */
void rlg_rle_dib_opaque(struct painter *painter, uint32_t column, uint32_t count);
void rlg_rle_dib_transparent(struct painter *painter, uint32_t column, uint32_t count);

/* False if a visible pixel of the row is past the caller's palette. */
bool rlg_rle_dib_end_row(struct painter *painter);

#endif
