/* Utah RLE: the steps and the header. */
#include "formats/utah/utah.c"
#include "formats/utah/header.c"
#include "formats/utah/header.h"

// Prove with tactics: entries_for
