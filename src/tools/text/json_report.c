#include "text/json_report.h"

#include "text/escape.h"

#include <rleguard/clean.h>

/* Starts with a comma, so it cannot write an object's first key. */
static inline void put_key(struct buffer *out, const char *key)
{
    put_string(out, ",\"");
    put_string(out, key);
    put_string(out, "\":");
}

static inline void string_field(struct buffer *out, const char *key, const char *value)
{
    put_key(out, key);
    if (value != NULL)
        put_json_string(out, value, strlen(value));
    else
        put_string(out, "null");
}

static inline void number_field(struct buffer *out, const char *key, uint64_t value)
{
    put_key(out, key);
    put_number(out, value);
}

static void optional_field(struct buffer *out, const char *key, uint64_t value)
{
    if (value != RLG_NONE)
        number_field(out, key, value);
}

static void put_finding(struct buffer *out, const rlg_finding *finding)
{
    const rlg_code_info *info = rlg_describe(finding->code);
    put_string(out, "{\"code\":");
    put_json_string(out, info->name, strlen(info->name));
    string_field(out, "severity", severity_name(finding->severity));
    number_field(out, "offset", finding->offset);
    optional_field(out, "bit", finding->bit);
    optional_field(out, "length", finding->length);
    if (finding->member != NULL)
        string_field(out, "member", finding->member);
    optional_field(out, "image", finding->image);
    optional_field(out, "row", finding->row);
    optional_field(out, "expected", finding->expected);
    optional_field(out, "actual", finding->actual);
    if (finding->omitted > 0)
        number_field(out, "omitted", finding->omitted);
    put_key(out, "rejects");
    put_string(out, finding->rejects ? "true" : "false");
    string_field(out, "clause", info->clause);
    string_field(out, "message", finding->message);
    put_char(out, '}');
}

/* JSON cannot hold a name that is not UTF-8, so such a name is also given under this key. */
static void base64_field(struct buffer *out, const char *key, const char *name, size_t size)
{
    if (is_utf8(name, size))
        return;
    put_key(out, key);
    put_char(out, '"');
    put_base64(out, name, size);
    put_char(out, '"');
}

static void put_identity(struct buffer *out, const struct outcome *outcome)
{
    put_key(out, "path");
    put_json_string(out, outcome->path.data, outcome->path.size);
    base64_field(out, "path_base64", outcome->path.data, outcome->path.size);
    if (outcome->size != RLG_NONE)
        number_field(out, "size", outcome->size);
    else
        string_field(out, "size", NULL);
    if (outcome->has_sha256) {
        put_key(out, "sha256");
        put_char(out, '"');
        for (size_t i = 0; i < SHA256_SIZE; i++)
            put_hex(out, outcome->sha256[i], 2);
        put_char(out, '"');
    }
}

static void put_comments(struct buffer *out, const struct outcome *outcome)
{
    put_key(out, "comments");
    for (size_t at = 0; at < outcome->comments.size;) {
        const size_t size = strlen(outcome->comments.data + at);
        put_char(out, at == 0 ? '[' : ',');
        put_json_string(out, outcome->comments.data + at, size);
        at += size + 1;
    }
    put_char(out, ']');
}

static void put_regions(struct buffer *out, const struct map *map)
{
    put_string(out, ",\"regions\":[");
    const struct region *region;
    for (size_t i = 0; (region = map_region(map, i)) != NULL; i++) {
        put_string(out, i > 0 ? ",{\"offset\":" : "{\"offset\":");
        put_number(out, region->offset);
        number_field(out, "length", region->length);
        string_field(out, "kind", rlg_region_kind_name(region->kind));
        string_field(out, "name", region->name);
        if (map_member_name(map, region) != NULL)
            string_field(out, "member", map_member_name(map, region));
        optional_field(out, "image", region->image);
        if (region->looks_like != NULL)
            string_field(out, "looks_like", region->looks_like);
        put_char(out, '}');
    }
    put_char(out, ']');
}

