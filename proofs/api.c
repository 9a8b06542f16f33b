/* Recognition, the pull loop and drawing, from the public calls down to each format's steps. */
#include "api/context.h"
#include "api/draw.c"
#include "api/foreign.c"
#include "api/formats.c"
#include "api/formats.h"
#include "api/pull.c"
#include "api/steps.h"
#include "api/tile.c"

/*
 * The public functions compare `context` with NULL, and hand out pointers into it that the library
 * never follows. WP would then model all of it as flat memory, so it is told to take it as a
 * variable. No proved function here may keep a pointer into the context in a local.
 * The only cast that `+cast` lets through is that of the input, from void to bytes.
 */
// Options: -wp-ref-vars context -wp-model +cast
