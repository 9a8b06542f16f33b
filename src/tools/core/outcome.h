/* What became of one input: the library's report, and what only a tool can know. */
#ifndef RLG_TOOLS_OUTCOME_H
#define RLG_TOOLS_OUTCOME_H

#include "core/options.h"

/* The exit statuses. */
enum status {
    STATUS_VALID = 0,
    STATUS_INVALID = 1,
    STATUS_USAGE = 2,
    STATUS_UNSUPPORTED = 3,
    STATUS_OVER_LIMIT = 4,
    STATUS_UNREADABLE = 5,
    STATUS_OUTPUT_FAILED = 6,
    STATUS_COUNT
};

enum {
    SHA256_SIZE = 32
};

struct outcome {
    const char *path;
    size_t path_size;
    uint64_t size;              /* or RLG_NONE */
    const char *data;           /* the `size` bytes that were checked, or NULL */
    const rlg_context *context; /* NULL if the library never saw them */
    const char *error;          /* why the input is unreadable, or NULL */
    rlg_finding stop;           /* the tool's own finding, unless its code is 0 */
    const char *comments;       /* strings that each end in 0 */
    size_t comments_size;
    bool skipped;
    bool has_sha256;
    uint8_t sha256[SHA256_SIZE];
    char text[160]; /* holds `error` or the message of `stop` */
};

void outcome_start(struct outcome *outcome, const char *path, size_t path_size);
void outcome_unreadable(struct outcome *outcome, const char *reason);
void outcome_errno(struct outcome *outcome, int number);
/* Adds a stop of the over-limit kind. `limit` and `actual` may be RLG_NONE. */
void outcome_stop(struct outcome *outcome, const struct options *options, rlg_code code,
                  uint64_t limit, uint64_t actual);

enum status outcome_status(const struct outcome *outcome);
const rlg_report *outcome_report(const struct outcome *outcome);
/* The library's findings, then the tool's; NULL past the last. */
const rlg_finding *outcome_finding(const struct outcome *outcome, size_t index);

/* The one that wins when both apply. */
enum status graver_status(enum status a, enum status b);
const char *status_name(enum status status);
const char *severity_name(rlg_severity severity);

#endif
