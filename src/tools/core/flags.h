/* The table of flags, and what each does to the options. options.c splits the arguments. */
#ifndef RLG_TOOLS_FLAGS_H
#define RLG_TOOLS_FLAGS_H

#include "core/options.h"
#include "core/words.h"

struct flag;

/* One flag as it was given. */
struct setting {
    const struct flag *flag;
    const char *value;
    struct options *options;
    struct buffer *error;
};

struct flag {
    const char *name;
    char letter;    /* or 0 */
    unsigned tools; /* those that take it */
    bool (*apply)(const struct setting *setting);
    size_t which;      /* tells apart the flags that share `apply` */
    const char *value; /* what it needs, in words; NULL if nothing */
};

/* Both give NULL for a flag that the tool lacks, with the complaint in `error`. */
const struct flag *find_flag(enum tool tool, struct word name, struct buffer *error);
const struct flag *find_letter(enum tool tool, char letter, struct buffer *error);

#endif
