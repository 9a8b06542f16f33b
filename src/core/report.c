#include "core/report.h"

#include "core/text.h"

static rlg_policy policy_for(const struct options *options, rlg_code code)
{
    /* A program that denies trailing-data relies on it to refuse trailing zeros too. */
    if (code == RLG_ZERO_PADDING && options->policy[code] == RLG_BY_SEVERITY)
        return options->policy[RLG_TRAILING_DATA];
    return options->policy[code];
}

/* The verdict that a finding calls for, under the policy. */
static rlg_verdict judge(const struct options *options, const struct code *row)
{
    const rlg_policy policy = policy_for(options, row->info.code);
    if (policy == RLG_DENY)
        return RLG_INVALID;
    if (row->info.severity == RLG_SEVERITY_WARNING && options->value[RLG_STRICT] &&
        policy != RLG_ALLOW)
        return RLG_INVALID;
    return row->verdict;
}

static bool is_graver(rlg_verdict a, rlg_verdict b)
{
    static const uint8_t gravity[] = {
        [RLG_VALID] = 0, [RLG_UNSUPPORTED] = 1, [RLG_OVER_LIMIT] = 2, [RLG_INVALID] = 3};
    return gravity[a] > gravity[b];
}

/* A place for one more finding of `code`, or NULL if it is only counted. */
static struct kept_finding *find_room(struct walk *walk, rlg_code code)
{
    struct tally *tally = &walk->tally;
    if (tally->kept[code] > 0) {
        if (tally->kept[code] == RLG_MAX_REPEATS || tally->repeats == REPEAT_SLOTS) {
            walk->findings[walk->last_kept[code]].finding.omitted++;
            return NULL;
        }
        tally->repeats++;
    }
    tally->kept[code]++;
    walk->last_kept[code] = (uint16_t)walk->report.findings;
    return &walk->findings[walk->report.findings++];
}

static uint64_t field_named(const rlg_finding *finding, char letter)
{
    if (letter == 'e')
        return finding->expected;
    return letter == 'a' ? finding->actual : finding->length;
}

/* Whether the finding has every number that the template asks for. */
static bool has_fields(const rlg_finding *finding, const char *template)
{
    for (const char *c = template; *c != '\0'; c++) {
        if (*c == '%' && field_named(finding, *++c) == RLG_NONE)
            return false;
    }
    return true;
}

/* The message is the summary, and then the detail in brackets. */
static void write_message(struct kept_finding *kept, const char *summary, const char *detail)
{
    struct text text = rlg_text_start(kept->message, sizeof kept->message);
    rlg_text_string(&text, summary);
    if (detail[0] == '\0' || !has_fields(&kept->finding, detail))
        return;
    rlg_text_string(&text, " (");
    for (const char *c = detail; *c != '\0'; c++) {
        if (*c == '%')
            rlg_text_number(&text, field_named(&kept->finding, *++c));
        else
            rlg_text_char(&text, *c);
    }
    rlg_text_char(&text, ')');
}

void rlg_add_finding(struct walk *walk, rlg_code code, uint64_t offset, uint64_t bit,
                     uint64_t length, uint64_t expected, uint64_t actual)
{
    const struct code *row = rlg_code_row(code);
    if (walk->muted > 0 && row->verdict != RLG_OVER_LIMIT)
        return;
    const rlg_verdict verdict = judge(&walk->options, row);
    if (is_graver(verdict, walk->verdict)) {
        walk->verdict = verdict;
        walk->reason = code;
    }
    if (row->verdict != RLG_VALID)
        walk->faults++;

    struct kept_finding *kept = find_room(walk, code);
    if (kept == NULL)
        return;
    struct text member = rlg_text_start(kept->member, sizeof kept->member);
    rlg_text_string(&member, walk->member);
    kept->finding = (rlg_finding){
        .code = code,
        .severity = row->info.severity,
        .rejects = verdict == RLG_INVALID,
        .offset = offset,
        .bit = bit,
        .length = length,
        .image = walk->in_image ? walk->image.index : RLG_NONE,
        .row = walk->row,
        .expected = expected,
        .actual = actual,
        .member = walk->member[0] != '\0' ? kept->member : NULL,
        .message = kept->message,
    };
    write_message(kept, row->info.summary, row->detail);
}

bool rlg_report_with_detail(struct walk *walk, rlg_code code, uint64_t offset, uint64_t expected,
                            uint64_t actual, const char *detail)
{
    const size_t index = walk->report.findings;
    report_expected(walk, code, offset, expected, actual);
    if (walk->report.findings > index)
        write_message(&walk->findings[index], rlg_code_row(code)->info.summary, detail);
    return false;
}

void rlg_add_trace(const struct walk *walk, uint64_t position, const char *text, uint64_t a,
                   uint64_t b, uint64_t c)
{
    char buffer[MESSAGE_SIZE];
    struct text line = rlg_text_start(buffer, sizeof buffer);
    for (; *text != '\0'; text++) {
        if (*text == '%') {
            rlg_text_number(&line, a);
            a = b;
            b = c;
        } else {
            rlg_text_char(&line, *text);
        }
    }
    walk->options.trace(walk->options.trace_user, position / 8, (unsigned)(position % 8), buffer);
}
