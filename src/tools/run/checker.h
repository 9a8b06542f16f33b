/* One thread's library context, with the memory that it reuses from input to input. */
#ifndef RLG_TOOLS_CHECKER_H
#define RLG_TOOLS_CHECKER_H

#include "run/session.h"

enum {
    KEPT_BYTES = 48 * 1024 * 1024 /* a buffer that grew beyond this is not kept for reuse */
};

struct checker {
    const struct options *options;
    void *memory;
    rlg_context *context;
    bool is_open; /* the context has seen the current input, and the outcome is not settled */
    struct buffer input;
    struct buffer workspace;
    struct outcome outcome;
};

/* What an input needs of each limit, if the library does not read it. */
struct demand {
    uint64_t images;
    uint64_t pixels; /* in one image */
    uint64_t side;
    uint64_t total_pixels;
    uint64_t work;
};

/* Returns false if there is no memory; there is then nothing to free. */
bool checker_init(struct checker *checker, const struct session *session);
void checker_free(struct checker *checker);

/* When one of these returns false, the outcome says why. */
bool checker_read(struct checker *checker, int fd, bool allow_streams);
bool checker_reserve_input(struct checker *checker, uint64_t size);
bool checker_open(struct checker *checker);
bool checker_validate(struct checker *checker); /* a walk, which collects comments and any map */
bool checker_reserve_workspace(struct checker *checker, size_t needed);
bool checker_reserve(struct checker *checker, struct buffer *buffer, uint64_t more);
bool checker_within_limits(struct checker *checker, struct demand demand);

/*
 * Fixes the input into an empty buffer, once the outcome is settled. Returns true if the result is
 * valid, and the context then has its report. The buffer's `failed` tells of a lack of memory.
 */
bool checker_fix(struct checker *checker, struct buffer *fixed);

/* Tells whether --fix would make an invalid input valid. The outcome must be up to date. */
bool checker_is_fixable(struct checker *checker);

/* Records in the outcome that memory has run out, and returns false. */
bool checker_out_of_memory(struct checker *checker);

/* Brings the outcome up to date with what the library has found so far. */
void checker_update_outcome(struct checker *checker);

/* The same, for the last time: what the library finds in later passes is not reported. */
void checker_settle_outcome(struct checker *checker);

/* Prepares for the next input, and frees the buffers that have grown too large to keep. */
void checker_reset(struct checker *checker);

#endif
