/* The finding table, as the library sees it. */
#ifndef RLG_CORE_CODES_H
#define RLG_CORE_CODES_H

#include "rleguard/rleguard.h"

/* CODE_SLOTS is the size of an array that codes index. */
enum {
    SLOT_OF_NO_CODE,
#define RLG_CODE(number, id, ...) SLOT_OF_##id,
#include "rleguard/codes.def"
#undef RLG_CODE
    CODE_SLOTS
};

struct code {
    rlg_code_info info;
    rlg_verdict verdict; /* what it calls for, policy aside */
    const char *detail;
};

/* `code` must be in the table. */
const struct code *rlg_code_row(rlg_code code);

#endif
