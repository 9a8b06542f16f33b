/* Telling RLE-DIB from other formats, and its two layouts from each other. */
#ifndef RLG_FORMATS_RLE_DIB_RECOGNISE_H
#define RLG_FORMATS_RLE_DIB_RECOGNISE_H

#include "core/limits.h"

/* Whether the input has the magic, which is the same in both layouts. */
//@ requires is_reader(input); assigns \nothing;
bool rlg_is_rle_dib(struct reader input);

/* Whether its records say that it has the 2007 layout. In doubt it has the later one. */
//@ requires is_reader(input); assigns \nothing;
bool rlg_is_rle_dib_2007(struct reader input);

/*
 * The format of an archive's member that has the magic. Many members may share their bytes, so the
 * test counts as work. Gives RLG_FORMAT_UNKNOWN if that passes the limit. The search for
 * trailing zeros is left for the archive to charge, which counts all of a member at each visit.
 */
/*@ requires \valid(walk) && is_reader(member);
    assigns BUDGET(walk);
    ensures walk->report.work >= \old(walk->report.work); */
rlg_format rlg_rle_dib_member_format(struct walk *walk, struct reader member);

#endif
