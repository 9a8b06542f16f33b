/* Icons and cursors. The rows of their bitmaps are in the unit bitmap. */
#include "formats/icon/icon.c"
#include "formats/icon/directory.c"
#include "formats/icon/directory.h"
#include "formats/icon/entry.c"
#include "formats/icon/entry.h"
#include "formats/icon/mask.c"
#include "formats/icon/mask.h"
#include "formats/icon/paint.c"
