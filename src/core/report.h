/* Findings and the trace. Each report_ function returns false, so that a check can return it. */
#ifndef RLG_CORE_REPORT_H
#define RLG_CORE_REPORT_H

#include "core/checked.h"
#include "core/reader.h"
#include "core/walk.h"

#ifdef __FRAMAC__
/* For contracts: what a finding changes. */
#define FINDINGS(w)                                                                                \
    w->verdict, w->reason, w->faults, w->report.findings, w->tally, w->last_kept[..],              \
        w->findings[..]
#endif

/* Any argument after `offset` may be RLG_NONE. */
COLD void rlg_add_finding(struct walk *walk, rlg_code code, uint64_t offset, uint64_t bit,
                          uint64_t length, uint64_t expected, uint64_t actual);

//@ assigns FINDINGS(walk); ensures !\result;
static inline bool report(struct walk *walk, rlg_code code, uint64_t offset)
{
    rlg_add_finding(walk, code, offset, RLG_NONE, RLG_NONE, RLG_NONE, RLG_NONE);
    return false;
}

//@ assigns FINDINGS(walk); ensures !\result;
static inline bool report_expected(struct walk *walk, rlg_code code, uint64_t offset,
                                   uint64_t expected, uint64_t actual)
{
    rlg_add_finding(walk, code, offset, RLG_NONE, RLG_NONE, expected, actual);
    return false;
}

//@ assigns FINDINGS(walk); ensures !\result;
static inline bool report_span(struct walk *walk, rlg_code code, uint64_t offset, uint64_t length)
{
    rlg_add_finding(walk, code, offset, RLG_NONE, length, RLG_NONE, RLG_NONE);
    return false;
}

/* `position` counts bits. */
//@ assigns FINDINGS(walk); ensures !\result;
static inline bool report_bit(struct walk *walk, rlg_code code, uint64_t position,
                              uint64_t expected, uint64_t actual)
{
    rlg_add_finding(walk, code, position / 8, position % 8, RLG_NONE, expected, actual);
    return false;
}

/* `detail` takes the place of the code's own in the message. It is ASCII, and may hold %e and %a.
 */
COLD bool rlg_report_with_detail(struct walk *walk, rlg_code code, uint64_t offset,
                                 uint64_t expected, uint64_t actual, const char *detail);

/* Reports a variant that is not checked, and names it: "JPEG inside". */
//@ assigns FINDINGS(walk); ensures !\result;
static inline bool report_variant(struct walk *walk, uint64_t offset, const char *variant)
{
    return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, offset, RLG_NONE, RLG_NONE,
                                  variant);
}

/* Reports what is left of `rest`, if anything is. */
//@ requires is_reader(rest); assigns FINDINGS(walk);
static inline void report_rest(struct walk *walk, rlg_code code, struct reader rest)
{
    if (remaining(&rest) > 0)
        report_span(walk, code, offset_of(&rest), remaining(&rest));
}

/* Reports what follows the last structure of a file or member, if anything does. */
//@ requires is_reader(rest); assigns FINDINGS(walk);
static inline void report_trailing(struct walk *walk, struct reader rest)
{
    report_rest(walk, rest_is_zero(&rest) ? RLG_ZERO_PADDING : RLG_TRAILING_DATA, rest);
}

/*
 * Some structures are walked a second time, or ahead of their turn. Between mute() and unmute()
 * nothing is reported, traced or counted as unchecked. Only a limit is still reported.
 */
//@ requires walk->muted < 8; assigns walk->muted; ensures walk->muted == \old(walk->muted) + 1;
static inline void mute(struct walk *walk)
{
    walk->muted++;
}

//@ requires walk->muted > 0; assigns walk->muted; ensures walk->muted == \old(walk->muted) - 1;
static inline void unmute(struct walk *walk)
{
    walk->muted--;
}

/* Counts bytes that are no part of the picture, and that are not judged. */
//@ assigns walk->report.unchecked_bytes;
static inline void count_unchecked(struct walk *walk, uint64_t size)
{
    if (walk->muted == 0)
        walk->report.unchecked_bytes = saturating_add(walk->report.unchecked_bytes, size);
}

/* A fast loop does not trace, so it must not run while this holds. */
//@ assigns \nothing; ensures \result ==> walk->options.trace != \null;
static inline bool tracing(const struct walk *walk)
{
    return walk->options.trace != NULL && walk->muted == 0;
}

COLD void rlg_add_trace(const struct walk *walk, uint64_t position, const char *text, uint64_t a,
                        uint64_t b, uint64_t c);

/* One line of --dump. Each % in `text`, three at most, takes the next of a, b and c. */
//@ assigns \nothing;
static inline void trace_bit(const struct walk *walk, uint64_t position, const char *text,
                             uint64_t a, uint64_t b, uint64_t c)
{
    if (tracing(walk))
        rlg_add_trace(walk, position, text, a, b, c);
}

//@ requires \valid(walk) && offset < 1 << 61; assigns \nothing;
static inline void trace(const struct walk *walk, uint64_t offset, const char *text, uint64_t a,
                         uint64_t b, uint64_t c)
{
    trace_bit(walk, offset * 8, text, a, b, c);
}

#endif
