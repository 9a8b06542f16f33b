#include "core/report.h"

#include "core/contracts.h"

//@ requires \valid_read(options) && is_code(code); assigns \nothing;
static rlg_policy policy_for(const struct options *options, rlg_code code)
{
    /* A program that denies trailing-data relies on it to refuse trailing zeros too. */
    if (code == RLG_ZERO_PADDING && options->policy[code] == RLG_BY_SEVERITY)
        return options->policy[RLG_TRAILING_DATA];
    return options->policy[code];
}

/* The verdict that a finding calls for, under the policy. */
//@ requires \valid_read(options) && is_code(code); assigns \nothing;
static rlg_verdict judge(const struct options *options, rlg_code code)
{
    const struct code *row = rlg_code_row(code);
    const rlg_policy policy = policy_for(options, code);
    if (policy == RLG_DENY)
        return RLG_INVALID;
    if (row->info.severity == RLG_SEVERITY_WARNING && options->value[RLG_STRICT] &&
        policy != RLG_ALLOW)
        return RLG_INVALID;
    return row->verdict;
}

/* A caller who salvages expects an invalid file, and must learn that a limit has ended the work. */
//@ assigns \nothing;
static unsigned gravity(rlg_verdict verdict, bool is_salvaging)
{
    if (verdict == RLG_INVALID)
        return 3;
    if (verdict == RLG_OVER_LIMIT)
        return is_salvaging ? 4 : 2;
    return verdict == RLG_UNSUPPORTED ? 1 : 0;
}

/*
 * The tally lets no more findings in than there are slots. An index is bounded all the same, so
 * that memory safety does not depend on that sum, which every caller's proof would have to carry.
 */
//@ assigns \nothing; ensures \result < FINDING_SLOTS;
static size_t slot(size_t index)
{
    return min_size(index, FINDING_SLOTS - 1);
}

/* The slot for one more finding of `code`, or FINDING_SLOTS if it is only counted. */
/*@ requires \valid(walk) && is_code(code);
    assigns walk->tally, walk->report.findings, walk->last_kept[..], walk->findings[..];
    ensures \result <= FINDING_SLOTS; */
static size_t find_room(struct walk *walk, rlg_code code)
{
    if (walk->tally.kept[code] > 0) {
        if (walk->tally.kept[code] >= RLG_MAX_REPEATS || walk->tally.repeats >= REPEAT_SLOTS) {
            const size_t last = slot(walk->last_kept[code]);
            walk->findings[last].finding.omitted =
                saturating_add(walk->findings[last].finding.omitted, 1);
            return FINDING_SLOTS;
        }
        walk->tally.repeats++;
    }
    const size_t index = slot(walk->report.findings);
    walk->tally.kept[code]++;
    walk->last_kept[code] = (uint16_t)index;
    walk->report.findings = index + 1;
    return index;
}

//@ requires \valid_read(finding); assigns \nothing;
static uint64_t field_named(const rlg_finding *finding, char letter)
{
    if (letter == 'e')
        return finding->expected;
    return letter == 'a' ? finding->actual : finding->length;
}

/* Fills in the detail's numbers. Returns false if the finding lacks one. */
/*@ requires \valid(text) && \valid_read(finding) && is_string(detail);
    assigns *text; */
static bool add_detail(struct text *text, const rlg_finding *finding, struct string detail)
{
    bool after_percent = false;
    //@ loop assigns i, after_percent, *text; loop variant detail.size - i;
    for (size_t i = 0; i < detail.size && detail.chars[i] != '\0'; i++) {
        const char c = detail.chars[i];
        if (after_percent) {
            const uint64_t number = field_named(finding, c);
            if (number == RLG_NONE)
                return false;
            rlg_text_number(text, number);
        } else if (c != '%') {
            rlg_text_char(text, c);
        }
        after_percent = c == '%';
    }
    return true;
}

/* The message is the summary, and then the detail in brackets. */
/*@ requires \valid(kept) && \valid_read(row) && is_string(detail);
    assigns kept->message[..]; */
static void write_message(struct kept_finding *restrict kept, const struct code *restrict row,
                          struct string detail)
{
    /* Most findings of valid files have no detail, and copying the whole array is quickest. */
    if (detail.size == 0 || detail.chars[0] == '\0') {
        //@ loop assigns i, kept->message[..]; loop variant sizeof(row->summary) - i;
        for (size_t i = 0; i < sizeof row->summary; i++)
            kept->message[i] = row->summary[i];
        kept->message[sizeof row->summary] = '\0';
        return;
    }
    struct text text = {0};
    rlg_text_string(&text, STRING_IN(row->summary));
    const size_t summary_length = text.length;
    rlg_text_string(&text, STRING(" ("));
    if (add_detail(&text, &kept->finding, detail))
        rlg_text_char(&text, ')');
    else
        text.length = summary_length;
    rlg_text_copy(&text, kept->message, sizeof kept->message);
}

//@ requires \valid(kept) && is_string(name); assigns kept->member[..];
static void write_member(struct kept_finding *kept, struct string name)
{
    struct text text = {0};
    rlg_text_string(&text, name);
    rlg_text_copy(&text, kept->member, sizeof kept->member);
}

/* Completes a finding that has its code and its numbers. */
//@ requires \valid(walk) && index < FINDING_SLOTS; assigns walk->findings[index];
static void keep(struct walk *walk, size_t index, rlg_finding finding)
{
    struct kept_finding *kept = ELEMENT(walk->findings, index);
    const bool in_member = walk->member[0] != '\0';
    if (in_member)
        write_member(kept, STRING_IN(walk->member));
    finding.image = walk->in_image ? walk->image.index : RLG_NONE;
    finding.row = walk->row;
    finding.member = in_member ? kept->member : NULL;
    finding.message = kept->message;
    kept->finding = finding;
}

