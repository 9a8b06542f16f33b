/* The resources of a PE file (DLL, EXE, MUI). Only our members and the path to them are judged. */
#ifndef RLG_CONTAINERS_PE_H
#define RLG_CONTAINERS_PE_H

#include "containers/pe/duplicates.h"
#include "containers/spans.h"

enum {
    /* A PE file is validated without a workspace, so the spans of its members are kept here. */
    PE_SPANS = 1024
};

struct pe {
    struct tree tree;

    bool in_member;
    struct reader member; /* its bytes */
    uint64_t work_due;    /* what the work must have reached once it is done */

    size_t span_count;
    uint8_t spans[PE_SPANS * SPAN_SIZE]; /* a span's data is how many of its bytes were judged */
    GUARD(after_spans)
    struct sections sections;
    struct seen_paths seen;
};

/*@ predicate pe_can_close(struct pe s) =
        is_reader(s.sections.file) && s.span_count <= PE_SPANS &&
        (s.in_member ==> is_reader(s.member));

    predicate pe_is_open(struct pe s) =
        pe_can_close(s) && has_sections(s.sections) && is_tree(s.tree) && has_paths(s.seen); */

/* The steps of containers/archive.h. */

//@ OPEN_STEP(pe, pe_is_open); ensures pe_can_close(*pe);
bool rlg_pe_open(struct walk *walk, struct pe *pe, struct reader input);

/*@ requires APART(walk, pe) && APART(walk, member) && APART(pe, member) && pe_is_open(*pe);
    assigns ANY_STEP(walk), walk->member[..], *pe, *member;
    ensures \result ==> pe_is_open(*pe) && is_reader(member->bytes);
    ensures pe_can_close(*pe); */
bool rlg_pe_next(struct walk *walk, struct pe *pe, struct member *member);

//@ requires APART(walk, pe) && pe_can_close(*pe); assigns FINDINGS(walk), *pe;
void rlg_pe_close(struct walk *walk, struct pe *pe);

#endif
