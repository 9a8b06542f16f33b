/*
 * Boyer and Moore's majority vote. If more than half of the votes are for one value, it ends as the
 * candidate. Only a second count tells whether the candidate has so many. A vote starts as zeros.
 */
#ifndef RLG_PIXELS_VOTE_H
#define RLG_PIXELS_VOTE_H

#include "core/checked.h"

struct vote {
    uint32_t candidate;
    uint64_t lead; /* its votes that no other value has cancelled */
};

//@ assigns \nothing;
static inline struct vote with_vote_for(struct vote vote, uint32_t value)
{
    if (vote.lead == 0)
        vote.candidate = value;
    vote.lead = value == vote.candidate ? saturating_add(vote.lead, 1) : vote.lead - 1;
    return vote;
}

#endif
