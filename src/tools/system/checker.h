/* One thread's library context, with the memory that it reuses from input to input. */
#ifndef RLG_TOOLS_CHECKER_H
#define RLG_TOOLS_CHECKER_H

#include "system/session.h"

enum {
    KEPT_BYTES = 48 * 1024 * 1024 /* a buffer that grew beyond this is not kept for reuse */
};

struct checker {
    const struct options *options;
    bool has_landlock;
    void *memory;
    rlg_context *context;
    struct buffer input;
    struct buffer workspace;
    struct outcome outcome;
};

/* False if there is no memory; there is then nothing to free. */
bool checker_init(struct checker *checker, const struct session *session);
void checker_free(struct checker *checker);

uint64_t checker_limit(const struct checker *checker, rlg_option limit);

/* Records in the outcome that its path could not be opened, with this errno. */
void checker_cannot_open(struct checker *checker, int error);

/* If one of these fails, the outcome says why. checker_read is as read_input. */
bool checker_read(struct checker *checker, int fd, bool streams);
bool checker_open(struct checker *checker);
bool checker_lend_workspace(struct checker *checker, size_t needed);
/* reserve_bulk, with out-of-memory as a finding. */
bool checker_reserve(struct checker *checker, struct buffer *buffer, uint64_t more);

/* The input is done with. */
void checker_rest(struct checker *checker);

#endif
