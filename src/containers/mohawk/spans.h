/* The stretches of a Mohawk archive that its tables and members take, kept in the workspace. */
#ifndef RLG_CONTAINERS_MOHAWK_SPANS_H
#define RLG_CONTAINERS_MOHAWK_SPANS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A file entry that no resource names has no flag. It takes no bytes, but ends what precedes it. */
enum span_flag {
    SPAN_IMAGE = 1,
    SPAN_OPAQUE = 2, /* runs up to the next higher start, whatever its stated size */
    SPAN_SHARED = 4, /* two resources name it, or it runs into a later span */
};

struct span {
    uint64_t start;
    uint64_t end;
    uint32_t file; /* its entry of the file table, from 0 */
    uint16_t id;   /* of an image */
    uint16_t flags;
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

/* The lowest start of a span at or after `position`; UINT64_MAX if there is none. */
uint64_t rlg_mohawk_next_start(const struct spans *spans, uint64_t position);

/*
 * Sorts the spans by their start, gives the opaque ones their ends, and marks those that
 * run into a later one. None may pass `size`, the archive's.
 */
void rlg_mohawk_arrange_spans(const struct spans *spans, uint64_t size);

#endif
