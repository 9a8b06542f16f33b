#include "core/outcome.h"

#include <inttypes.h>
#include <stdio.h>

void outcome_start(struct outcome *outcome, const char *path, size_t path_size)
{
    *outcome = (struct outcome){.path = path, .path_size = path_size, .size = RLG_NONE};
}

void outcome_unreadable(struct outcome *outcome, const char *reason)
{
    (void)snprintf(outcome->text, sizeof outcome->text, "%s", reason);
    outcome->error = outcome->text;
}

void outcome_errno(struct outcome *outcome, int number)
{
    if (strerror_r(number, outcome->text, sizeof outcome->text) != 0)
        (void)snprintf(outcome->text, sizeof outcome->text, "error %d", number);
    outcome->error = outcome->text;
}

void outcome_stop(struct outcome *outcome, const struct options *options, rlg_code code,
                  uint64_t limit, uint64_t actual)
{
    const rlg_code_info *info = rlg_describe(code);
    char *text = outcome->text;
    const size_t room = sizeof outcome->text;
    if (limit == RLG_NONE)
        (void)snprintf(text, room, "%s", info->summary);
    else if (actual == RLG_NONE)
        (void)snprintf(text, room, "%s (limit %" PRIu64 ")", info->summary, limit);
    else
        (void)snprintf(text, room, "%s (%" PRIu64 "%s, limit %" PRIu64 ")", info->summary, actual,
                       code == RLG_LIMIT_BYTES ? " bytes" : "", limit);
    outcome->stop = (rlg_finding){.code = code,
                                  .severity = info->severity,
                                  .rejects = options->policy[code] == RLG_DENY,
                                  .bit = RLG_NONE,
                                  .length = RLG_NONE,
                                  .image = RLG_NONE,
                                  .row = RLG_NONE,
                                  .expected = limit,
                                  .actual = actual,
                                  .message = text};
}

const rlg_report *outcome_report(const struct outcome *outcome)
{
    static const rlg_report nothing = {.verdict = RLG_NO_VERDICT};
    return outcome->context != NULL ? rlg_get_report(outcome->context) : &nothing;
}

const rlg_finding *outcome_finding(const struct outcome *outcome, size_t index)
{
    if (index == outcome_report(outcome)->findings && outcome->stop.code != 0)
        return &outcome->stop;
    return rlg_get_finding(outcome->context, index);
}

static bool any_finding_rejects(const struct outcome *outcome)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = outcome_finding(outcome, i)) != NULL; i++) {
        if (finding->rejects)
            return true;
    }
    return false;
}

enum status outcome_status(const struct outcome *outcome)
{
    if (outcome->error != NULL)
        return STATUS_UNREADABLE;
    if (outcome->stop.code != 0)
        return any_finding_rejects(outcome) ? STATUS_INVALID : STATUS_OVER_LIMIT;
    switch (outcome_report(outcome)->verdict) {
    case RLG_VALID:
        return STATUS_VALID;
    case RLG_UNSUPPORTED:
        return STATUS_UNSUPPORTED;
    case RLG_OVER_LIMIT:
        return STATUS_OVER_LIMIT;
    default: /* also a walk that did not end: only RLG_VALID passes */
        return STATUS_INVALID;
    }
}

enum status graver_status(enum status a, enum status b)
{
    static const uint8_t gravity[STATUS_COUNT] = {
        [STATUS_VALID] = 0,        [STATUS_USAGE] = 1,      [STATUS_UNSUPPORTED] = 2,
        [STATUS_OVER_LIMIT] = 3,   [STATUS_UNREADABLE] = 4, [STATUS_INVALID] = 5,
        [STATUS_OUTPUT_FAILED] = 6};
    return gravity[a] > gravity[b] ? a : b;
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
