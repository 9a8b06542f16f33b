/* Counts a run's inputs by verdict and by code, and works out its exit status. */
#ifndef RLG_TOOLS_SUMMARY_H
#define RLG_TOOLS_SUMMARY_H

#include "text/outcome.h"

/* What a summary needs of one outcome. */
struct result {
    enum status status;
    bool skipped;
    bool known;
    struct code_set codes; /* those that were found */
};

/* All zeros is a run with no input. */
struct summary {
    enum status status;
    uint64_t inputs;
    uint64_t by_status[STATUS_COUNT]; /* without the next two */
    uint64_t skipped;
    uint64_t known; /* inputs that would fail without the baseline */
    uint64_t by_code[POLICY_SLOTS];
};

struct result result_of(const struct outcome *outcome);
void summary_add(struct summary *summary, const struct result *result);

/* Writes a line such as "trailing-data (warning): 2 files" for each code, the commonest first. */
void put_code_counts(struct buffer *out, const struct summary *summary);

/* Writes "12 files: 10 valid, 2 invalid", with no newline. */
void put_verdict_counts(struct buffer *out, const struct summary *summary);

#endif
