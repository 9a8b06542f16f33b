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

/* A struct span, with its data taken apart. */
struct mohawk_span {
    uint64_t start;
    uint64_t end;
    uint32_t file; /* the entry of the file table, from 0 */
    uint16_t id;   /* an image's */
    uint16_t flags;
};

struct spans {
    uint8_t *memory;
    size_t count;
};

static inline struct mohawk_span get_span(const struct spans *spans, size_t index)
{
    const struct span span = rlg_get_span(spans->memory, index);
    return (struct mohawk_span){span.start, span.end, (uint32_t)span.data,
                                (uint16_t)(span.data >> 32), (uint16_t)(span.data >> 48)};
}

static inline struct span packed(struct mohawk_span span)
{
    return (struct span){span.start, span.end,
                         span.file | (uint64_t)span.id << 32 | (uint64_t)span.flags << 48};
}

static inline void set_span(const struct spans *spans, size_t index, struct mohawk_span span)
{
    rlg_set_span(spans->memory, index, packed(span));
}

static inline void add_span(struct spans *spans, struct mohawk_span span)
{
    set_span(spans, spans->count++, span);
}

/* The lowest start of a span at or after `position`; UINT64_MAX if there is none. */
uint64_t rlg_mohawk_next_start(const struct spans *spans, uint64_t position);

/*
 * Sorts the spans by their start, gives the opaque ones their ends, and marks those that
 * run into a later one. None may pass `size`, the archive's.
 */
void rlg_mohawk_arrange_spans(const struct spans *spans, uint64_t size);

#endif
