/* The state that every format's walker shares: options, limits, findings, and where it is. */
#ifndef RLG_CORE_WALK_H
#define RLG_CORE_WALK_H

#include <stdbool.h>

#include "core/compiler.h"
#include "core/options.h"
#include "core/parts.h"
#include "core/text.h"

enum {
    MEMBER_NAME_SIZE = TEXT_SIZE,
    MESSAGE_SIZE = 160,
    /* The first finding of each code always has room. Their repeats share this many places. */
    REPEAT_SLOTS = 96,
    FINDING_SLOTS = CODE_SLOTS + REPEAT_SLOTS,
    PROGRESS_INTERVAL = 1 << 20, /* pixels */
};

/* RLG_PIXELS_BY_SIZE. */
enum {
    FREE_PIXELS = 1 << 24,
    PIXELS_FOR_A_BYTE = 256,
};
#define MOST_PIXELS_BY_SIZE (UINT64_C(1) << 32)

struct kept_finding {
    rlg_finding finding;
    char message[MESSAGE_SIZE];
    char member[MEMBER_NAME_SIZE];
};

struct unchecked {
    uint64_t size;
    uint64_t offset; /* of the first of these bytes that was counted */
};

/* The last region of the map, which the next may still join. Its length is 0 if there is none. */
struct waiting_region {
    uint64_t offset;
    uint64_t length;
    uint64_t image;
    enum part part;
    bool in_member;
};

/* What the walk has added up so far. */
struct tally {
    uint8_t kept[CODE_SLOTS]; /* how many of each code, so that repeats can be capped */
    uint8_t repeats;
    uint32_t losses; /* the rlg_loss bits of what a clean copy would lack; they are never capped */
    struct unchecked unchecked[UNCHECKED_KINDS];
    struct waiting_region region;
    uint64_t progress_due; /* the pixels left until the progress function is called */
    bool cancelled;        /* by that function; progress_due then stays 0 */
};

struct workspace {
    uint8_t *memory; /* of any alignment */
    size_t size;
    size_t needed; /* a walker sets it, for rlg_workspace_size */
    bool intact;   /* a walker sets it when it has stored something; a new workspace clears it */
};

/*@ predicate is_workspace(struct workspace w) =
        w.size < SIZE_MAX && \valid(w.memory + (0 .. w.size - 1));

    predicate same_workspace(struct workspace a, struct workspace b) =
        a.memory == b.memory && a.size == b.size; */

struct walk {
    struct workspace workspace;

    /* Everything from here up to `image` is reset for each file. */
    struct options options;
    bool avx2; /* vector code may run in this step; the API sets it */
    rlg_report report;
    rlg_verdict verdict; /* so far */
    rlg_code reason;     /* the code of the first finding that called for that verdict, or 0 */
    uint64_t faults;     /* errors and stops so far */
    uint64_t pixel_cost; /* what RLG_MAX_TOTAL_PIXELS has counted so far */
    uint64_t pixel_limit;
    uint64_t work_limit;
    bool halted; /* a limit on the whole file was reached: nothing more may be walked */
    bool muted;  /* see mute() */
    struct tally tally;

    /* A finding is stamped with these. The walker keeps `row`, and the API the others. */
    uint64_t row;
    bool in_image;
    rlg_image image;
    char member[MEMBER_NAME_SIZE]; /* empty outside a member */

    /* These are never reset: the report and the tally say which entries are in use. */
    uint16_t last_kept[CODE_SLOTS]; /* for each code, the index of its last finding */
    struct kept_finding findings[FINDING_SLOTS];
};

/* Forgets the last file, and takes the options for the next one, which has `size` bytes. */
/*@ requires \valid(walk) && \valid_read(options) && \separated(walk, options);
    assigns *walk;
    ensures walk->options.palette == options->palette;
    ensures walk->options.palette_size == options->palette_size;
    ensures walk->options.value[RLG_PLAIN_CODE] == options->value[RLG_PLAIN_CODE];
    ensures walk->options.value[RLG_VECTOR_CHECKS] == options->value[RLG_VECTOR_CHECKS];
    ensures same_workspace(\old(walk->workspace), walk->workspace); */
void rlg_walk_start(struct walk *walk, const struct options *options, uint64_t size);

#endif
