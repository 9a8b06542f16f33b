/*
 * The result for one input: a copy of the library's report, and what only a tool can know. It owns
 * all its data, so it stays valid after the context and the input's bytes have been reused.
 */
#ifndef RLG_TOOLS_OUTCOME_H
#define RLG_TOOLS_OUTCOME_H

#include "text/map.h"
#include "text/options.h"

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
    SHA256_SIZE = 32,
    HEX_ROW_BYTES = 16,
    MESSAGE_BYTES = 160,
};

struct finding {
    rlg_finding details; /* its strings belong to the outcome */
    /* For a hex dump: the row of the input that has the offset, between its two neighbours. */
    uint8_t nearby[3 * HEX_ROW_BYTES];
};

/* All zeros is an empty set. */
struct code_set {
    uint8_t bits[POLICY_SLOTS / 8 + 1];
};

static inline bool has_code(const struct code_set *set, unsigned code)
{
    return set->bits[code / 8] >> code % 8 & 1;
}

/* The options with which a picture of RLE-DIB can be encoded again. */
struct slicing {
    bool is_known;
    bool has_hint; /* every tile has it */
    uint32_t dpi;
    uint32_t slices[4]; /* left, top, right, bottom */
};

/* A file that rle-convert wrote. */
struct output {
    size_t path;    /* the offset of its path in the outcome's `output_paths` */
    uint32_t width; /* 0 if the file is not one picture */
    uint32_t height;
    size_t size;
    struct slicing slicing;
    bool is_extracted;
    uint64_t offset; /* of its bytes in the input, if it is extracted */
};

/* All zeros is ready for outcome_start. */
struct outcome {
    struct buffer path;
    uint64_t size; /* or RLG_NONE */
    bool has_sha256;
    uint8_t sha256[SHA256_SIZE];

    bool is_unreadable;
    char read_error[MESSAGE_BYTES];

    /* The library's part. The report is all zeros if the library never saw the input. */
    rlg_report report;
    struct buffer findings; /* an array of struct finding */
    struct buffer finding_strings;
    bool has_nearby_bytes;
    struct buffer comments; /* strings that each end in 0 */
    struct map map;         /* it is reported if it is finished */

    /* The tool's own finding, unless its code is 0. */
    struct finding stop;
    char stop_message[MESSAGE_BYTES];
    bool stop_outranks_faults; /* as a limit does in the library, when salvaging */
    bool skipped;
    bool known;      /* the baseline has these bytes with this verdict */
    bool is_fixable; /* it is invalid, and --fix would make it valid */

    /* rle-convert's part. */
    bool is_png;         /* libpng reads it, and the tool fills in the report */
    enum status failure; /* why it was not converted, apart from findings; or STATUS_VALID */
    struct buffer failure_message;
    struct buffer outputs; /* an array of struct output */
    struct buffer output_paths;
    uint32_t dropped;      /* the rlg_loss bits of its clean copy */
    struct code_set fixed; /* the findings that --fix has removed */
};

/* Forgets the last input, and keeps its memory for this one. */
void outcome_start(struct outcome *outcome, const char *path, size_t path_size);
void outcome_free(struct outcome *outcome);

void outcome_unreadable(struct outcome *outcome, const char *reason);
void outcome_errno(struct outcome *outcome, int number);

/* Sets the tool's own finding, which is about a limit. `limit` and `actual` may be RLG_NONE. */
void outcome_add_stop(struct outcome *outcome, const struct options *options, rlg_code code,
                      uint64_t limit, uint64_t actual);

/*
 * Copies the context's report and findings, in place of any earlier ones. `input` has the outcome's
 * `size` bytes. Returns false if there is no memory for the findings.
 */
bool outcome_copy_report(struct outcome *outcome, const rlg_context *context, const char *input);

void outcome_add_comments(struct outcome *outcome, const rlg_image *image);
void outcome_add_output(struct outcome *outcome, const char *path, struct output output);

/* Gives the library's findings, then the tool's. Returns false past the last. */
bool outcome_finding(const struct outcome *outcome, size_t index, struct finding *finding);

struct code_set outcome_codes(const struct outcome *outcome);

/* The verdict is about the input alone. The exit status also counts a failure to convert it. */
enum status outcome_verdict(const struct outcome *outcome);
enum status outcome_exit_status(const struct outcome *outcome);

/* Returns the status that wins when both apply. */
enum status worse_status(enum status a, enum status b);
const char *status_name(enum status status);
const char *severity_name(rlg_severity severity);

#endif
