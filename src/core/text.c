#include "core/text.h"

struct text rlg_text_start(char *buffer, size_t size)
{
    buffer[0] = '\0';
    return (struct text){buffer, buffer + size - 1};
}

void rlg_text_char(struct text *text, char c)
{
    if (text->at < text->last) {
        *text->at++ = c;
        *text->at = '\0';
    }
}

void rlg_text_string(struct text *text, const char *string)
{
    for (; *string != '\0'; string++)
        rlg_text_char(text, *string);
}

void rlg_text_number(struct text *text, uint64_t number)
{
    uint64_t unit = 1;
    while (number / unit >= 10)
        unit *= 10;
    for (; unit > 0; unit /= 10)
        rlg_text_char(text, (char)('0' + number / unit % 10));
}

void rlg_text_untrusted(struct text *text, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        const uint8_t c = bytes[i];
        rlg_text_char(text, (char)(c >= ' ' && c <= '~' && c != '%' ? c : '?'));
    }
}