/* What a clean copy lacks, if its original has this finding. */
//@ assigns \nothing;
static uint32_t loss_with(rlg_code code)
{
    switch (code) {
    case RLG_EMBEDDED_PROFILE:
    case RLG_LINKED_PROFILE:
        return RLG_LOSS_PROFILE;
    case RLG_PIXELS_SKIPPED:
        return RLG_LOSS_SKIPPED_PIXELS;
    case RLG_ALPHA_IGNORED:
        return RLG_LOSS_ALPHA;
    case RLG_TRAILING_DATA:
    case RLG_UNUSED_BYTES:
    case RLG_FILLER_NOT_ZERO:
    case RLG_RESERVED_BITS_SET:
    case RLG_IDLE_DATA:
    case RLG_RUN_CLIPPED:
    case RLG_PALETTE_TOO_LARGE:
    case RLG_DATA_OUTSIDE_BOX:
    case RLG_CHANNEL_REPEATED:
    case RLG_SKIP_LINES_ZERO:
        return RLG_LOSS_HIDDEN_BYTES;
    default:
        return 0;
    }
}

/* Moves the verdict and the losses on. */
/*@ requires \valid(walk) && is_code(code);
    assigns walk->verdict, walk->reason, walk->faults, walk->tally.losses; */
static void weigh(struct walk *walk, rlg_code code)
{
    walk->tally.losses |= loss_with(code);
    const rlg_verdict verdict = judge(&walk->options, code);
    const bool is_salvaging = walk->options.value[RLG_SALVAGE] != 0;
    if (gravity(verdict, is_salvaging) > gravity(walk->verdict, is_salvaging)) {
        walk->verdict = verdict;
        walk->reason = code;
    }
    if (rlg_code_row(code)->verdict != RLG_VALID)
        walk->faults = saturating_add(walk->faults, 1);
}

/* Counts a finding. Returns the slot to keep it in, or FINDING_SLOTS if there is none. */
/*@ requires \valid(walk) && is_code(code);
    assigns FINDINGS(walk);
    ensures \result <= FINDING_SLOTS; */
static size_t admit(struct walk *walk, rlg_code code)
{
    /* A loop that a cancel has cut short could draw a wrong conclusion. */
    if (walk->tally.cancelled)
        return FINDING_SLOTS;
    if (walk->muted && rlg_code_row(code)->verdict != RLG_OVER_LIMIT)
        return FINDING_SLOTS;
    weigh(walk, code);
    return find_room(walk, code);
}

/*@ requires \valid(walk) && index < FINDING_SLOTS && is_code(finding.code) && is_string(detail);
    assigns walk->findings[index]; */
static void add(struct walk *walk, size_t index, rlg_finding finding, struct string detail)
{
    const struct code *row = rlg_code_row(finding.code);
    finding.severity = row->info.severity;
    finding.rejects = judge(&walk->options, finding.code) == RLG_INVALID;
    keep(walk, index, finding);
    write_message(ELEMENT(walk->findings, index), row, detail);
}

void rlg_add_finding(struct walk *walk, rlg_code code, uint64_t offset, uint64_t bit,
                     uint64_t length, uint64_t expected, uint64_t actual)
{
    const size_t index = admit(walk, code);
    if (index == FINDING_SLOTS)
        return;
    const rlg_finding finding = {.code = code,
                                 .offset = offset,
                                 .bit = bit,
                                 .length = length,
                                 .expected = expected,
                                 .actual = actual};
    const struct code *row = rlg_code_row(code);
    add(walk, index, finding, STRING_IN(row->detail));
}

bool rlg_report_with_detail(struct walk *walk, rlg_code code, uint64_t offset, uint64_t expected,
                            uint64_t actual, struct string detail)
{
    const size_t index = admit(walk, code);
    if (index == FINDING_SLOTS)
        return false;
    const rlg_finding finding = {.code = code,
                                 .offset = offset,
                                 .bit = RLG_NONE,
                                 .length = RLG_NONE,
                                 .expected = expected,
                                 .actual = actual};
    add(walk, index, finding, detail);
    return false;
}

void rlg_name_member(struct walk *walk, const struct text *name)
{
    rlg_text_copy(name, walk->member, sizeof walk->member);
}

/* The proofs assume that the caller's function returns, and leaves the context alone. */
//@ requires walk->options.trace != \null; assigns \nothing;
static void call_trace(const struct walk *walk, uint64_t offset, unsigned bit, const char *line)
{
    walk->options.trace(walk->options.trace_user, offset, bit, line);
}

void rlg_add_trace(const struct walk *walk, uint64_t offset, unsigned bit, struct string text,
                   uint64_t a, uint64_t b, uint64_t c)
{
    struct text line = {0};
    //@ loop assigns i, line, a, b; loop variant text.size - i;
    for (size_t i = 0; i < text.size && text.chars[i] != '\0'; i++) {
        if (text.chars[i] == '%') {
            rlg_text_number(&line, a);
            a = b;
            b = c;
        } else {
            rlg_text_char(&line, text.chars[i]);
        }
    }
    char buffer[MESSAGE_SIZE];
    rlg_text_copy(&line, buffer, sizeof buffer);
    call_trace(walk, offset, bit, buffer);
}
