/* Filling a palette, and turning indices into its colours. */
#include "pixels/palette.c"
#include "pixels/palette.h"
