/* Filling a palette, which validating does too. */
#include "pixels/palette.c"
