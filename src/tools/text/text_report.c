#include "text/text_report.h"

#include "text/escape.h"

#include <inttypes.h>
#include <rleguard/clean.h>

#define RED "\033[1;31m"
#define GREEN "\033[1;32m"
#define YELLOW "\033[1;33m"
#define CYAN "\033[1;36m"
#define PLAIN "\033[0m"

static void put_coloured(struct buffer *out, struct text_style style, const char *colour,
                         const char *text)
{
    put_string(out, style.colour ? colour : "");
    put_string(out, text);
    put_string(out, style.colour ? PLAIN : "");
}

static void put_path(struct buffer *out, const struct outcome *outcome)
{
    put_escaped(out, outcome->path.data, outcome->path.size);
    put_char(out, ':');
}

/* Writes the column beside a row of `count` bytes. A dot stands for what is not printable ASCII. */
static void put_ascii(struct buffer *out, const uint8_t *bytes, size_t count)
{
    char text[HEX_ROW_BYTES];
    for (size_t i = 0; i < count; i++)
        text[i] = (char)(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.');
    put_format(out, "%*s  |", (int)(3 * (HEX_ROW_BYTES - count)), "");
    put_escaped(out, text, count); /* Even ASCII can hold a CI service's log command. */
    put_char(out, '|');
}

/* Writes one row of a hex dump, and under it a mark for each byte from `first` to `last`. */
static void put_hex_row(struct buffer *out, const struct outcome *outcome, const uint8_t *bytes,
                        uint64_t start, uint64_t first, uint64_t last, struct text_style style)
{
    const size_t line = out->size;
    put_string(out, "    ");
    put_hex(out, start, 8);
    put_char(out, ' ');
    const size_t indent = out->size - line;
    size_t count = 0;
    for (; count < HEX_ROW_BYTES && start + count < outcome->size; count++) {
        put_char(out, ' ');
        put_hex(out, bytes[count], 2);
    }
    if (count > 0)
        put_ascii(out, bytes, count);
    put_char(out, '\n');
    if (first >= start + HEX_ROW_BYTES || last < start)
        return;
    put_format(out, "%*s", (int)indent, "");
    for (uint64_t at = start; at < start + HEX_ROW_BYTES && at <= last; at++)
        put_coloured(out, style, RED, at >= first ? " ^^" : "   ");
    put_string(out, first >= outcome->size ? " (the end of the file)\n" : "\n");
}

static void put_bytes_around(struct buffer *out, const struct outcome *outcome,
                             const struct finding *finding, struct text_style style)
{
    const uint64_t length = finding->details.length;
    const uint64_t first = finding->details.offset;
    const uint64_t last = length != RLG_NONE && length > 0 ? first + length - 1 : first;
    const uint64_t row = first - first % HEX_ROW_BYTES;
    const uint8_t *bytes = finding->nearby + HEX_ROW_BYTES;
    if (row > 0)
        put_hex_row(out, outcome, bytes - HEX_ROW_BYTES, row - HEX_ROW_BYTES, first, last, style);
    put_hex_row(out, outcome, bytes, row, first, last, style);
    if (row + HEX_ROW_BYTES < outcome->size)
        put_hex_row(out, outcome, bytes + HEX_ROW_BYTES, row + HEX_ROW_BYTES, first, last, style);
}

/* Writes "member 2/7/1033, image 0, row 3: ", or nothing. */
static void put_location(struct buffer *out, const rlg_finding *finding)
{
    const struct {
        const char *name;
        uint64_t value;
    } parts[] = {{"image", finding->image}, {"row", finding->row}, {"bit", finding->bit}};
    const size_t start = out->size;
    if (finding->member != NULL) {
        put_string(out, "member ");
        put_escaped_string(out, finding->member);
    }
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].value == RLG_NONE)
            continue;
        put_format(out, "%s%s ", out->size > start ? ", " : "", parts[i].name);
        put_number(out, parts[i].value);
    }
    if (out->size > start)
        put_string(out, ": ");
}

void put_text_message(struct buffer *out, const rlg_finding *finding)
{
    put_location(out, finding);
    put_string(out, finding->message);
    if (finding->omitted > 0) {
        put_string(out, "; and ");
        put_number(out, finding->omitted);
        put_string(out, " more like it");
    }
}

static void put_finding(struct buffer *out, const struct outcome *outcome,
                        const rlg_finding *finding, struct text_style style)
{
    static const char *const colours[] = {NULL, RED, RED, YELLOW, CYAN};
    const rlg_code_info *info = rlg_describe(finding->code);
    put_path(out, outcome);
    put_string(out, "0x");
    put_hex(out, finding->offset, 1);
    put_string(out, ": ");
    put_coloured(out, style, finding->rejects ? RED : colours[finding->severity],
                 severity_name(finding->severity));
    if (finding->rejects && finding->severity != RLG_SEVERITY_ERROR)
        put_string(out, " (denied)");
    put_string(out, ": ");
    put_text_message(out, finding);
    put_format(out, " [%s, %s]\n", info->name, info->clause);
}

static bool is_hidden(const rlg_finding *finding, struct text_style style)
{
    return !style.notes && !finding->rejects && finding->severity == RLG_SEVERITY_NOTE;
}

static uint64_t count_hidden_notes(const struct outcome *outcome, struct text_style style)
{
    uint64_t count = 0;
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++)
        count += is_hidden(&finding.details, style) ? 1 + finding.details.omitted : 0;
    return count;
}

