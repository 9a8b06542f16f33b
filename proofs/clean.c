/* The walk that writes a clean copy, down to each format's steps. api.c explains the options. */
#include "api/clean.c"
#include "api/cleaners.h"
#include "api/tile.h"

// Options: -wp-ref-vars context -wp-model +cast
