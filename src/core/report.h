/* Findings and the trace. Each report_ function returns false, so that a check can return it. */
#ifndef RLG_CORE_REPORT_H
#define RLG_CORE_REPORT_H

#include "core/checked.h"
#include "core/map.h"
#include "rleguard/clean.h"

#ifdef __FRAMAC__
/* For contracts: what reporting changes. */
#define FINDINGS(w)                                                                                \
    w->verdict, w->reason, w->faults, w->report.findings, w->report.unchecked_bytes, w->tally,     \
        w->muted, w->row, w->last_kept[..], w->findings[..]
#endif

/* Any argument after `offset` may be RLG_NONE. */
//@ requires \valid(walk) && is_code(code); assigns FINDINGS(walk);
COLD void rlg_add_finding(struct walk *walk, rlg_code code, uint64_t offset, uint64_t bit,
                          uint64_t length, uint64_t expected, uint64_t actual);

//@ requires is_code(code); assigns FINDINGS(walk); ensures !\result;
static inline bool report(struct walk *walk, rlg_code code, uint64_t offset)
{
    rlg_add_finding(walk, code, offset, RLG_NONE, RLG_NONE, RLG_NONE, RLG_NONE);
    return false;
}

//@ requires is_code(code); assigns FINDINGS(walk); ensures !\result;
static inline bool report_expected(struct walk *walk, rlg_code code, uint64_t offset,
                                   uint64_t expected, uint64_t actual)
{
    rlg_add_finding(walk, code, offset, RLG_NONE, RLG_NONE, expected, actual);
    return false;
}

//@ requires is_code(code); assigns FINDINGS(walk); ensures !\result;
static inline bool report_span(struct walk *walk, rlg_code code, uint64_t offset, uint64_t length)
{
    rlg_add_finding(walk, code, offset, RLG_NONE, length, RLG_NONE, RLG_NONE);
    return false;
}

/* `position` counts bits. */
//@ requires is_code(code); assigns FINDINGS(walk); ensures !\result;
static inline bool report_bit(struct walk *walk, rlg_code code, uint64_t position,
                              uint64_t expected, uint64_t actual)
{
    rlg_add_finding(walk, code, position / 8, position % 8, RLG_NONE, expected, actual);
    return false;
}

/* `detail` takes the place of the code's own in the message. It is ASCII, and may hold %e and %a.
 */
/*@ requires \valid(walk) && is_code(code) && is_string(detail);
    assigns FINDINGS(walk);
    ensures !\result; */
COLD bool rlg_report_with_detail(struct walk *walk, rlg_code code, uint64_t offset,
                                 uint64_t expected, uint64_t actual, struct string detail);

/* Reports a variant that is not checked, and names it: "JPEG inside". */
//@ requires is_string(variant); assigns FINDINGS(walk); ensures !\result;
static inline bool report_variant(struct walk *walk, uint64_t offset, struct string variant)
{
    return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, offset, RLG_NONE, RLG_NONE,
                                  variant);
}

/* Reports what is left of `rest`, if anything is, and marks it on the map as that part. */
//@ requires is_code(code) && is_reader(rest); assigns FINDINGS(walk);
static inline void report_part(struct walk *walk, rlg_code code, enum part part, struct reader rest)
{
    if (remaining(&rest) > 0) {
        report_span(walk, code, offset_of(&rest), remaining(&rest));
        map_rest(walk, part, rest);
    }
}

/* The same, for bytes that no structure uses. `code` is a warning. */
//@ requires is_code(code) && is_reader(rest); assigns FINDINGS(walk);
static inline void report_rest(struct walk *walk, rlg_code code, struct reader rest)
{
    report_part(walk, code, PART_UNUSED, rest);
}

/* Reports what follows the last structure of a file or member, if anything does. */
//@ requires is_reader(rest); assigns FINDINGS(walk);
static inline void report_trailing(struct walk *walk, struct reader rest)
{
    if (rest_is_zero(&rest))
        report_part(walk, RLG_ZERO_PADDING, PART_PADDING, rest);
    else
        report_part(walk, RLG_TRAILING_DATA, PART_TRAILING, rest);
}

/*
 * Some structures are walked a second time, or ahead of their turn. Between mute() and unmute()
 * nothing is reported, traced, mapped or counted as unchecked. Only a limit is still reported. Such
 * spans may nest, so mute() returns the state that unmute() is to put back.
 */
//@ assigns walk->muted;
static inline MUST_USE bool mute(struct walk *walk)
{
    const bool was_muted = walk->muted;
    walk->muted = true;
    return was_muted;
}

//@ assigns walk->muted;
static inline void unmute(struct walk *walk, bool was_muted)
{
    walk->muted = was_muted;
}

/* Findings carry this name until walk->member is emptied. */
//@ requires \valid(walk) && \valid_read(name); assigns walk->member[..];
void rlg_name_member(struct walk *walk, const struct text *name);

/*
 * Counts `size` bytes that are no part of the picture, and that are not judged. The first is at
 * `offset`. The others may lie anywhere, so the caller must put them on the map.
 */
//@ requires 0 <= kind < UNCHECKED_KINDS; assigns walk->report.unchecked_bytes, walk->tally;
static inline void count_scattered(struct walk *walk, enum part kind, uint64_t offset,
                                   uint64_t size)
{
    if (walk->muted)
        return;
    if (walk->tally.unchecked[kind].size == 0)
        walk->tally.unchecked[kind].offset = offset;
    walk->tally.unchecked[kind].size = saturating_add(walk->tally.unchecked[kind].size, size);
    walk->report.unchecked_bytes = saturating_add(walk->report.unchecked_bytes, size);
}

/* The same for bytes that lie together. This puts them on the map. */
//@ requires 0 <= kind < UNCHECKED_KINDS; assigns walk->report.unchecked_bytes, walk->tally;
static inline void count_unchecked(struct walk *walk, enum part kind, uint64_t offset,
                                   uint64_t size)
{
    count_scattered(walk, kind, offset, size);
    map_span(walk, kind, offset, size);
}

/* Notes something in the file that a clean copy lacks. Findings such as trailing-data do so too. */
//@ assigns walk->tally.losses;
static inline void note_loss(struct walk *walk, rlg_loss loss)
{
    if (!walk->muted)
        walk->tally.losses |= (uint32_t)loss;
}

/* A fast loop does not trace, so it must not run while this holds. */
//@ assigns \nothing; ensures \result ==> walk->options.trace != \null;
static inline bool tracing(const struct walk *walk)
{
    return walk->options.trace != NULL && !walk->muted;
}

//@ requires \valid_read(walk) && walk->options.trace != \null && is_string(text); assigns \nothing;
COLD void rlg_add_trace(const struct walk *walk, uint64_t offset, unsigned bit, struct string text,
                        uint64_t a, uint64_t b, uint64_t c);

/* One line of --dump. Each % in `text`, three at most, takes the next of a, b and c. */
//@ requires is_string(text); assigns \nothing;
static inline void trace_bit(const struct walk *walk, uint64_t offset, unsigned bit,
                             struct string text, uint64_t a, uint64_t b, uint64_t c)
{
    if (tracing(walk))
        rlg_add_trace(walk, offset, bit, text, a, b, c);
}

//@ requires \valid(walk) && is_string(text); assigns \nothing;
static inline void trace(const struct walk *walk, uint64_t offset, struct string text, uint64_t a,
                         uint64_t b, uint64_t c)
{
    trace_bit(walk, offset, 0, text, a, b, c);
}

#endif
