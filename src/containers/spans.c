#include "containers/spans.h"

/* With more than two children for a node, the heap is shallower and a large one misses the cache
 * less often. */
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
void rlg_sort_spans(const struct spans *spans)
{
    for (size_t i = spans->count; i > 0; i--)
        sift_down(spans, i - 1, spans->count, get_span(spans, i - 1));
    for (size_t count = spans->count; count > 1; count--) {
        const struct span span = get_span(spans, count - 1);
        set_span(spans, count - 1, get_span(spans, 0));
        sift_down(spans, 0, count - 1, span);
    }
}
