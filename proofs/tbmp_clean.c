/* The cleaner of tBMP. */
#include "formats/tbmp/clean.c"
