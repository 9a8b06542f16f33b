/* Looks a word up in a list of names, and suggests the nearest name if it is not there. */
#ifndef RLG_TOOLS_LOOKUP_H
#define RLG_TOOLS_LOOKUP_H

#include "text/buffer.h"

struct substring {
    const char *text; /* need not end in 0 */
    size_t size;
};

struct name_list {
    const char *kind; /* "code", "format" */
    /* Names are numbered from 1. Returns NULL past the last, and "" for an unused number. */
    const char *(*name)(unsigned number);
};

/*
 * Returns the word's number; or 0, with a message in `error`. Letter case is ignored, and "_" may
 * stand for "-".
 */
unsigned look_up(const struct name_list *name_list, struct substring word, struct buffer *error);

/* Writes all the names, with commas between them. */
void put_names(struct buffer *out, const struct name_list *name_list);

#endif
