/* PCX: the rows, with their fast loop. */
#include "formats/pcx/rows.c"
#include "formats/pcx/fast.c"
