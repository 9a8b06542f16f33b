/* PCX: the steps, the header and the palette. */
#include "formats/pcx/header.c"
#include "formats/pcx/pcx.c"
#include "formats/pcx/header.h"
#include "formats/pcx/pcx.h"
