/* The caller's output, and what writes to it for every format. */
#include "pixels/surface.c"
#include "pixels/planes.c"
#include "pixels/row_writer.h"
#include "pixels/surface.h"
#include "pixels/vote.h"

// Prove with z3: last_row_that_fits rlg_surface_init surface_row
