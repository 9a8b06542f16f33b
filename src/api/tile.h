/* Decoding for the library's own use: to draw an image, or to write it again. */
#ifndef RLG_API_TILE_H
#define RLG_API_TILE_H

#include "api/context.h"

/*
 * As rlg_decode, into the workspace past the part that the walker needs. `pixels` says where they
 * are, or is left alone if the workspace is too small. The layout has four bytes a pixel.
 */
rlg_result rlg_decode_tile(rlg_context *context, rlg_layout layout, struct surface *pixels);

#endif
