/* The painter of PCX. */
#include "formats/pcx/paint.c"
