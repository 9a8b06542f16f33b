/* Recognition and the pull loop, from rlg_validate down to each format's steps. */
#include "api/foreign.c"
#include "api/formats.c"
#include "api/formats.h"
#include "api/pull.c"
#include "api/steps.h"
