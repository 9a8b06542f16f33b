#include "text/escape.h"

#include <ctype.h>

#define NOT_UTF8 UINT32_MAX

struct character {
    uint32_t code; /* the code point, or NOT_UTF8 for one invalid byte */
    size_t size;
};

/* RFC 3629 forbids overlong forms, surrogates and anything above U+10FFFF. */
static struct character first_character(const char *text, size_t size)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const struct character bad = {NOT_UTF8, 1};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return (struct character){bytes[0], 1};
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size)
        return bad;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return bad;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < smallest[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return bad;
    return (struct character){code, length};
}

/* Counts the leading characters that need no decoding and no escape. Most text has no others. */
static size_t count_plain(const char *text, size_t size)
{
    size_t count = 0;
    while (count < size && text[count] >= ' ' && text[count] <= '~' && text[count] != '\\' &&
           text[count] != '"' && text[count] != '#')
        count++;
    return count;
}

bool is_utf8(const char *text, size_t size)
{
    for (size_t at = count_plain(text, size); at < size;) {
        const struct character c = first_character(text + at, size - at);
        if (c.code == NOT_UTF8)
            return false;
        at += c.size;
    }
    return true;
}

/* These are controls, line separators, and characters that reorder text or have no shape. */
static bool is_invisible(uint32_t code)
{
    static const uint32_t ranges[][2] = {{0x0000, 0x001F}, {0x007F, 0x009F},  {0x00AD, 0x00AD},
                                         {0x061C, 0x061C}, {0x180E, 0x180E},  {0x200B, 0x200F},
                                         {0x2028, 0x202E}, {0x2060, 0x206F},  {0xFEFF, 0xFEFF},
                                         {0xFFF9, 0xFFFB}, {0xE0000, 0xE007F}};
    for (size_t i = 0; i < COUNT_OF(ranges) && code >= ranges[i][0]; i++) {
        if (code <= ranges[i][1])
            return true;
    }
    return false;
}

/* CI services find commands such as "##[error]" and "##vso[task.complete]" anywhere in a line. */
static bool starts_log_command(const char *text, size_t size)
{
    if (size < 3 || text[0] != '#' || text[1] != '#')
        return false;
    size_t at = 2;
    while (at < size - 1 && isalpha((uint8_t)text[at]))
        at++;
    return text[at] == '[';
}

/* Counts the bytes of the spaces at the start, also those of Unicode. */
static size_t count_spaces(const char *text, size_t size)
{
    size_t count = 0;
    while (count < size) {
        const struct character c = first_character(text + count, size - count);
        if (c.code != ' ' && c.code != 0xA0 && c.code != 0x1680 && c.code != 0x202F &&
            c.code != 0x205F && c.code != 0x3000 && (c.code < 0x2000 || c.code > 0x200A))
            break;
        count += c.size;
    }
    return count;
}

typedef void escape_function(struct buffer *out, uint32_t code, uint8_t first_byte);

static void put_text(struct buffer *out, const char *text, size_t size, uint32_t quote,
                     escape_function *escape)
{
    size_t plain = 0; /* where the text that is not yet written starts */
    for (size_t at = count_plain(text, size); at < size;) {
        const struct character c = first_character(text + at, size - at);
        if (c.code == NOT_UTF8 || c.code == '\\' || c.code == quote || is_invisible(c.code) ||
            starts_log_command(text + at, size - at)) {
            put_bytes(out, text + plain, at - plain);
            escape(out, c.code, (uint8_t)text[at]);
            plain = at + c.size;
        }
        at += c.size;
    }
    if (plain < size)
        put_bytes(out, text + plain, size - plain);
}

static void escape_for_terminal(struct buffer *out, uint32_t code, uint8_t first_byte)
{
    if (code == '\\')
        put_string(out, "\\\\");
    else if (code == NOT_UTF8 || code < 0x80)
        put_format(out, "\\x%02x", first_byte);
    else
        put_format(out, "\\u{%04x}", (unsigned)code);
}

void put_escaped(struct buffer *out, const char *text, size_t size)
{
    /* GitHub's runner takes a line that starts with "::", after any spaces, for a command. */
    const size_t spaces = count_spaces(text, size);
    if (spaces < size && text[spaces] == ':') {
        put_bytes(out, text, spaces);
        escape_for_terminal(out, ':', ':');
        text += spaces + 1;
        size -= spaces + 1;
    }
    put_text(out, text, size, '\\', escape_for_terminal);
}

static void escape_for_json(struct buffer *out, uint32_t code, uint8_t first_byte)
{
    if (code == '\\' || code == '"')
        put_format(out, "\\%c", first_byte);
    else if (code == NOT_UTF8)
        put_string(out, "\\ufffd");
    else if (code <= 0xFFFF)
        put_format(out, "\\u%04x", (unsigned)code);
    else
        put_format(out, "\\u%04x\\u%04x", (unsigned)(0xD7C0 + (code >> 10)),
                   (unsigned)(0xDC00 + (code & 0x3FF)));
}

void put_json_string(struct buffer *out, const char *text, size_t size)
{
    put_char(out, '"');
    put_text(out, text, size, '"', escape_for_json);
    put_char(out, '"');
}

void put_base64(struct buffer *out, const char *bytes, size_t size)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        const size_t count = size - at < 3 ? size - at : 3;
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (i < count ? (uint8_t)bytes[at + i] : 0U);
        char digits[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= count; i++)
            digits[i] = alphabet[group >> (18 - 6 * i) & 63];
        put_bytes(out, digits, sizeof digits);
    }
}
