/* What the targets for the tools' code share. */
#ifndef RLG_FUZZ_TOOL_TEXT_H
#define RLG_FUZZ_TOOL_TEXT_H

#include "harness/fuzz.h"
#include "text/escape.h"
#include "text/options.h"

/* UTF-8, with no C0 or C1 control but for so many newlines. */
static inline void require_harmless(const struct buffer *text, size_t newlines)
{
    const uint8_t *bytes = (const uint8_t *)text->data;
    REQUIRE(!text->failed && is_utf8(text->data, text->size));
    size_t seen = 0;
    for (size_t i = 0; i < text->size; i++) {
        seen += bytes[i] == '\n';
        REQUIRE(bytes[i] == '\n' || (bytes[i] >= ' ' && bytes[i] != 0x7F));
        REQUIRE(bytes[i] != 0xC2 || bytes[i + 1] >= 0xA0);
    }
    REQUIRE(seen == newlines);
}

/* The caller frees it. */
static inline char *string_of(const uint8_t *data, size_t size)
{
    char *string = fuzz_allocate(size + 1);
    if (size > 0)
        memcpy(string, data, size);
    string[size] = '\0';
    return string;
}

/* The options of a command line, before a policy is read. */
static inline void start_command_line(enum tool tool, struct options *options)
{
    static char deny[] = "--deny=trailing-data", format[] = "--format=bmp", max[] = "--max-bytes=7";
    static char *arguments[] = {deny, format, max};
    struct buffer error = {0};
    REQUIRE(parse_options(tool, arguments, COUNT_OF(arguments), options, &error));
    buffer_free(&error);
}

/* No policy may change what that command line says, or end the run before it checks anything. */
static inline void require_command_line_kept(const struct options *options)
{
    REQUIRE(options->action == ACTION_RUN && options->policy[RLG_TRAILING_DATA] == RLG_DENY);
    REQUIRE(options->formats == RLG_FORMAT_BIT(RLG_FORMAT_BMP));
    REQUIRE(options->limits[RLG_MAX_BYTES].value == 7);
}

#endif