void put_text_findings(struct buffer *out, const struct outcome *outcome, struct text_style style)
{
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++) {
        const rlg_finding *details = &finding.details;
        if (is_hidden(details, style))
            continue;
        put_finding(out, outcome, details, style);
        if (style.bytes && outcome->has_nearby_bytes)
            put_bytes_around(out, outcome, &finding, style);
    }
}

void put_text_outputs(struct buffer *out, const struct outcome *outcome)
{
    const struct output *outputs = (const struct output *)outcome->outputs.data;
    for (size_t i = 0; i < outcome->outputs.size / sizeof *outputs; i++) {
        put_string(out, "Wrote ");
        put_escaped_string(out, outcome->output_paths.data + outputs[i].path);
        if (outputs[i].width > 0)
            put_format(out, " (%ux%u)", (unsigned)outputs[i].width, (unsigned)outputs[i].height);
        put_char(out, '\n');
    }
}

void put_text_dropped(struct buffer *out, const struct outcome *outcome)
{
    if (outcome->dropped == 0)
        return;
    const char *separator = " dropped: ";
    put_path(out, outcome);
    for (uint32_t loss = 1; rlg_loss_name(loss) != NULL; loss <<= 1) {
        if (outcome->dropped & loss) {
            put_format(out, "%s%s", separator, rlg_loss_name(loss));
            separator = ", ";
        }
    }
    put_char(out, '\n');
}

void put_text_fixed(struct buffer *out, const struct outcome *outcome)
{
    const size_t start = out->size;
    for (unsigned code = 1; code < POLICY_SLOTS; code++) {
        if (!has_code(&outcome->fixed, code))
            continue;
        const bool is_first = out->size == start;
        if (is_first)
            put_path(out, outcome);
        put_format(out, "%s%s", is_first ? " fixed: " : ", ", rlg_describe(code)->name);
    }
    if (out->size > start)
        put_char(out, '\n');
}

void put_text_failure(struct buffer *out, const struct outcome *outcome)
{
    if (outcome->failure == STATUS_VALID)
        return;
    put_path(out, outcome);
    put_string(out, " error: ");
    put_escaped(out, outcome->failure_message.data, outcome->failure_message.size);
    put_char(out, '\n');
}

void put_text_remark(struct buffer *out, const struct outcome *outcome, const char *text)
{
    put_path(out, outcome);
    put_format(out, " %s\n", text);
}

static void put_comments(struct buffer *out, const struct outcome *outcome)
{
    for (size_t at = 0; at < outcome->comments.size;
         at += strlen(outcome->comments.data + at) + 1) {
        put_path(out, outcome);
        put_string(out, " comment: ");
        put_escaped_string(out, outcome->comments.data + at);
        put_char(out, '\n');
    }
}

static void put_map(struct buffer *out, const struct outcome *outcome)
{
    put_text_remark(out, outcome, "map:");
    put_string(out, "    offset         bytes  kind\n");
    const struct region *region;
    for (size_t i = 0; (region = map_region(&outcome->map, i)) != NULL; i++) {
        put_format(out, "    0x%08" PRIx64 " %9" PRIu64 "  %-9s  ", region->offset, region->length,
                   rlg_region_kind_name(region->kind));
        put_location(out, &(rlg_finding){.member = map_member_name(&outcome->map, region),
                                         .image = region->image,
                                         .row = RLG_NONE,
                                         .bit = RLG_NONE});
        put_string(out, region->name);
        if (region->looks_like != NULL)
            put_format(out, "; it looks like %s", region->looks_like);
        put_char(out, '\n');
    }
}

/* Writes a summary such as " (rle-dib, 9 images, first 7x7)". */
static void put_contents(struct buffer *out, const rlg_report *report, uint64_t hidden_notes)
{
    put_string(out, " (");
    put_string(out, rlg_format_name(report->format));
    if (report->images > 0) {
        put_string(out, ", ");
        put_count(out, report->images, "image");
        put_string(out, report->images > 1 ? ", first " : ", ");
        put_number(out, report->width);
        put_char(out, 'x');
        put_number(out, report->height);
    }
    if (report->unchecked_bytes > 0) {
        put_string(out, ", ");
        put_count(out, report->unchecked_bytes, "unchecked byte");
    }
    if (hidden_notes > 0) {
        put_string(out, ", ");
        put_count(out, hidden_notes, "note");
    }
    put_char(out, ')');
}

void put_text_report(struct buffer *out, const struct outcome *outcome, struct text_style style)
{
    const enum status status = outcome_verdict(outcome);
    if (style.map && outcome->map.is_finished)
        put_map(out, outcome);
    if (style.comments)
        put_comments(out, outcome);
    put_text_findings(out, outcome, style);
    if (outcome->is_fixable)
        put_text_remark(out, outcome, "help: " FIX_ADVICE);

    put_path(out, outcome);
    put_char(out, ' ');
    const char *colour = outcome->skipped || outcome->known ? YELLOW : RED;
    put_coloured(out, style, status == STATUS_VALID ? GREEN : colour, status_name(status));
    if (outcome->skipped)
        put_string(out, ", skipped");
    else if (outcome->known && status != STATUS_VALID)
        put_string(out, ", known");
    if (outcome->is_unreadable) {
        put_string(out, ": ");
        put_escaped_string(out, outcome->read_error);
    }
    if (outcome->report.format != RLG_FORMAT_UNKNOWN)
        put_contents(out, &outcome->report, count_hidden_notes(outcome, style));
    if (outcome->has_sha256) {
        put_string(out, " sha256:");
        for (size_t i = 0; i < SHA256_SIZE; i++)
            put_hex(out, outcome->sha256[i], 2);
    }
    put_char(out, '\n');
}
