/* The formats' names, and telling them apart. */
#ifndef RLG_API_FORMATS_H
#define RLG_API_FORMATS_H

#include "core/limits.h"

/* The RLG_FORMAT_BITs of all formats. */
uint64_t rlg_every_format(void);

//@ assigns \nothing; ensures \result <==> format == RLG_FORMAT_PE || format == RLG_FORMAT_MOHAWK;
static inline bool is_archive(rlg_format format)
{
    return format == RLG_FORMAT_PE || format == RLG_FORMAT_MOHAWK;
}

/* The format to walk the outermost file as. Unknown, after a finding, if it is not to be walked. */
//@ requires is_reader(input); assigns FINDINGS(walk), walk->report.format;
rlg_format rlg_choose_format(struct walk *walk, struct reader input);

#endif
