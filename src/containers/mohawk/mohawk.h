/* Mohawk archives, in which Riven keeps its tBMP images. */
#ifndef RLG_CONTAINERS_MOHAWK_H
#define RLG_CONTAINERS_MOHAWK_H

#include "containers/archive.h"
#include "containers/mohawk/tables.h"
#include "core/poison.h"

struct mohawk {
    struct mohawk_directory directory;
    bool surveyed;

    /* Where the search for images stands: the entries that are left of two tables. */
    struct reader types;
    struct reader resources;
    uint8_t id_seen[(UINT16_MAX + 1) / 8]; /* a bit for each ID */
    GUARD(after_id_seen)
};

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_mohawk(struct reader input);

/*@ predicate mohawk_is_open(struct mohawk s) =
        is_directory(s.directory) && is_reader(s.types) && is_reader(s.resources);

    predicate mohawk_can_close(struct mohawk s) = \true; */

/* The steps of containers/archive.h. */

//@ OPEN_STEP(mohawk, mohawk_is_open);
bool rlg_mohawk_open(struct walk *walk, struct mohawk *mohawk, struct reader input);

/*@ requires is_workspace(walk->workspace);
    requires APART(walk, mohawk) && APART(walk, member) && APART(mohawk, member);
    requires mohawk_is_open(*mohawk);
    assigns ANY_STEP(walk), walk->member[..], *mohawk, *member;
    assigns walk->workspace.memory[0 .. walk->workspace.size - 1];
    ensures \result ==> mohawk_is_open(*mohawk) && is_reader(member->bytes); */
bool rlg_mohawk_next(struct walk *walk, struct mohawk *mohawk, struct member *member);

/* The sums of a Mohawk archive are settled as it is walked. */
//@ assigns \nothing;
static inline void rlg_mohawk_close(const struct walk *walk, const struct mohawk *mohawk)
{
    (void)walk;
    (void)mohawk;
}

#endif
