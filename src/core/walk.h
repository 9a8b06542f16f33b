/* The state that every format's walker shares: options, limits, findings, and where it is. */
#ifndef RLG_CORE_WALK_H
#define RLG_CORE_WALK_H

#include <stdbool.h>

#include "core/codes.h"
#include "core/compiler.h"

enum {
    OPTION_SLOTS = RLG_PLAIN_CODE + 1,
    /* A PE member has three parts of 32 units, each of which may be written as %XXXX. */
    MEMBER_NAME_SIZE = 3 * (32 * 5 + 1),
    MESSAGE_SIZE = 160,
    /* The first finding of each code always has room. Their repeats share this many places. */
    REPEAT_SLOTS = 96,
};

struct options {
    uint64_t value[OPTION_SLOTS]; /* by rlg_option */
    uint8_t policy[CODE_SLOTS];   /* an rlg_policy for each code */
    const uint8_t *palette;       /* RLE-DIB's, or NULL */
    size_t palette_size;
    rlg_trace_function *trace;
    void *trace_user;
};

struct kept_finding {
    rlg_finding finding;
    char message[MESSAGE_SIZE];
    char member[MEMBER_NAME_SIZE];
};

/* How the cap on repeats is kept. */
struct tally {
    uint8_t kept[CODE_SLOTS];
    uint8_t last[CODE_SLOTS]; /* the index of the last one kept */
    uint8_t repeats;
};

struct workspace {
    uint8_t *memory; /* of any alignment */
    size_t size;
    size_t needed; /* a walker sets it, for rlg_workspace_size */
    bool intact;   /* a walker sets it when it has stored something; a new workspace clears it */
};

struct walk {
    struct options options;
    bool avx2; /* the CPU has AVX2 and BMI2, and the options allow them */
    struct workspace workspace;

    rlg_report report;
    rlg_verdict verdict; /* so far */
    uint64_t faults;     /* errors and stops so far */
    uint64_t pixel_cost; /* what RLG_MAX_TOTAL_PIXELS has counted so far */
    uint64_t work_limit;
    bool halted; /* a limit on the whole file was reached: nothing more may be walked */

    /* What a finding is stamped with. The walker keeps `row`; the rest is kept for it. */
    uint64_t row;
    bool in_image;
    rlg_image image;
    char member[MEMBER_NAME_SIZE]; /* empty outside a member */

    struct tally tally;
    struct kept_finding findings[CODE_SLOTS + REPEAT_SLOTS];
};

/* Forgets the last file, and takes the options for the next one, which has `size` bytes. */
void rlg_walk_start(struct walk *walk, const struct options *options, uint64_t size);

#endif
