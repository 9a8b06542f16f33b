/* Untrusted bytes (names, comments, arguments) as text that cannot act on whatever shows it. */
#ifndef RLG_TOOLS_ESCAPE_H
#define RLG_TOOLS_ESCAPE_H

#include "core/buffer.h"

bool is_utf8(const char *text, size_t size);

/* For a terminal: \xNN for a control or a byte that is not UTF-8, \u{NNNN} for what is unseen. */
void put_escaped(struct buffer *out, const char *text, size_t size);

/* A JSON string with its quotes. Each byte that is not UTF-8 becomes U+FFFD. */
void put_json_string(struct buffer *out, const char *text, size_t size);

void put_base64(struct buffer *out, const char *bytes, size_t size);

static inline void put_name(struct buffer *out, const char *name)
{
    put_escaped(out, name, strlen(name));
}

#endif
