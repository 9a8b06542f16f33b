#include "containers/spans.h"

#include "core/reader.h"

/* With more than two children for a node, the heap is shallower and a large one misses the cache
 * less often. */
enum {
    CHILDREN = 4
};

/* COLD only keeps this from being inlined. On its own it compiles to one store, but where it is
 * inlined, compilers vectorise it byte by byte. */
//@ requires \valid(bytes + (0 .. 7)); assigns bytes[0 .. 7];
static COLD void store_le64(uint8_t *bytes, uint64_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
    bytes[2] = (uint8_t)(value >> 16);
    bytes[3] = (uint8_t)(value >> 24);
    bytes[4] = (uint8_t)(value >> 32);
    bytes[5] = (uint8_t)(value >> 40);
    bytes[6] = (uint8_t)(value >> 48);
    bytes[7] = (uint8_t)(value >> 56);
}

//@ requires HOLDS_SPANS(memory, index + 1); assigns \nothing;
static inline uint64_t span_start(const uint8_t *memory, size_t index)
{
    return le64(memory + index * SPAN_SIZE);
}

struct span rlg_get_span(const uint8_t *memory, size_t index)
{
    const uint8_t *bytes = memory + index * SPAN_SIZE;
    return (struct span){le64(bytes), le64(bytes + 8), le64(bytes + 16)};
}

void rlg_set_span(uint8_t *memory, size_t index, struct span span)
{
    uint8_t *bytes = memory + index * SPAN_SIZE;
    store_le64(bytes, span.start);
    store_le64(bytes + 8, span.end);
    store_le64(bytes + 16, span.data);
}

/* The copy lets a compiler move whole words, since it cannot overlap either span. */
/*@ requires HOLDS_SPANS(memory, to + 1) && HOLDS_SPANS(memory, from + 1);
    assigns SPANS(memory, to + 1); */
static inline void move_span(uint8_t *memory, size_t to, size_t from)
{
    uint8_t copy[SPAN_SIZE];
    //@ loop assigns i, copy[..]; loop variant SPAN_SIZE - i;
    for (size_t i = 0; i < SPAN_SIZE; i++)
        copy[i] = memory[from * SPAN_SIZE + i];
    //@ loop assigns i, SPANS(memory, to + 1); loop variant SPAN_SIZE - i;
    for (size_t i = 0; i < SPAN_SIZE; i++)
        memory[to * SPAN_SIZE + i] = copy[i];
}

/* Puts `span` into the heap of the first `count`, at `hole` or below it. */
//@ requires hole < count && HOLDS_SPANS(memory, count); assigns SPANS(memory, count);
static void sift_down(uint8_t *memory, size_t hole, size_t count, struct span span)
{
    /*@ loop invariant hole < count;
        loop assigns hole, SPANS(memory, count);
        loop variant count - hole; */
    for (;;) {
        const size_t first = CHILDREN * hole + 1;
        const size_t end = min_size(first + CHILDREN, count);
        size_t largest = hole;
        uint64_t start = span.start;
        /*@ loop invariant hole < child && hole <= largest < count;
            loop assigns child, largest, start;
            loop variant end - child; */
        for (size_t child = first; child < end; child++) {
            if (span_start(memory, child) > start) {
                largest = child;
                start = span_start(memory, child);
            }
        }
        if (largest == hole)
            break;
        move_span(memory, hole, largest);
        hole = largest;
    }
    rlg_set_span(memory, hole, span);
}

/*
 * Heapsort: O(n log n) in any order, with no recursion and no memory of its own. The first `count`
 * steps build the heap, and each of the others takes its largest span out.
 */
void rlg_sort_step(uint8_t *memory, size_t count, size_t step)
{
    if (step < count) {
        const size_t hole = count - 1 - step;
        sift_down(memory, hole, count, rlg_get_span(memory, hole));
        return;
    }
    const size_t last = 2 * count - 1 - step;
    const struct span span = rlg_get_span(memory, last);
    move_span(memory, last, 0);
    sift_down(memory, 0, last, span);
}

void rlg_sort_spans(uint8_t *memory, size_t count)
{
    //@ loop assigns step, SPANS(memory, count); loop variant 2 * count - step;
    for (size_t step = 0; step < sort_steps(count); step++)
        rlg_sort_step(memory, count, step);
}
