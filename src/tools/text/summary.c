#include "text/summary.h"

struct result result_of(const struct outcome *outcome)
{
    return (struct result){.status = outcome_exit_status(outcome),
                           .skipped = outcome->skipped,
                           .known = outcome->known,
                           .codes = outcome_codes(outcome)};
}

void summary_add(struct summary *summary, const struct result *result)
{
    summary->inputs++;
    for (size_t byte = 0; byte < sizeof result->codes.bits; byte++) {
        size_t code = 8 * byte;
        for (unsigned bits = result->codes.bits[byte]; bits != 0; bits >>= 1)
            summary->by_code[code++] += bits & 1;
    }
    if (result->skipped) {
        summary->skipped++;
    } else if (result->known && result->status != STATUS_VALID) {
        summary->known++;
    } else {
        summary->by_status[result->status]++;
        summary->status = worse_status(summary->status, result->status);
    }
}

void put_code_counts(struct buffer *out, const struct summary *summary)
{
    uint64_t left[POLICY_SLOTS];
    memcpy(left, summary->by_code, sizeof left);
    for (;;) {
        unsigned commonest = 1;
        for (unsigned code = 2; code < POLICY_SLOTS; code++)
            commonest = left[code] > left[commonest] ? code : commonest;
        if (left[commonest] == 0)
            return;
        const rlg_code_info *info = rlg_describe(commonest);
        put_format(out, "%s (%s): ", info->name, severity_name(info->severity));
        put_count(out, left[commonest], "file");
        put_char(out, '\n');
        left[commonest] = 0;
    }
}

static void put_share(struct buffer *out, const char **separator, uint64_t count, const char *name)
{
    if (count == 0)
        return;
    put_string(out, *separator);
    put_number(out, count);
    put_format(out, " %s", name);
    *separator = ", ";
}

void put_verdict_counts(struct buffer *out, const struct summary *summary)
{
    const char *separator = ": ";
    put_count(out, summary->inputs, "file");
    for (unsigned status = 0; status < STATUS_COUNT; status++)
        put_share(out, &separator, summary->by_status[status], status_name(status));
    put_share(out, &separator, summary->known, "known");
    put_share(out, &separator, summary->skipped, "skipped");
}
