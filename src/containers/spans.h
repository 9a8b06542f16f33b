/*
 * Accounts for an archive's bytes. A span is a range of the file that a table or a member takes.
 * Once the spans are sorted, one pass over them finds every gap and every overlap.
 *
 * Spans are stored as bytes, since a workspace has any alignment. No contract says what those bytes
 * hold, so the proofs do not rely on a span's start being at or before its end.
 */
#ifndef RLG_CONTAINERS_SPANS_H
#define RLG_CONTAINERS_SPANS_H

#include "core/checked.h"
#include "core/contracts.h"

struct span {
    uint64_t start;
    uint64_t end;
    uint64_t data; /* the archive's own */
};

enum {
    SPAN_SIZE = 24 /* the bytes that store one */
};

#ifdef __FRAMAC__
/*
 * For contracts: the bytes of the first `count` spans, and that there is room for them. A predicate
 * could not take an array that is part of a format's state.
 */
/* clang-format off */
#define SPANS(memory, count) memory[0 .. (count) * SPAN_SIZE - 1]
#define HOLDS_SPANS(memory, count)                                                                 \
    ((count) * SPAN_SIZE <= SIZE_MAX && \valid(memory + (0 .. (count) * SPAN_SIZE - 1)))
/* clang-format on */
#endif

//@ requires HOLDS_SPANS(memory, index + 1); assigns \nothing;
struct span rlg_get_span(const uint8_t *memory, size_t index);

//@ requires HOLDS_SPANS(memory, index + 1); assigns SPANS(memory, index + 1);
void rlg_set_span(uint8_t *memory, size_t index, struct span span);

/* Sorts the first `count` spans by their start. */
//@ requires HOLDS_SPANS(memory, count); assigns SPANS(memory, count);
void rlg_sort_spans(uint8_t *memory, size_t count);

/* The same sort in short steps, from 0 up to sort_steps(), for a caller that may have to stop. */
/*@ requires HOLDS_SPANS(memory, count) && step < 2 * count - 1;
    assigns SPANS(memory, count); */
void rlg_sort_step(uint8_t *memory, size_t count, size_t step);

//@ requires 2 * count <= SIZE_MAX; assigns \nothing; ensures \result == \max(0, 2 * count - 1);
static inline size_t sort_steps(size_t count)
{
    return count > 0 ? 2 * count - 1 : 0;
}

//@ assigns \nothing; ensures \result == \max(0, span.end - span.start);
static inline uint64_t span_length(struct span span)
{
    return span.end - min_u64(span.start, span.end);
}

/*
 * Takes the next span in sorted order. `covered` is the highest end so far, and moves on. Returns
 * how many of the span's bytes no earlier span has.
 */
/*@ assigns *covered;
    ensures *covered == \max(\old(*covered), span.end);
    ensures \result <= *covered - \old(*covered) && \result <= \max(0, span.end - span.start); */
static inline uint64_t cover(uint64_t *covered, struct span span)
{
    if (span.end <= *covered)
        return 0;
    const uint64_t added = min_u64(span_length(span), span.end - *covered);
    *covered = span.end;
    return added;
}

#endif
