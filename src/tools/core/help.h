/* The text of --help, --version, --explain and --list-codes. */
#ifndef RLG_TOOLS_HELP_H
#define RLG_TOOLS_HELP_H

#include "core/options.h"

/* Whichever of them the options ask for. */
void put_information(struct buffer *out, const struct options *options);

#endif
