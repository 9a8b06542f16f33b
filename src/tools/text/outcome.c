#include "text/outcome.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    KEPT_BYTES = 64 * 1024,   /* a larger buffer is not kept for the next input */
    MAX_COMMENT_BYTES = 4096, /* for all the comments in one file together */
};

static struct buffer emptied(struct buffer buffer)
{
    buffer_reset(&buffer, KEPT_BYTES);
    return buffer;
}

void outcome_start(struct outcome *outcome, const char *path, size_t path_size)
{
    map_free(&outcome->map);
    *outcome = (struct outcome){.size = RLG_NONE,
                                .path = emptied(outcome->path),
                                .findings = emptied(outcome->findings),
                                .finding_strings = emptied(outcome->finding_strings),
                                .comments = emptied(outcome->comments),
                                .failure_message = emptied(outcome->failure_message),
                                .outputs = emptied(outcome->outputs),
                                .output_paths = emptied(outcome->output_paths)};
    put_bytes(&outcome->path, path, path_size);
}

void outcome_free(struct outcome *outcome)
{
    buffer_free(&outcome->path);
    buffer_free(&outcome->findings);
    buffer_free(&outcome->finding_strings);
    buffer_free(&outcome->comments);
    map_free(&outcome->map);
    buffer_free(&outcome->failure_message);
    buffer_free(&outcome->outputs);
    buffer_free(&outcome->output_paths);
}

void outcome_unreadable(struct outcome *outcome, const char *reason)
{
    (void)snprintf(outcome->read_error, sizeof outcome->read_error, "%s", reason);
    outcome->is_unreadable = true;
}

void outcome_errno(struct outcome *outcome, int number)
{
    if (strerror_r(number, outcome->read_error, sizeof outcome->read_error) != 0)
        (void)snprintf(outcome->read_error, sizeof outcome->read_error, "error %d", number);
    outcome->is_unreadable = true;
}

void outcome_add_stop(struct outcome *outcome, const struct options *options, rlg_code code,
                      uint64_t limit, uint64_t actual)
{
    const rlg_code_info *info = rlg_describe(code);
    char *text = outcome->stop_message;
    const size_t room = sizeof outcome->stop_message;
    if (limit == RLG_NONE)
        (void)snprintf(text, room, "%s", info->summary);
    else if (actual == RLG_NONE)
        (void)snprintf(text, room, "%s (limit %" PRIu64 ")", info->summary, limit);
    else
        (void)snprintf(text, room, "%s (%" PRIu64 "%s, limit %" PRIu64 ")", info->summary, actual,
                       code == RLG_LIMIT_BYTES ? " bytes" : "", limit);
    outcome->stop.details = (rlg_finding){.code = code,
                                          .severity = info->severity,
                                          .rejects = options->policy[code] == RLG_DENY,
                                          .bit = RLG_NONE,
                                          .length = RLG_NONE,
                                          .image = RLG_NONE,
                                          .row = RLG_NONE,
                                          .expected = limit,
                                          .actual = actual};
    outcome->stop_outranks_faults = options->salvage && !outcome->stop.details.rejects;
}

static size_t string_size(const char *string)
{
    return string != NULL ? strlen(string) + 1 : 0;
}

/* The room must be reserved already, so that the earlier copies do not move. */
static const char *copy_string(struct buffer *strings, const char *string)
{
    if (string == NULL)
        return NULL;
    const char *copy = strings->data + strings->size;
    put_bytes(strings, string, string_size(string));
    return copy;
}

static void copy_nearby_bytes(struct finding *finding, const char *input, uint64_t size)
{
    const uint64_t row = finding->details.offset - finding->details.offset % HEX_ROW_BYTES;
    for (size_t i = row > 0 ? 0 : HEX_ROW_BYTES; i < sizeof finding->nearby; i++) {
        const uint64_t at = row + i - HEX_ROW_BYTES;
        finding->nearby[i] = at < size ? (uint8_t)input[at] : 0;
    }
}

