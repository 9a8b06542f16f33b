/* The verdict that a sample's flaw calls for, by the table of codes. */
#ifndef RLG_TESTKIT_VERDICT_H
#define RLG_TESTKIT_VERDICT_H

#include "sample.h"

/* With the default limits and policy. */
static inline rlg_verdict verdict_of_flaw(rlg_code flaw)
{
    if (flaw == RLG_UNSUPPORTED_VARIANT || flaw == RLG_NO_PICTURES)
        return RLG_UNSUPPORTED;
    if (flaw == NO_FLAW || rlg_describe(flaw)->severity >= RLG_SEVERITY_WARNING)
        return RLG_VALID;
    return rlg_describe(flaw)->severity == RLG_SEVERITY_ERROR ? RLG_INVALID : RLG_OVER_LIMIT;
}

#endif
