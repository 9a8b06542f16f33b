/* The painter of TGA. */
#include "formats/tga/paint.c"