bool outcome_copy_report(struct outcome *outcome, const rlg_context *context, const char *input)
{
    outcome->report = *rlg_get_report(context);
    outcome->findings.size = 0;
    outcome->finding_strings.size = 0;
    outcome->has_nearby_bytes = true;
    copy_nearby_bytes(&outcome->stop, input, outcome->size);

    const size_t count = outcome->report.findings;
    size_t string_bytes = 0;
    for (size_t i = 0; i < count; i++) {
        const rlg_finding *original = rlg_get_finding(context, i);
        string_bytes += string_size(original->member) + string_size(original->message);
    }
    if (!buffer_reserve(&outcome->findings, (uint64_t)count * sizeof(struct finding)) ||
        !buffer_reserve(&outcome->finding_strings, string_bytes))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct finding copy = {.details = *rlg_get_finding(context, i)};
        copy.details.member = copy_string(&outcome->finding_strings, copy.details.member);
        copy.details.message = copy_string(&outcome->finding_strings, copy.details.message);
        copy_nearby_bytes(&copy, input, outcome->size);
        put_bytes(&outcome->findings, &copy, sizeof copy);
    }
    return true;
}

void outcome_add_comments(struct outcome *outcome, const rlg_image *image)
{
    struct buffer *comments = &outcome->comments;
    if (image->comments_size == 0 || comments->size >= MAX_COMMENT_BYTES)
        return;
    const size_t room = MAX_COMMENT_BYTES - comments->size;
    const size_t size = image->comments_size < room ? image->comments_size : room;
    put_bytes(comments, image->comments, size);
    if (image->comments[size - 1] != '\0')
        put_char(comments, '\0');
}

void outcome_add_output(struct outcome *outcome, const char *path, struct output output)
{
    output.path = outcome->output_paths.size;
    put_bytes(&outcome->output_paths, path, string_size(path));
    put_bytes(&outcome->outputs, &output, sizeof output);
}

bool outcome_finding(const struct outcome *outcome, size_t index, struct finding *finding)
{
    const size_t count = outcome->findings.size / sizeof *finding;
    if (index < count) {
        *finding = ((const struct finding *)outcome->findings.data)[index];
        return true;
    }
    if (index > count || outcome->stop.details.code == 0)
        return false;
    *finding = outcome->stop;
    finding->details.message = outcome->stop_message;
    return true;
}

struct code_set outcome_codes(const struct outcome *outcome)
{
    struct code_set set = {0};
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++)
        set.bits[finding.details.code / 8] |= (uint8_t)(1U << finding.details.code % 8);
    return set;
}

static bool any_finding_rejects(const struct outcome *outcome)
{
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++) {
        if (finding.details.rejects)
            return true;
    }
    return outcome->report.verdict == RLG_INVALID;
}

enum status outcome_verdict(const struct outcome *outcome)
{
    if (outcome->is_unreadable)
        return STATUS_UNREADABLE;
    if (outcome->stop.details.code != 0)
        return !outcome->stop_outranks_faults && any_finding_rejects(outcome) ? STATUS_INVALID
                                                                              : STATUS_OVER_LIMIT;
    if (outcome->is_png && outcome->report.verdict != RLG_VALID)
        return outcome->failure;
    switch (outcome->report.verdict) {
    case RLG_VALID:
        return STATUS_VALID;
    case RLG_UNSUPPORTED:
        return STATUS_UNSUPPORTED;
    case RLG_OVER_LIMIT:
        return STATUS_OVER_LIMIT;
    default: /* This includes a walk that did not end: only RLG_VALID passes. */
        return STATUS_INVALID;
    }
}

enum status outcome_exit_status(const struct outcome *outcome)
{
    return worse_status(outcome_verdict(outcome), outcome->failure);
}

enum status worse_status(enum status a, enum status b)
{
    static const uint8_t rank[STATUS_COUNT] = {
        [STATUS_VALID] = 0,        [STATUS_USAGE] = 1,      [STATUS_UNSUPPORTED] = 2,
        [STATUS_OVER_LIMIT] = 3,   [STATUS_UNREADABLE] = 4, [STATUS_INVALID] = 5,
        [STATUS_OUTPUT_FAILED] = 6};
    return rank[a] > rank[b] ? a : b;
}

const char *status_name(enum status status)
{
    static const char *const names[STATUS_COUNT] = {
        "valid", "invalid", "refused", "unsupported", "over-limit", "unreadable", "not written"};
    return names[status];
}

const char *severity_name(rlg_severity severity)
{
    static const char *const names[] = {NULL, "error", "stop", "warning", "note"};
    return names[severity];
}
