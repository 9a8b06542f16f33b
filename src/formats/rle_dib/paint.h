/*
 * Turns a row's tokens into pixels. Values gather in one plane for each channel. The colour planes
 * leave out transparent runs (§9.7.1), so the row is painted in segments between those runs.
 */
#ifndef RLG_FORMATS_RLE_DIB_PAINT_H
#define RLG_FORMATS_RLE_DIB_PAINT_H

#include "core/bit_cursor.h"
#include "core/cpu.h"
#include "core/poison.h"
#include "core/walk.h"
#include "formats/rle_dib/fast_scan.h"
#include "pixels/palette.h"

enum {
    ALPHA_PLANE = 3,
    /*
     * Two bytes precede a plane's first value: a 255, from which the fast path makes opaque runs,
     * and the 0 from which a first delta starts.
     */
    PLANE_LEAD = 2,
    /* An alpha run can pass the width by MAX_RUN, and its last colour token by as much again. */
    PLANE_SIZE = PLANE_LEAD + MAX_WIDTH + 2 * MAX_RUN,
};

struct plane {
    uint8_t values[PLANE_SIZE];
    GUARD(guard)
};

/* The fast path addresses all planes by offsets from the first. */
enum {
    PLANE_STRIDE = sizeof(struct plane)
};

/* The painter's scratch memory. */
struct planes {
    struct plane plane[4];
#if HAVE_AVX2
    struct saved_tokens saved[MAX_SAVED_TOKENS];
    GUARD(saved_guard)
#endif
};

static inline void poison_plane_guards(struct planes *planes)
{
    (void)planes;
    for (size_t channel = 0; channel < COUNT_OF(planes->plane); channel++)
        POISON_GUARD(planes->plane[channel].guard);
#if HAVE_AVX2
    POISON_GUARD(planes->saved_guard);
#endif
}

/* The first value of a channel. */
static inline uint8_t *plane_of(struct planes *planes, size_t channel)
{
    return planes->plane[channel].values + PLANE_LEAD;
}

/* A token that lies wholly within the payload. */
struct token {
    uint32_t type;
    uint32_t count;      /* of values: 1 to MAX_RUN */
    uint32_t field_bits; /* of each value or delta: 1 to 8 */
    uint64_t fields;     /* the bit position of the first value or delta */
};

struct painter {
    const struct walk *walk;
    const struct payload *payload;
    const struct surface *out; /* NULL if the values are only checked against the palette */
    struct planes *planes;
    bool prepared; /* the planes hold what is the same in every row */

    /* In the current row: */
    uint8_t *pixels;
    uint32_t painted;        /* columns that are done */
    uint32_t transparent;    /* those of them that took no colour */
    bool index_out_of_range; /* a visible pixel's index is past the caller's palette */
    size_t bad_index;        /* the first such index */
};

/* Whether the caller's palette gives this payload its colours. */
//@ assigns \nothing; ensures walk->options.palette == \null ==> !\result;
static inline bool uses_palette(const struct walk *walk, const struct payload *payload)
{
    if (walk->options.palette == NULL)
        return false;
    return walk->options.value[RLG_TINT_ONLY] ? payload->channels == 2 : payload->channels < 3;
}

/* Whether an index of this payload can be past the caller's palette. */
//@ assigns \nothing; ensures walk->options.palette == \null ==> !\result;
static inline bool palette_is_short(const struct walk *walk, const struct payload *payload)
{
    const size_t entries = payload->channels == 1 ? 32 : 65536;
    return uses_palette(walk, payload) && walk->options.palette_size < 3 * entries;
}

/* Rows that could not be decoded are transparent. */
//@ PROVED_FOR(painter == \null); assigns \nothing;
static inline void clear_failed_rows(const struct painter *painter, uint32_t first, uint32_t end)
{
    if (painter != NULL && painter->out != NULL)
        rlg_clear_rows(painter->out, first, end);
}

/* §9.8: one channel of the caller's colour, or 0 if its table lacks that byte. */
//@ OUT_OF_SCOPE;
static inline uint8_t look_up(const struct options *options, size_t index, size_t channel)
{
    return 3 * index + channel < options->palette_size ? options->palette[3 * index + channel] : 0;
}

//@ OUT_OF_SCOPE;
void rlg_rle_dib_begin_row(struct painter *painter, uint32_t y);

/* Puts a token's values into a plane, starting at index `at`. */
//@ OUT_OF_SCOPE;
void rlg_rle_dib_expand_token(struct painter *painter, const struct bit_cursor *cursor,
                              const struct token *token, uint32_t plane, uint32_t at);

/* These add an alpha run of `count` pixels, which must end within the row. */
//@ OUT_OF_SCOPE;
void rlg_rle_dib_opaque_run(struct painter *painter, uint32_t column, uint32_t count);
//@ OUT_OF_SCOPE;
void rlg_rle_dib_transparent_run(struct painter *painter, uint32_t column, uint32_t count);

/* Paints the rest. False if a visible pixel of the row is past the caller's palette. */
//@ OUT_OF_SCOPE;
bool rlg_rle_dib_end_row(struct painter *painter);

#endif
