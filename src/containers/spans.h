/*
 * Accounts for an archive's bytes. A span is a range of the file that a table or a member takes.
 * Once the spans are sorted, one pass over them finds every gap and every overlap.
 */
#ifndef RLG_CONTAINERS_SPANS_H
#define RLG_CONTAINERS_SPANS_H

#include <string.h>

#include "core/checked.h"

struct span {
    uint64_t start;
    uint64_t end;
    /* The rest is the archive's own. */
    union {
        uint64_t checked; /* PE: how many of the span's bytes were judged */
        struct {
            uint32_t file; /* Mohawk: the entry of the file table, from 0 */
            uint16_t id;   /* Mohawk: an image's ID */
            uint16_t flags;
        };
    };
};

/* The memory has any alignment, so spans are copied in and out. */
struct spans {
    uint8_t *memory;
    size_t count;
};

static inline struct span get_span(const struct spans *spans, size_t index)
{
    struct span span;
    memcpy(&span, spans->memory + index * sizeof span, sizeof span);
    return span;
}

static inline void set_span(const struct spans *spans, size_t index, struct span span)
{
    memcpy(spans->memory + index * sizeof span, &span, sizeof span);
}

static inline void add_span(struct spans *spans, struct span span)
{
    set_span(spans, spans->count++, span);
}

/* Sorts the spans by their start. */
void rlg_sort_spans(const struct spans *spans);

/*
 * Takes the next span in sorted order. `covered` is the highest end so far, and moves on. Returns
 * how many of the span's bytes no earlier span has.
 */
static inline uint64_t cover(uint64_t *covered, struct span span)
{
    if (span.end <= *covered)
        return 0;
    const uint64_t added = min_u64(span.end - span.start, span.end - *covered);
    *covered = span.end;
    return added;
}

#endif
