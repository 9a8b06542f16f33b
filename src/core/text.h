/* Strings that know their size, and a fixed buffer to build one in. */
#ifndef RLG_CORE_TEXT_H
#define RLG_CORE_TEXT_H

#include "core/checked.h"

/* It ends after `size` characters, or at a NUL before that. */
struct string {
    const char *chars;
    size_t size;
};

//@ predicate is_string(struct string s) = \valid_read(s.chars + (0 .. s.size - 1));

/* A string literal, as a struct string. The second form is for a table's initialiser. */
#define STRING(literal) ((struct string)STRING_FIELDS(literal))
/* clang-format off */
#define STRING_FIELDS(literal) {"" literal, sizeof(literal) - 1}
/* clang-format on */

/* The string in an array of characters. */
#define STRING_IN(array) ((struct string){array, sizeof(array)})

enum {
    /* The longest text is a PE member's name, with three parts. Each has 32 units, which may be
     * written as %XXXX, and a suffix. */
    TEXT_SIZE = 3 * (32 * 5 + sizeof "~2147483647")
};

/* It starts as {0}. What does not fit is dropped. */
struct text {
    size_t length;
    char chars[TEXT_SIZE];
};

//@ requires \valid(text); assigns *text;
void rlg_text_char(struct text *text, char c);

//@ requires \valid(text) && is_string(string); assigns *text;
void rlg_text_string(struct text *text, struct string string);

//@ requires \valid(text); assigns *text;
void rlg_text_number(struct text *text, uint64_t number);

/* A byte of the input. One that is not printable ASCII, or the % of templates, becomes '?'. */
//@ requires \valid(text); assigns *text;
void rlg_text_untrusted(struct text *text, uint8_t byte);

/* Copies as much of the text as fits, and a NUL. */
/*@ requires \valid_read(text) && size > 0 && \valid(buffer + (0 .. size - 1));
    assigns buffer[0 .. size - 1]; */
void rlg_text_copy(const struct text *text, char *buffer, size_t size);

#endif
