/* The cleaner of Utah RLE. */
#include "formats/utah/clean.c"
