/* Cleaning, from rlg_measure_clean and rlg_clean down to each format's steps. */
#include "api/clean.c"
#include "api/cleaners.h"
#include "api/context.c"
#include "api/encoder.h"
#include "api/tile.h"

/* api.c explains these options. */
// Options: -wp-ref-vars context,encoder -wp-model +cast
