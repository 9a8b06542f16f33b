#include "formats/pcx/fast.h"

#include "core/bytes.h"

/*
 * A processor cannot predict whether a run comes next, or how long it is. So nothing here branches
 * on either: every token is stored as if it were the longest run, and the next overwrites the rest.
 */
size_t rlg_pcx_decode_fast(struct reader *file, uint8_t *bytes, size_t room)
{
    const uint8_t *in = raw_bytes(file);
    const size_t size = remaining(file);
    size_t taken = 0;
    size_t made = 0;
    /*@ loop invariant taken <= size && made <= room;
        loop assigns taken, made, bytes[0 .. room + PCX_FAST_SLACK - 1];
        loop variant size - taken; */
    while (size - taken > 1) {
        const size_t first = in[taken];
        const size_t is_run = first >= PCX_RUN;
        const size_t count = is_run * (first % 64) + (1 - is_run);
        if (count == 0 || count > room - made)
            break;
        set_bytes(bytes + made, in[taken + is_run], PCX_FAST_SLACK);
        made += count;
        taken += 1 + is_run;
    }
    raw_skip(file, taken);
    return made;
}
