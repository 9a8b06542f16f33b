#include "text/help.h"

#include "text/flags.h"
#include "text/outcome.h"

enum {
    LINE_WIDTH = 79,
    SUMMARY_COLUMN = 28,
};

static const char validate_usage[] =
    "Usage: rle-validate [OPTION]... [--] FILE|DIR|-...\n"
    "Check untrusted run-length images. The format is told from the content.\n";

static const char convert_usage[] =
    "Usage: rle-convert [OPTION]... [--] FILE|DIR|-...\n"
    "Convert run-length images, and those inside archives. Nothing is written for an\n"
    "input that is not valid. It also cleans and fixes files, and takes them apart.\n";

static const char exit_statuses[] =
    "\n"
    "Exit status, of which the first that applies wins:\n"
    "  6 output not written, or no sandbox    1 invalid    5 unreadable\n"
    "  4 over-limit    3 unsupported    2 wrong usage, or no input    0 valid\n";

/* Wraps the text. The first line is at column `indent` already, and the others are put there. */
static void put_paragraph(struct buffer *out, const char *text, size_t indent)
{
    for (size_t column = indent; *text != '\0'; text += strspn(text, " ")) {
        const size_t size = strcspn(text, " ");
        if (column > indent && column + 1 + size > LINE_WIDTH) {
            put_format(out, "\n%*s", (int)indent, "");
            column = indent;
        } else if (column > indent) {
            put_char(out, ' ');
            column++;
        }
        put_bytes(out, text, size);
        column += size;
        text += size;
    }
    put_char(out, '\n');
}

static void put_flag(struct buffer *out, const struct flag *flag)
{
    const size_t start = out->size;
    if (flag->letter != 0)
        put_format(out, "  -%c, ", flag->letter);
    else
        put_string(out, "      ");
    put_format(out, "%s %s ", flag->name, flag->value->placeholder);
    for (size_t column = out->size - start; column < SUMMARY_COLUMN; column++)
        put_char(out, ' ');

    struct buffer summary = {0};
    put_string(&summary, flag->summary);
    if (flag_choices(flag) != NULL) {
        put_string(&summary, ": ");
        put_names(&summary, flag_choices(flag));
    }
    put_paragraph(out, buffer_string(&summary), SUMMARY_COLUMN);
    out->failed |= summary.failed;
    buffer_free(&summary);
}

static void put_help(struct buffer *out, enum tool tool)
{
    put_string(out, tool == TOOL_VALIDATE ? validate_usage : convert_usage);
    const char *heading = NULL; /* waits for the first of its flags that this tool has */
    const struct flag *row;
    for (size_t i = 0; (row = flag_row(i)) != NULL; i++) {
        if (row->name == NULL) {
            heading = row->summary;
        } else if (row->tools & tool) {
            if (heading != NULL)
                put_format(out, "\n%s:\n", heading);
            heading = NULL;
            put_flag(out, row);
        }
    }
    put_string(out, exit_statuses);
}

static void put_explanation(struct buffer *out, const rlg_code_info *info)
{
    static const char *const effects[] = {
        [RLG_SEVERITY_ERROR] = "the file is invalid",
        [RLG_SEVERITY_STOP] = "the check could not finish",
        [RLG_SEVERITY_WARNING] = "the file is invalid only with --strict or --deny",
        [RLG_SEVERITY_NOTE] = "the file is invalid only with --deny",
    };
    put_format(out, "%s: %s\n\n", info->name, info->summary);
    put_format(out, "Severity: %s (%s)\n", severity_name(info->severity), effects[info->severity]);
    put_format(out, "Clause:   %s\nOffset:   %s\n\n", info->clause, info->points_at);
    put_paragraph(out, info->explanation, 0);
}

static void put_codes(struct buffer *out)
{
    const rlg_code_info *info;
    for (unsigned code = 1; (info = rlg_describe(code)) != NULL; code++)
        put_format(out, "%-33s %-8s %s\n", info->name, severity_name(info->severity),
                   info->summary);
}

void put_information(struct buffer *out, const struct options *options)
{
    switch (options->action) {
    case ACTION_HELP:
        put_help(out, options->tool);
        break;
    case ACTION_VERSION:
        put_format(out, "%s %s\n", tool_name(options->tool), rlg_version());
        break;
    case ACTION_EXPLAIN:
        put_explanation(out, rlg_describe(options->explain));
        break;
    case ACTION_LIST_CODES:
        put_codes(out);
        break;
    case ACTION_RUN:
        break;
    }
}
