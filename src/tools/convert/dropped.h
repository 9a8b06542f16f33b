/* Tells from an input's findings and comments what its cleaned file lacks. */
#ifndef RLG_TOOLS_DROPPED_H
#define RLG_TOOLS_DROPPED_H

#include "text/outcome.h"

/* Returns a bit for each enum dropped. */
unsigned find_dropped(const struct outcome *outcome, const struct buffer *input);

#endif
