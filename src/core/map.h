/*
 * Tells the caller which bytes are what. A walker marks each part once it knows that the part lies
 * in the input. A later mark takes its bytes from an earlier one. Nothing is marked while the walk
 * is muted. count_unchecked(), report_rest() and report_trailing() mark their own bytes.
 */
#ifndef RLG_CORE_MAP_H
#define RLG_CORE_MAP_H

#include "core/reader.h"
#include "core/walk.h"

//@ requires \valid(walk); assigns walk->tally;
COLD void rlg_add_region(struct walk *walk, enum part part, uint64_t offset, uint64_t length);

/* Hands on the region that waits for a neighbour. Those that follow are a member's, or are not. */
//@ requires \valid(walk); assigns walk->tally;
void rlg_flush_map(struct walk *walk, bool in_member);

/* Work that serves only the map can be left out unless this holds. */
//@ assigns \nothing;
static inline bool mapping(const struct walk *walk)
{
    return walk->options.map != NULL && !walk->muted;
}

/* A part of length 0 is left out. */
//@ requires \valid(walk); assigns walk->tally;
static inline void map_span(struct walk *walk, enum part part, uint64_t offset, uint64_t length)
{
    if (mapping(walk))
        rlg_add_region(walk, part, offset, length);
}

/* Marks what has been read of `input` since the offset `start`. */
//@ requires \valid(walk) && is_reader(input) && start <= input.at; assigns walk->tally;
static inline void map_since(struct walk *walk, enum part part, size_t start, struct reader input)
{
    map_span(walk, part, start, offset_of(&input) - start);
}

/* Marks what is left of `rest`. */
//@ requires \valid(walk) && is_reader(rest); assigns walk->tally;
static inline void map_rest(struct walk *walk, enum part part, struct reader rest)
{
    map_span(walk, part, offset_of(&rest), remaining(&rest));
}

#endif
