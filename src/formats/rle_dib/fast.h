/*
 * The fast path. It takes rows from the top for as long as they are ordinary: each starts where
 * the one above ends, fits the payload, and has exactly the values that its pixels take. It reports
 * no fault. The plain loop takes over at the first other row, so the findings cannot differ.
 */
#ifndef RLG_FORMATS_RLE_DIB_FAST_H
#define RLG_FORMATS_RLE_DIB_FAST_H

#include "core/cpu.h"
#include "core/report.h"
#include "formats/rle_dib/fast_paint.h"

#if HAVE_AVX2
//@ OUT_OF_SCOPE;
uint32_t rlg_rle_dib_fast_rows(struct walk *walk, const struct payload *payload,
                               struct planes *planes, const struct surface *out, size_t *used_end);
#endif

/*
 * Returns how many rows are done and charged for. The row index must lie in the payload.
 * `used_end` starts as the offset just after the index, and moves to the end of the last row done.
 * Nothing is painted if `out` is NULL.
 */
//@ PROVED_FOR(!walk->avx2); assigns \nothing; ensures \result == 0;
static inline uint32_t take_fast_rows(struct walk *walk, const struct payload *payload,
                                      struct planes *planes, const struct surface *out,
                                      size_t *used_end)
{
#if HAVE_AVX2
    if (walk->avx2 && !tracing(walk))
        return rlg_rle_dib_fast_rows(walk, payload, planes, out, used_end);
#else
    (void)walk;
    (void)payload;
    (void)planes;
    (void)out;
    (void)used_end;
#endif
    return 0;
}

#endif
