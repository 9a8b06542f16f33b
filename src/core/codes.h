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
    /* The two parts of a message. They are arrays, so that their bounds show in their type. */
    char summary[80];
    char detail[48];
};

#ifdef __FRAMAC__
/* For contracts. As a macro, it needs no prover where the code is a constant. */
#define is_code(code) (0 <= (code) < CODE_SLOTS)
#endif

//@ requires is_code(code); assigns \nothing; ensures \valid_read(\result);
const struct code *rlg_code_row(rlg_code code);

#endif
