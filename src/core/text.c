#include "core/text.h"

void rlg_text_char(struct text *text, char c)
{
    if (text->length < TEXT_SIZE)
        text->chars[text->length++] = c;
}

void rlg_text_string(struct text *text, struct string string)
{
    //@ loop assigns i, *text; loop variant string.size - i;
    for (size_t i = 0; i < string.size && string.chars[i] != '\0'; i++)
        rlg_text_char(text, string.chars[i]);
}

void rlg_text_number(struct text *text, uint64_t number)
{
    uint64_t unit = 1;
    //@ loop invariant unit > 0; loop assigns unit; loop variant number - unit;
    while (unit <= number / 10)
        unit *= 10;
    //@ loop assigns unit, *text; loop variant unit;
    for (; unit > 0; unit /= 10)
        rlg_text_char(text, (char)('0' + number / unit % 10));
}

void rlg_text_untrusted(struct text *text, uint8_t byte)
{
    rlg_text_char(text, (char)(byte >= ' ' && byte <= '~' && byte != '%' ? byte : '?'));
}

void rlg_text_copy(const struct text *text, char *buffer, size_t size)
{
    const size_t length = min_size(text->length, min_size(TEXT_SIZE, size - 1));
    //@ loop assigns i, buffer[0 .. size - 1]; loop variant length - i;
    for (size_t i = 0; i < length; i++)
        buffer[i] = text->chars[i];
    buffer[length] = '\0';
}
