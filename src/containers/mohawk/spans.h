/* The spans that a Mohawk archive's tables and members take. They are kept in the workspace. */
#ifndef RLG_CONTAINERS_MOHAWK_SPANS_H
#define RLG_CONTAINERS_MOHAWK_SPANS_H

#include "containers/spans.h"
#include "core/limits.h"

enum {
    /* Sorting or naming one entry of the directory can take as long as painting so many pixels. */
    MOHAWK_ENTRY_EFFORT = 32
};

/* A file entry that no resource names has no flag. It takes no bytes, but ends what precedes it. */
enum span_flag {
    SPAN_IMAGE = 1,
    SPAN_OPAQUE = 2,    /* it runs up to the next higher start, whatever its stated size */
    SPAN_SHARED = 4,    /* two resources name it, or it runs into a later span */
    SPAN_UNCHECKED = 8, /* a table that no image needs */
    SPAN_TYPE_TABLE = 16,
    SPAN_FILE_TABLE = 32,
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

//@ requires HOLDS_SPANS(spans->memory, index + 1); assigns \nothing;
static inline struct mohawk_span get_span(const struct spans *spans, size_t index)
{
    const struct span span = rlg_get_span(spans->memory, index);
    return (struct mohawk_span){span.start, span.end, (uint32_t)span.data,
                                (uint16_t)(span.data >> 32), (uint16_t)(span.data >> 48)};
}

//@ assigns \nothing;
static inline struct span packed(struct mohawk_span span)
{
    const uint64_t data =
        span.file + span.id * (UINT64_C(1) << 32) + span.flags * (UINT64_C(1) << 48);
    return (struct span){span.start, span.end, data};
}

//@ requires HOLDS_SPANS(spans->memory, index + 1); assigns SPANS(spans->memory, index + 1);
static inline void set_span(const struct spans *spans, size_t index, struct mohawk_span span)
{
    rlg_set_span(spans->memory, index, packed(span));
}

/*@ requires HOLDS_SPANS(spans->memory, spans->count + 1);
    assigns SPANS(spans->memory, spans->count + 1), spans->count;
    ensures spans->count == \old(spans->count) + 1; */
static inline void add_span(struct spans *spans, struct mohawk_span span)
{
    set_span(spans, spans->count, span);
    spans->count++;
}

/* The lowest start of a span at or after `position`; UINT64_MAX if there is none. */
/*@ requires HOLDS_SPANS(spans->memory, spans->count);
    assigns \nothing;
    ensures \result >= position; */
uint64_t rlg_mohawk_next_start(const struct spans *spans, uint64_t position);

/*
 * Sorts the spans by their start, gives the opaque ones their ends, and marks those that
 * run into a later one. None may pass `size`, the archive's. False if the caller cancels.
 */
/*@ requires HOLDS_SPANS(spans->memory, spans->count);
    assigns BUDGET(walk), SPANS(spans->memory, spans->count); */
MUST_USE bool rlg_mohawk_arrange_spans(struct walk *walk, const struct spans *spans, uint64_t size);

#endif
