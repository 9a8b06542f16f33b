/* The cleaner of icons and cursors. */
#include "formats/icon/clean.c"
