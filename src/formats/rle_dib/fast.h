/*
 * The fast path. It takes rows from the top for as long as they are ordinary: each starts where
 * the one above ends, fits the payload, and has exactly the values that its pixels take. It never
 * reports. The careful loop takes over at the first other row, so the findings cannot differ.
 */
#ifndef RLG_FORMATS_RLE_DIB_FAST_H
#define RLG_FORMATS_RLE_DIB_FAST_H

#include "core/cpu.h"
#include "core/report.h"
#include "formats/rle_dib/paint.h"

#if HAVE_AVX2
uint32_t rlg_rle_dib_fast_rows(struct walk *walk, const struct payload *payload,
                               struct painter *painter, size_t *mark);
#endif

/*
 * Returns how many rows are done and charged for. The row index must lie in the payload, and
 * `mark` just after it; it moves to the end of the last row done.
 */
static inline uint32_t walk_fast_rows(struct walk *walk, const struct payload *payload,
                                      struct painter *painter, size_t *mark)
{
#if HAVE_AVX2
    if (walk->avx2 && !tracing(walk))
        return rlg_rle_dib_fast_rows(walk, payload, painter, mark);
#else
    (void)walk;
    (void)payload;
    (void)painter;
    (void)mark;
#endif
    return 0;
}

#endif
