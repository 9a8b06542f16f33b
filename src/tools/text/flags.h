/* The flags of flags.def, and what each does to the options. options.c splits the arguments. */
#ifndef RLG_TOOLS_FLAGS_H
#define RLG_TOOLS_FLAGS_H

#include "text/lookup.h"
#include "text/options.h"

struct flag;

/* One flag as it was given. */
struct setting {
    const struct flag *flag;
    const char *value;
    struct options *options;
    struct buffer *error;
};

/* What a flag takes after its name. The strings are empty for a flag that takes nothing. */
struct value_kind {
    const char *placeholder; /* "FILE" */
    const char *description; /* "a file" */
};

/* A row of the table. A section's heading is a row that has only a summary. */
struct flag {
    const char *name;
    char letter;    /* or 0 */
    unsigned tools; /* the bits of the tools that take it */
    const struct value_kind *value;
    bool (*apply)(const struct setting *setting);
    size_t argument; /* tells apart the flags that share `apply` */
    const char *summary;
};

static inline bool takes_value(const struct flag *flag)
{
    return flag->value->placeholder[0] != '\0';
}

/* Returns NULL past the last row. */
const struct flag *flag_row(size_t index);
size_t flag_index(const struct flag *flag);

/* Returns the words that the flag takes, if they are few; or else NULL. */
const struct name_list *flag_choices(const struct flag *flag);

/* Changes the options. The setting's value is NULL if none was given. */
bool apply_setting(const struct setting *setting);

/* Both return NULL for a flag that the tool lacks, and put the message in `error`. */
const struct flag *find_flag(enum tool tool, struct substring name, struct buffer *error);
const struct flag *find_letter(enum tool tool, char letter, struct buffer *error);

#endif
