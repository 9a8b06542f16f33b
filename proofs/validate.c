/* What scripts/prove gives to Frama-C: the library's own sources, as one unit. */
#include "outside.h"

#include "core/limits.c"
#include "formats/rle_dib/recognise.c"
#include "formats/rle_dib/rle_dib.c"
#include "formats/rle_dib/rows.c"
#include "formats/rle_dib/tokens.c"

/*
 * The calls that walker.h lays down. Proving this shows that each step leaves what the next one
 * requires, in either layout, whatever the input holds and whatever was in `dib`, and that the
 * steps come to an end.
 */
/*@ requires \valid(walk) && \valid(dib) && \separated(walk, dib);
    requires is_reader(input) && in_budget(*walk) && walk->muted == 0;
    requires !walk->avx2 && walk->options.palette == \null;
    assigns BUDGET(walk), IMAGE(walk), walk->row, walk->muted, *dib; */
void validate(struct walk *walk, struct rle_dib *dib, struct reader input, bool is_2007)
{
    if (!open_file(walk, dib, input, is_2007))
        return;
    /*@ loop invariant in_budget(*walk) && is_open(*dib) && walk->muted == 0;
        loop assigns BUDGET(walk), IMAGE(walk), walk->row, walk->muted, *dib;
        loop variant dib->record_count - dib->record; */
    while (next_record(walk, dib))
        walk_payload(walk, dib, NULL);
}
