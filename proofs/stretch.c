/* Laying out a nine-patch, and stretching its tiles. */
#include "pixels/stretch.c"
#include "formats/rle_dib/grid.c"
#include "pixels/nine_patch.c"
#include "pixels/nine_patch.h"

// Prove with z3: rectangle_of rlg_fit_axis rlg_scale_axis over_straight over_premultiplied
