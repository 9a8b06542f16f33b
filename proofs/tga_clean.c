/* The cleaner of TGA. */
#include "formats/tga/clean.c"
