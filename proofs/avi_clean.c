/* The cleaner of AVI, and its choice of a palette's entries. */
#include "containers/avi/clean.c"
#include "containers/avi/clean_palette.c"
