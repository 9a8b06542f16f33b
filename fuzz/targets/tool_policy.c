/*
 * Reads a policy file, for both tools. It cannot override the command line, and it means the same
 * however an editor saves it.
 * Packages: libinih-dev
 */
#include "harness/tool_files.h"
#include "run/policy_file.h"

struct reading {
    enum status status;
    uint64_t error_line;
    struct options options;
    struct buffer values; /* a copy of the strings that the options point at */
};

static void read_policy(struct reading *reading, enum tool tool, const void *data, size_t size)
{
    static struct buffer values; /* It stays in its place, so equal options have equal pointers. */
    *reading = (struct reading){0};
    values.size = 0;
    start_command_line(tool, &reading->options);
    reading->options.policy_file = offer_file(data, size);
    reading->status = read_policy_file(&reading->options, &values);
    reading->error_line = printed.line;
    put_bytes(&reading->values, values.data, values.size);
    put_char(&reading->values, '\0');
    require_fitting_errors(reading->status);
    require_command_line_kept(&reading->options);
    if (reading->status != STATUS_VALID)
        return;

    struct buffer error = {0};
    const bool is_usable = finish_options(&reading->options, &error);
    REQUIRE(is_usable == (error.size == 0));
    require_harmless(&error, 0);
    buffer_free(&error);
}

static void require_same_reading(const struct reading *a, const struct reading *b)
{
    REQUIRE(a->status == b->status && a->error_line == b->error_line);
    REQUIRE(a->values.size == b->values.size);
    REQUIRE(memcmp(a->values.data, b->values.data, a->values.size) == 0);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): both began as zeros. */
    REQUIRE(memcmp(&a->options, &b->options, sizeof a->options) == 0);
}

enum encoding {
    PLAIN,
    MARKED_UTF8,
    UTF16_LE,
    UTF16_BE,
    ENCODINGS
};

static void put_unit(struct buffer *file, enum encoding encoding, uint8_t ascii)
{
    const uint8_t padded[] = {0, ascii, 0};
    put_bytes(file, padded + (encoding != UTF16_BE), encoding >= UTF16_LE ? 2 : 1);
}

/* Returns false unless the text is ASCII, with lines that end in LF. */
static bool save_again(struct buffer *file, const uint8_t *text, size_t size)
{
    static const char *const marks[ENCODINGS] = {"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"};
    struct choices choices = choices_from_hash(text, size);
    const enum encoding encoding = (enum encoding)choose(&choices, ENCODINGS);
    const bool has_crlf = encoding == PLAIN || one_in(&choices, 2);
    put_string(file, marks[encoding]);
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\0' || text[i] == '\r' || text[i] >= 0x80)
            return false;
        if (text[i] == '\n' && has_crlf)
            put_unit(file, encoding, '\r');
        put_unit(file, encoding, text[i]);
    }
    return true;
}

static void check_policy(enum tool tool, const uint8_t *data, size_t size)
{
    static struct reading first, second;
    struct buffer saved = {0};
    read_policy(&first, tool, data, size);
    if (save_again(&saved, data, size) && size > 0) {
        read_policy(&second, tool, saved.data, saved.size);
        require_same_reading(&first, &second);
        buffer_free(&second.values);
    }
    buffer_free(&first.values);
    buffer_free(&saved);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_policy(TOOL_VALIDATE, data, size);
    check_policy(TOOL_CONVERT, data, size);
    return 0;
}