static void put_slicing(struct buffer *out, const struct slicing *slicing)
{
    put_key(out, "slices");
    for (size_t side = 0; side < COUNT_OF(slicing->slices); side++) {
        put_char(out, side == 0 ? '[' : ',');
        put_number(out, slicing->slices[side]);
    }
    put_char(out, ']');
    number_field(out, "dpi", slicing->dpi);
    if (slicing->has_hint)
        put_string(out, ",\"hint\":true");
}

static void put_output(struct buffer *out, const char *name, const struct output *output)
{
    put_string(out, "{\"name\":");
    put_json_string(out, name, strlen(name));
    base64_field(out, "name_base64", name, strlen(name));
    number_field(out, "size", output->size);
    if (output->width > 0) {
        number_field(out, "width", output->width);
        number_field(out, "height", output->height);
    }
    if (output->is_extracted)
        number_field(out, "offset", output->offset);
    if (output->slicing.is_known)
        put_slicing(out, &output->slicing);
    put_char(out, '}');
}

static void put_conversion(struct buffer *out, const struct outcome *outcome)
{
    number_field(out, "status", outcome_exit_status(outcome));
    if (outcome->failure != STATUS_VALID) {
        put_key(out, "error");
        put_json_string(out, outcome->failure_message.data, outcome->failure_message.size);
    }
    put_string(out, ",\"outputs\":[");
    const struct output *outputs = (const struct output *)outcome->outputs.data;
    for (size_t i = 0; i < outcome->outputs.size / sizeof *outputs; i++) {
        if (i > 0)
            put_char(out, ',');
        put_output(out, outcome->output_paths.data + outputs[i].path, &outputs[i]);
    }
    put_char(out, ']');
}

static void put_dropped(struct buffer *out, const struct outcome *outcome)
{
    const char *separator = "";
    put_string(out, ",\"dropped\":[");
    for (uint32_t loss = 1; rlg_loss_name(loss) != NULL; loss <<= 1) {
        if (outcome->dropped & loss) {
            put_format(out, "%s\"%s\"", separator, rlg_loss_name(loss));
            separator = ",";
        }
    }
    put_char(out, ']');
}

static void put_fixed(struct buffer *out, const struct outcome *outcome)
{
    const char *separator = "";
    put_string(out, ",\"fixed\":[");
    for (unsigned code = 1; code < POLICY_SLOTS; code++) {
        if (has_code(&outcome->fixed, code)) {
            put_format(out, "%s\"%s\"", separator, rlg_describe(code)->name);
            separator = ",";
        }
    }
    put_char(out, ']');
}

void put_json_report(struct buffer *out, const struct outcome *outcome, struct json_run run)
{
    const rlg_report *report = &outcome->report;
    put_string(out, "{\"schema\":1");
    put_identity(out, outcome);
    string_field(out, "format", outcome->is_png ? "png" : rlg_format_name(report->format));
    string_field(out, "verdict", status_name(outcome_verdict(outcome)));
    if (outcome->skipped)
        put_string(out, ",\"skipped\":true");
    if (outcome->known)
        put_string(out, ",\"known\":true");
    if (outcome->is_fixable)
        put_string(out, ",\"fixable\":true");
    if (outcome->is_unreadable)
        string_field(out, "error", outcome->read_error);
    number_field(out, "images", report->images);
    number_field(out, "width", report->width);
    number_field(out, "height", report->height);
    number_field(out, "total_pixels", report->total_pixels);
    number_field(out, "unchecked_bytes", report->unchecked_bytes);
    if (outcome->comments.size > 0)
        put_comments(out, outcome);
    string_field(out, "sandbox", run.sandbox);
    if (run.is_without_files)
        put_string(out, ",\"file_access\":false");
    if (run.tool == TOOL_CONVERT)
        put_conversion(out, outcome);
    if (run.cleans)
        put_dropped(out, outcome);
    if (run.fixes)
        put_fixed(out, outcome);
    if (outcome->map.is_finished)
        put_regions(out, &outcome->map);

    put_string(out, ",\"findings\":[");
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++) {
        if (i > 0)
            put_char(out, ',');
        put_finding(out, &finding.details);
    }
    put_string(out, "]}\n");
}
