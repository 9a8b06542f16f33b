#include "containers/mohawk/spans.h"

#include "core/checked.h"

/* With more than two, the heap is shallower and a large one misses the cache less often. */
enum {
    CHILDREN = 4
};

/* Puts `span` into the heap of the first `count`, at `hole` or below it. */
static void sift_down(const struct spans *spans, size_t hole, size_t count, struct span span)
{
    for (;;) {
        const size_t first = CHILDREN * hole + 1;
        size_t largest = hole;
        uint64_t start = span.start;
        for (size_t child = first; child < min_size(first + CHILDREN, count); child++) {
            if (get_span(spans, child).start > start) {
                largest = child;
                start = get_span(spans, child).start;
            }
        }
        if (largest == hole)
            break;
        set_span(spans, hole, get_span(spans, largest));
        hole = largest;
    }
    set_span(spans, hole, span);
}

/* Heapsort: O(n log n) in any order, with no recursion and no memory of its own. */
static void sort_spans(const struct spans *spans)
{
    for (size_t i = spans->count; i > 0; i--)
        sift_down(spans, i - 1, spans->count, get_span(spans, i - 1));
    for (size_t count = spans->count; count > 1; count--) {
        const struct span span = get_span(spans, count - 1);
        set_span(spans, count - 1, get_span(spans, 0));
        sift_down(spans, 0, count - 1, span);
    }
}

/* From the last span to the first, since what a span runs up to, or into, lies after it. */
static void settle_ends(const struct spans *spans, uint64_t size)
{
    uint64_t next_start = size;
    uint64_t higher_start = size;
    uint64_t next_byte_taken = size;
    for (size_t i = spans->count; i > 0; i--) {
        struct span span = get_span(spans, i - 1);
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

void rlg_mohawk_arrange_spans(const struct spans *spans, uint64_t size)
{
    sort_spans(spans);
    settle_ends(spans, size);
}

uint64_t rlg_mohawk_next_start(const struct spans *spans, uint64_t position)
{
    uint64_t next = UINT64_MAX;
    for (size_t i = 0; i < spans->count; i++) {
        const uint64_t start = get_span(spans, i).start;
        if (start >= position && start < next)
            next = start;
    }
    return next;
}
