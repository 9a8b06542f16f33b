/* The formats' names, and telling them apart. */
#ifndef RLG_API_FORMATS_H
#define RLG_API_FORMATS_H

#include "core/limits.h"

/* The RLG_FORMAT_BITs of all formats. */
uint64_t rlg_every_format(void);

//@ assigns \nothing;
static inline bool is_archive(rlg_format format)
{
#define ROW(number, ID, ...)                                                                       \
    if (format == RLG_FORMAT_##ID)                                                                 \
        return true;
    RLG_FORMAT_TABLE(RLG_SKIP_ROW, ROW)
#undef ROW
    return false;
}

/* The format to walk the outermost file as. Unknown, after a finding, if it is not to be walked. */
//@ requires is_reader(input); assigns FINDINGS(walk), walk->report.format;
rlg_format rlg_choose_format(struct walk *walk, struct reader input);

#endif
