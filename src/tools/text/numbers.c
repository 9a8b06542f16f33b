#include "text/numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Returns what follows the digits, or NULL if there are none or too many. */
static const char *parse_digits(const char *text, uint64_t *number)
{
    const char *c = text;
    for (*number = 0; *c >= '0' && *c <= '9'; c++) {
        const unsigned digit = (unsigned)(*c - '0');
        if (*number > (UINT64_MAX - digit) / 10)
            return NULL;
        *number = *number * 10 + digit;
    }
    return c != text ? c : NULL;
}

bool parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KkMmGg";
    uint64_t number;
    const char *rest = parse_digits(text, &number);
    if (rest == NULL)
        return false;
    unsigned shift = 0;
    if (*rest != '\0') {
        const char *unit = strchr(units, *rest);
        if (unit == NULL || (rest[1] != '\0' && strcasecmp(rest + 1, "iB") != 0))
            return false;
        shift = 10 * (1 + (unsigned)(unit - units) / 2);
    }
    if (number > UINT64_MAX >> shift)
        return false;
    *size = number << shift;
    return true;
}

bool parse_numbers(const char *text, char separator, uint32_t low, uint32_t high, uint32_t *numbers,
                   size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t number;
        if (i > 0 && tolower((uint8_t)*text++) != separator)
            return false;
        text = parse_digits(text, &number);
        if (text == NULL || number < low || number > high)
            return false;
        numbers[i] = (uint32_t)number;
    }
    return *text == '\0';
}

bool parse_colour(const char *text, uint32_t *rgb)
{
    const char *digits = text[0] == '#' ? text + 1 : text;
    if (strspn(digits, "0123456789abcdefABCDEF") != 6 || digits[6] != '\0')
        return false;
    *rgb = (uint32_t)strtoul(digits, NULL, 16);
    return true;
}
