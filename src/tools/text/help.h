/* The text of --help, --version, --explain and --list-codes. */
#ifndef RLG_TOOLS_HELP_H
#define RLG_TOOLS_HELP_H

#include "text/options.h"

/* Writes the text that the options ask for, if any. */
void put_information(struct buffer *out, const struct options *options);

#endif
