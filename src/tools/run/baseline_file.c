#include "run/baseline_file.h"

#include "system/console.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>

enum {
    SHA256_DIGITS = 2 * SHA256_SIZE,
    MAX_LINE_BYTES = 16 * 1024 * 1024, /* a report lists at most eight findings of each code */
};

enum status open_baseline_file(const struct options *options, FILE **file)
{
    *file = fopen(options->baseline, "re");
    if (*file != NULL)
        return STATUS_VALID;
    print_error(options->tool, options->baseline, strerror(errno));
    return STATUS_UNREADABLE;
}

/* Returns "" if the report has no such string. */
static const char *string_of(const json_t *report, const char *key)
{
    const json_t *value = json_object_get(report, key);
    const char *text = json_string_value(value);
    return text != NULL && strlen(text) == json_string_length(value) ? text : "";
}

static bool parse_verdict(const char *text, enum status *verdict)
{
    static const enum status verdicts[] = {STATUS_VALID, STATUS_INVALID, STATUS_UNSUPPORTED,
                                           STATUS_OVER_LIMIT, STATUS_UNREADABLE};
    for (size_t i = 0; i < COUNT_OF(verdicts); i++) {
        *verdict = verdicts[i];
        if (strcmp(text, status_name(*verdict)) == 0)
            return true;
    }
    return false;
}

static bool parse_digest(const char *text, uint8_t sha256[SHA256_SIZE])
{
    if (strspn(text, "0123456789abcdefABCDEF") != SHA256_DIGITS || text[SHA256_DIGITS] != '\0')
        return false;
    for (size_t i = 0; i < SHA256_SIZE; i++)
        sha256[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    return true;
}

/* Returns what is wrong with the report, or NULL. */
static const char *add_report(struct baseline *baseline, const json_t *report)
{
    enum status verdict;
    if (!parse_verdict(string_of(report, "verdict"), &verdict))
        return "this is not a report of --json: its verdict is missing or unknown";
    if (json_object_get(report, "sha256") == NULL) {
        const bool was_read = verdict == STATUS_VALID || verdict == STATUS_UNSUPPORTED ||
                              string_of(report, "format")[0] != '\0';
        return was_read ? "the report has no digest; make it with --json --sha256" : NULL;
    }
    uint8_t sha256[SHA256_SIZE];
    if (!parse_digest(string_of(report, "sha256"), sha256))
        return "sha256 must be 64 hexadecimal digits";
    baseline_add(baseline, sha256, verdict);
    return NULL;
}

/* Returns what is wrong with the line, or NULL. */
static const char *add_line(struct baseline *baseline, struct buffer *line)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    const char *text = buffer_string(line);
    if (line->size > MAX_LINE_BYTES || line->failed)
        return "the line is too long for a report";
    if (strlen(text) != line->size)
        return "this is not a line of text; save the file as UTF-8";
    if (strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0)
        text += strlen(byte_order_mark);
    if (text[strspn(text, " \t\r\n")] == '\0')
        return NULL;
    /* A report's numbers can be too large for Jansson's integers. */
    json_t *report =
        json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, NULL);
    if (report == NULL)
        return "this is not JSON; a baseline has one whole report of --json on each line";
    const char *problem = add_report(baseline, report);
    json_decref(report);
    return problem;
}

/* Unlike getline, this stops when the line is too long. Returns false at the end of the file. */
static bool read_line(FILE *file, struct buffer *line)
{
    buffer_reset(line, SIZE_MAX);
    while (line->size <= MAX_LINE_BYTES && !line->failed) {
        const int byte = getc(file);
        if (byte == EOF)
            return line->size > 0 && !ferror(file);
        if (byte == '\n')
            break;
        put_char(line, (char)byte);
    }
    return true;
}

enum status read_baseline_file(const struct options *options, FILE *file, struct baseline *baseline)
{
    struct buffer line = {0};
    const char *problem = NULL;
    uint64_t number = 0;
    for (; problem == NULL && read_line(file, &line); number++)
        problem = add_line(baseline, &line);
    const int error = ferror(file) ? errno : baseline->entries.failed ? ENOMEM : 0;
    buffer_free(&line);
    if (error != 0) {
        print_error(options->tool, options->baseline, strerror(error));
        return STATUS_UNREADABLE;
    }
    if (problem != NULL) {
        print_line_error(options->tool, options->baseline, number, problem);
        return STATUS_USAGE;
    }
    baseline_sort(baseline);
    return STATUS_VALID;
}
