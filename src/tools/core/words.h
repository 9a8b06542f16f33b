/* Looks a word up among names, and suggests the nearest when it is none of them. */
#ifndef RLG_TOOLS_WORDS_H
#define RLG_TOOLS_WORDS_H

#include "core/buffer.h"

struct word {
    const char *text; /* need not end in 0 */
    size_t size;
};

struct vocabulary {
    const char *kind; /* "code", "format" */
    /* The name of a number from 1 up: NULL past the last, "" for a number to pass over. */
    const char *(*name)(unsigned number);
};

/* The word's number; or 0, with the complaint in `error`. */
unsigned look_up(const struct vocabulary *vocabulary, struct word word, struct buffer *error);

#endif
