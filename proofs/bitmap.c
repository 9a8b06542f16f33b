/* BMP files and packed DIBs, without their run-length codec. */
#include "formats/microsoft/alpha.c"
#include "formats/microsoft/bitmap.c"
#include "formats/microsoft/header.c"
#include "formats/microsoft/header.h"
#include "formats/microsoft/layout.c"
#include "formats/microsoft/uncompressed.c"
#include "pixels/clear_colour.h"
#include "pixels/packed_indices.c"
