/* Escapes untrusted bytes (names, comments, arguments), so that they are safe to display. */
#ifndef RLG_TOOLS_ESCAPE_H
#define RLG_TOOLS_ESCAPE_H

#include "text/buffer.h"

bool is_utf8(const char *text, size_t size);

/*
 * Writes \xNN for an ASCII control, invalid UTF-8 or the start of a CI service's log command, and
 * \u{NNNN} for an invisible character.
 */
void put_escaped(struct buffer *out, const char *text, size_t size);

/* Writes a JSON string with its quotes. Each byte that is not UTF-8 becomes U+FFFD. */
void put_json_string(struct buffer *out, const char *text, size_t size);

void put_base64(struct buffer *out, const char *bytes, size_t size);

static inline void put_escaped_string(struct buffer *out, const char *name)
{
    put_escaped(out, name, strlen(name));
}

#endif
