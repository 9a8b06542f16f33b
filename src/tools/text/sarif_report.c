#include "text/sarif_report.h"

#include "text/escape.h"
#include "text/text_report.h"

/* An unreadable input has no finding, so it gets a rule of its own. A rule's index is its code. */
static const rlg_code_info unreadable = {
    .severity = RLG_SEVERITY_STOP,
    .name = "unreadable",
    .summary = "the input could not be read",
    .explanation = "The input was not checked. It is missing, may not be read, changed while it "
                   "was read, or is a link, pipe or device inside a directory."};

static const char *level_of(rlg_severity severity)
{
    return severity == RLG_SEVERITY_STOP ? "error" : severity_name(severity);
}

/* In a message, braces would be a placeholder (§3.11.5) and brackets a link (§3.11.6). */
static void put_message(struct buffer *out, const char *key, const char *text)
{
    struct buffer literal = {0};
    for (const char *c = text; *c != '\0'; c++) {
        if (*c == '{' || *c == '}')
            put_char(&literal, *c);
        else if (*c == '[' || *c == ']')
            put_char(&literal, '\\');
        put_char(&literal, *c);
    }
    put_format(out, ",\"%s\":{\"text\":", key);
    put_json_string(out, literal.data, literal.size);
    put_char(out, '}');
    out->failed |= literal.failed;
    buffer_free(&literal);
}

static void put_rule(struct buffer *out, const rlg_code_info *info)
{
    put_format(out, "\n{\"id\":\"%s\"", info->name);
    put_message(out, "shortDescription", info->summary);
    put_message(out, "fullDescription", info->explanation);
    put_message(out, "help", info->explanation);
    put_format(out, ",\"defaultConfiguration\":{\"level\":\"%s\"}}", level_of(info->severity));
}

void put_sarif_start(struct buffer *out)
{
    put_string(out, "{\"$schema\":\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/"
                    "schemas/sarif-schema-2.1.0.json\",\"version\":\"2.1.0\",\"runs\":[{");
    put_format(out, "\"tool\":{\"driver\":{\"name\":\"%s\",\"version\":\"%s\",\"rules\":[",
               tool_name(TOOL_VALIDATE), rlg_version());
    put_rule(out, &unreadable);
    const rlg_code_info *info;
    for (unsigned code = 1; (info = rlg_describe(code)) != NULL; code++) {
        put_char(out, ',');
        put_rule(out, info);
    }
    put_string(out, "]}},\n\"results\":[");
}

/* RFC 3986. A relative path stays relative, but loses "./", which code-scanning sites misread. */
static void put_uri(struct buffer *out, const char *path, size_t size)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
    size_t at = 0;
    while (size - at > 2 && path[at] == '.' && path[at + 1] == '/' && path[at + 2] != '/')
        at += 2;
    put_string(out, size > 0 && path[0] == '/' ? "\"file://" : "\"");
    for (; at < size; at++) {
        if (memchr(plain, path[at], sizeof plain - 1) != NULL)
            put_char(out, path[at]);
        else
            put_format(out, "%%%02X", (uint8_t)path[at]);
    }
    put_char(out, '"');
}

/* Code-scanning sites want a line, even in a binary file. */
static void put_location(struct buffer *out, const struct outcome *outcome,
                         const rlg_finding *finding)
{
    put_string(out, ",\"locations\":[{\"physicalLocation\":{\"artifactLocation\":{\"uri\":");
    put_uri(out, outcome->path.data, outcome->path.size);
    put_string(out, "},\"region\":{\"startLine\":1");
    if (finding->offset != RLG_NONE) {
        /* A finding with no length is about one byte, or about the end of the file. */
        const uint64_t least = finding->offset < outcome->size ? 1 : 0;
        put_string(out, ",\"byteOffset\":");
        put_number(out, finding->offset);
        put_string(out, ",\"byteLength\":");
        put_number(out, finding->length != RLG_NONE ? finding->length : least);
    }
    put_string(out, "}}}]");
}

static void put_result(struct buffer *out, const struct outcome *outcome,
                       const rlg_finding *finding, const struct options *options)
{
    const rlg_code_info *info = finding->code != 0 ? rlg_describe(finding->code) : &unreadable;
    const bool is_skipped = outcome->skipped && info->severity == RLG_SEVERITY_STOP;
    const bool is_note = is_skipped || (info->severity == RLG_SEVERITY_NOTE && !finding->rejects);
    if (is_note && !options->verbose)
        return;
    const char *level = is_note ? "note" : finding->rejects ? "error" : level_of(info->severity);
    put_format(out, ",\n{\"ruleId\":\"%s\",\"ruleIndex\":%u,\"level\":\"%s\"", info->name,
               (unsigned)finding->code, level);

    struct buffer message = {0};
    put_text_message(&message, finding);
    if (outcome->is_fixable && finding->rejects)
        put_string(&message, "; " FIX_ADVICE);
    put_message(out, "message", buffer_string(&message));
    out->failed |= message.failed;
    buffer_free(&message);

    put_location(out, outcome, finding);
    if (options->baseline != NULL)
        put_string(out, ",\"baselineState\":\"new\"");
    put_format(out, ",\"properties\":{\"verdict\":\"%s\"}}", status_name(outcome_verdict(outcome)));
}

void put_sarif_results(struct buffer *out, const struct outcome *outcome,
                       const struct options *options)
{
    /* SARIF can mark a result as suppressed, but GitHub shows it all the same. */
    if (outcome->known)
        return;
    if (outcome->is_unreadable) {
        const rlg_finding reason = {.offset = RLG_NONE,
                                    .bit = RLG_NONE,
                                    .image = RLG_NONE,
                                    .row = RLG_NONE,
                                    .message = outcome->read_error};
        put_result(out, outcome, &reason, options);
    }
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++)
        put_result(out, outcome, &finding.details, options);
}

/* An input's fault is a result, and no failure of the run. Having nothing to check is one. */
void put_sarif_end(struct buffer *out, enum status status)
{
    put_format(out, "],\n\"invocations\":[{\"executionSuccessful\":%s,\"exitCode\":%u}]}]}\n",
               status != STATUS_USAGE ? "true" : "false", (unsigned)status);
}
