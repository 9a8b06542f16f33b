/* The spans that a Mohawk archive's tables and members take. They are kept in the workspace. */
#ifndef RLG_CONTAINERS_MOHAWK_SPANS_H
#define RLG_CONTAINERS_MOHAWK_SPANS_H

#include "containers/spans.h"

/* A file entry that no resource names has no flag. It takes no bytes, but ends what precedes it. */
enum span_flag {
    SPAN_IMAGE = 1,
    SPAN_OPAQUE = 2,    /* it runs up to the next higher start, whatever its stated size */
    SPAN_SHARED = 4,    /* two resources name it, or it runs into a later span */
    SPAN_UNCHECKED = 8, /* a table that no image needs */
};

/* The lowest start of a span at or after `position`; UINT64_MAX if there is none. */
uint64_t rlg_mohawk_next_start(const struct spans *spans, uint64_t position);

/*
 * Sorts the spans by their start, gives the opaque ones their ends, and marks those that
 * run into a later one. None may pass `size`, the archive's.
 */
void rlg_mohawk_arrange_spans(const struct spans *spans, uint64_t size);

#endif
