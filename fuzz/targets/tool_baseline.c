/*
 * Reads a baseline file, which must then know just the digests and verdicts that it lists. The
 * input also serves as a name in a report, which must be a baseline that knows its file.
 *
 * Packages: libjansson-dev nettle-dev
 */
#include "harness/tool_files.h"
#include "run/baseline_file.h"
#include "text/json_report.h"

#include <jansson.h>
#include <stdlib.h>
#include <strings.h>

enum {
    LONGEST_NAME = 300
};

static enum status read_baseline(struct baseline *baseline, const void *data, size_t size)
{
    const struct options options = {.tool = TOOL_VALIDATE, .baseline = offer_file(data, size)};
    FILE *file;
    REQUIRE(open_baseline_file(&options, &file) == STATUS_VALID);
    const enum status status = read_baseline_file(&options, file, baseline);
    REQUIRE(fclose(file) == 0);
    require_fitting_errors(status);
    return status;
}

/* The second opinion: the reports of a text that was accepted, in an array. */
static json_t *parse_reports(char *text)
{
    json_t *reports = json_array();
    char *rest;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *start = line + strspn(line, "\xEF\xBB\xBF \t\r");
        if (*start == '\0')
            continue;
        json_t *report = json_loads(start, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, NULL);
        REQUIRE(json_is_object(report) && json_array_append_new(reports, report) == 0);
    }
    return reports;
}

static const char *field_of(const json_t *reports, size_t index, const char *key)
{
    return json_string_value(json_object_get(json_array_get(reports, index), key));
}

static bool is_listed(const json_t *reports, const struct outcome *outcome)
{
    char digest[2 * SHA256_SIZE + 1];
    for (size_t i = 0; i < SHA256_SIZE; i++)
        (void)snprintf(digest + 2 * i, 3, "%02x", outcome->sha256[i]);
    for (size_t i = 0; i < json_array_size(reports); i++) {
        const char *listed = field_of(reports, i, "sha256");
        if (listed != NULL && strcasecmp(listed, digest) == 0 &&
            strcmp(field_of(reports, i, "verdict"), status_name(outcome_verdict(outcome))) == 0)
            return true;
    }
    return false;
}

static void ask_with_each_verdict(const struct baseline *baseline, const json_t *reports,
                                  struct outcome *outcome)
{
    static const rlg_verdict verdicts[] = {RLG_VALID, RLG_INVALID, RLG_UNSUPPORTED, RLG_OVER_LIMIT};
    for (size_t i = 0; i < COUNT_OF(verdicts); i++) {
        outcome->report.verdict = verdicts[i];
        REQUIRE(baseline_knows(baseline, outcome) == is_listed(reports, outcome));
    }
}

/* Asks for each digest in the text, and for one that differs from it in a bit. */
static void check_entries(const struct baseline *baseline, const uint8_t *data, size_t size)
{
    struct choices choices = choices_from_hash(data, size);
    char *text = string_of(data, size);
    json_t *reports = parse_reports(text);
    for (size_t i = 0; i < json_array_size(reports); i++) {
        const char *digits = field_of(reports, i, "sha256");
        if (digits == NULL)
            continue;
        REQUIRE(strlen(digits) == (size_t)2 * SHA256_SIZE);
        struct outcome outcome = {.has_sha256 = true};
        for (size_t at = 0; at < SHA256_SIZE; at++, digits += 2)
            outcome.sha256[at] = (uint8_t)strtoul((char[]){digits[0], digits[1], '\0'}, NULL, 16);
        ask_with_each_verdict(baseline, reports, &outcome);
        outcome.sha256[choose(&choices, SHA256_SIZE)] ^= (uint8_t)(1U << choose(&choices, 8));
        ask_with_each_verdict(baseline, reports, &outcome);
    }
    json_decref(reports);
    free(text);
}

static void check_own_report(const uint8_t *name, size_t size)
{
    struct choices choices = choices_from_hash(name, size);
    struct outcome outcome = {0};
    outcome_start(&outcome, (const char *)name, size);
    outcome.report.verdict = one_in(&choices, 2) ? RLG_INVALID : RLG_UNSUPPORTED;
    outcome.report.total_pixels = UINT64_MAX >> choose(&choices, 64);
    outcome.has_sha256 = true;
    for (size_t i = 0; i < SHA256_SIZE; i++)
        outcome.sha256[i] = (uint8_t)choose(&choices, 256);

    struct buffer report = {0};
    struct baseline baseline = {0};
    put_json_report(&report, &outcome, (struct json_run){.tool = TOOL_VALIDATE, .sandbox = "none"});
    REQUIRE(read_baseline(&baseline, report.data, report.size) == STATUS_VALID);
    REQUIRE(baseline_knows(&baseline, &outcome));
    buffer_free(&baseline.entries);
    buffer_free(&report);
    outcome_free(&outcome);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct baseline baseline = {0};
    if (read_baseline(&baseline, data, size) == STATUS_VALID)
        check_entries(&baseline, data, size);
    buffer_free(&baseline.entries);
    check_own_report(data, size < LONGEST_NAME ? size : LONGEST_NAME);
    return 0;
}
