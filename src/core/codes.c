#include "core/codes.h"

#define SEVERITY_ERROR RLG_SEVERITY_ERROR
#define SEVERITY_UNSUPPORTED RLG_SEVERITY_STOP
#define SEVERITY_OVER_LIMIT RLG_SEVERITY_STOP
#define SEVERITY_WARNING RLG_SEVERITY_WARNING
#define SEVERITY_NOTE RLG_SEVERITY_NOTE

#define VERDICT_ERROR RLG_INVALID
#define VERDICT_UNSUPPORTED RLG_UNSUPPORTED
#define VERDICT_OVER_LIMIT RLG_OVER_LIMIT
#define VERDICT_WARNING RLG_VALID
#define VERDICT_NOTE RLG_VALID

static const struct code table[CODE_SLOTS] = {
#define RLG_CODE(number, id, name, kind, clause, summary, detail, points_at, explanation)          \
    [number] = {{RLG_##id, SEVERITY_##kind, name, clause, summary, points_at, explanation},        \
                VERDICT_##kind,                                                                    \
                summary,                                                                           \
                detail},
#include "rleguard/codes.def"
#undef RLG_CODE
};

const struct code *rlg_code_row(rlg_code code)
{
    return &table[code];
}

const rlg_code_info *rlg_describe(rlg_code code)
{
    return code > 0 && (unsigned)code < CODE_SLOTS ? &table[code].info : NULL;
}
