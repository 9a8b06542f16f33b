/*
 * The memory in which a row is painted. Values gather in one plane for each channel. The colour
 * planes leave out transparent runs (§9.7.1).
 */
#ifndef RLG_FORMATS_RLE_DIB_SCRATCH_H
#define RLG_FORMATS_RLE_DIB_SCRATCH_H

#include <stddef.h>

#include "core/compiler.h"
#include "core/cpu.h"
#include "core/poison.h"
#include "formats/rle_dib/layout.h"

enum {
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

enum {
    LANES = 16,              /* the rows that the fast path takes at once */
    MAX_SAVED_TOKENS = 1024, /* a row with more tokens is painted by the plain loop */
};

/* One token of each lane of the fast path. Byte offsets stand for entries of its tables. */
struct saved_tokens {
    uint16_t distance[LANES];    /* whole bytes from the last token's fields to this one's */
    uint16_t unpacker[LANES];    /* chosen by the fields' width, and the bit at which they start */
    uint16_t predictor[LANES];   /* chosen by the token's type */
    uint16_t destination[LANES]; /* where in the planes the first value goes */
    uint16_t base[LANES];        /* where in the planes the byte is that each value is added to */
    /* 0 if one batch completes the token, else its count. A transparent run adds its flag. */
    uint16_t long_count[LANES];
};

struct planes {
    struct plane plane[4];
#if HAVE_AVX2
    struct saved_tokens saved[MAX_SAVED_TOKENS];
    GUARD(saved_guard)
#endif
};

//@ assigns \nothing;
static inline void poison_plane_guards(struct planes *planes)
{
    (void)planes;
    //@ loop assigns channel; loop variant 4 - channel;
    for (size_t channel = 0; channel < COUNT_OF(planes->plane); channel++)
        POISON_GUARD(planes->plane[channel].guard);
#if HAVE_AVX2
    POISON_GUARD(planes->saved_guard);
#endif
}

/* The first value of a channel, for the vector code. */
static inline uint8_t *plane_of(struct planes *planes, size_t channel)
{
    return planes->plane[channel].values + PLANE_LEAD;
}

#endif
