/*
 * The steps that an archive format gives the API. It finds members, and the API walks them.
 *
 * open   As a walker's. It may ask for a workspace, but gets it only from the first `next` on.
 * next   Finds the next member and writes its name to walk->member, which is empty before. The API
 *        counts members against the limit. False when none is left, or after a finding.
 * close  Settles the report's sums when the walk ends, for whatever reason.
 */
#ifndef RLG_CONTAINERS_ARCHIVE_H
#define RLG_CONTAINERS_ARCHIVE_H

#include "formats/walker.h"

struct member {
    rlg_format format; /* of a picture, never an archive */
    struct reader bytes;
};

/* Reports an archive that was read whole and has no member: a program must not pass as a picture.
 */
//@ assigns FINDINGS(walk); ensures !\result;
static inline bool report_no_pictures(struct walk *walk, uint64_t offset)
{
    report_variant(walk, offset,
                   STRING("an archive with no picture of a kind that rleguard checks"));
    return report(walk, RLG_NO_PICTURES, offset);
}

#endif
