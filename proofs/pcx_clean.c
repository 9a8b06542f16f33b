/* The cleaner of PCX. */
#include "formats/pcx/clean.c"
