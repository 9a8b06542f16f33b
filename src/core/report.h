/* Findings and the trace. Each report_ function returns false, so that a check can return it. */
#ifndef RLG_CORE_REPORT_H
#define RLG_CORE_REPORT_H

#include "core/walk.h"

#ifdef __FRAMAC__
/* For contracts: what a finding changes. */
#define FINDINGS(w) w->verdict, w->faults, w->report.findings, w->tally, w->findings[..]
#endif

/* Any argument after `offset` may be RLG_NONE, unless the code's detail prints it. */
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

/* A fast loop does not trace, so it must not run while this holds. */
//@ assigns \nothing; ensures \result <==> walk->options.trace != \null;
static inline bool tracing(const struct walk *walk)
{
    return walk->options.trace != NULL;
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
