/* Builds a string in a fixed buffer. What does not fit is dropped; the string always ends. */
#ifndef RLG_CORE_TEXT_H
#define RLG_CORE_TEXT_H

#include <stddef.h>
#include <stdint.h>

struct text {
    char *at;
    char *last; /* kept for the terminator */
};

/* `size` is at least 1. */
struct text rlg_text_start(char *buffer, size_t size);
void rlg_text_char(struct text *text, char c);
void rlg_text_string(struct text *text, const char *string);
void rlg_text_number(struct text *text, uint64_t number);
/* Bytes of the input. Those that are not printable ASCII, and the % of templates, become '?'. */
void rlg_text_untrusted(struct text *text, const uint8_t *bytes, size_t size);

#endif
