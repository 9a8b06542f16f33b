#include "containers/mohawk/spans.h"

/* This goes from the last span to the first, since a span's end depends on those after it. */
//@ requires HOLDS_SPANS(spans->memory, spans->count); assigns SPANS(spans->memory, spans->count);
static void settle_ends(const struct spans *spans, uint64_t size)
{
    uint64_t next_start = size;
    uint64_t higher_start = size;
    uint64_t next_byte_taken = size;
    /*@ loop invariant i <= spans->count;
        loop assigns i, next_start, higher_start, next_byte_taken;
        loop assigns SPANS(spans->memory, spans->count);
        loop variant i; */
    for (size_t i = spans->count; i > 0; i--) {
        struct mohawk_span span = get_span(spans, i - 1);
        if (span.start < next_start)
            higher_start = next_start;
        next_start = span.start;
        if ((span.flags & SPAN_OPAQUE) && span.end < higher_start)
            span.end = higher_start;
        if (span.end == span.start)
            continue;
        if (span.end > next_byte_taken)
            span.flags |= SPAN_SHARED;
        next_byte_taken = span.start;
        set_span(spans, i - 1, span);
    }
}

bool rlg_mohawk_arrange_spans(struct walk *walk, const struct spans *spans, uint64_t size)
{
    /*@ loop assigns step, BUDGET(walk), SPANS(spans->memory, spans->count);
        loop variant 2 * spans->count - step; */
    for (size_t step = 0; step < sort_steps(spans->count); step++) {
        if (!make_progress(walk, MOHAWK_ENTRY_EFFORT))
            return false;
        rlg_sort_step(spans->memory, spans->count, step);
    }
    settle_ends(spans, size);
    return true;
}

uint64_t rlg_mohawk_next_start(const struct spans *spans, uint64_t position)
{
    uint64_t next = UINT64_MAX;
    //@ loop invariant next >= position; loop assigns i, next; loop variant spans->count - i;
    for (size_t i = 0; i < spans->count; i++) {
        const uint64_t start = get_span(spans, i).start;
        if (start >= position && start < next)
            next = start;
    }
    return next;
}
