/* --sha256, through Nettle. */
#ifndef RLG_TOOLS_DIGEST_H
#define RLG_TOOLS_DIGEST_H

#include "text/outcome.h"

/* Does nothing in a build without RLG_SHA256. */
void add_digest(struct outcome *outcome, const struct buffer *input);

#endif
