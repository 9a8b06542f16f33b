/* Makes nine-patches whose pixels say where they come from, and draws them. */
#ifndef RLG_TESTS_DRAWING_H
#define RLG_TESTS_DRAWING_H

#include "rleguard/draw.h"
#include "support/check.h"

struct size {
    uint32_t width;
    uint32_t height;
};

/* Adds an opaque tile of up to 256 by 256: red is `label`, green its column and blue its row. */
size_t put_labelled_tile(struct bytes *file, uint8_t label, struct size size);

/* One picture. Its tiles have these sizes, and their numbers as labels. */
struct bytes labelled_picture(uint32_t tile_type, uint32_t dpi_code, const struct size *tiles);

/* Opens the file in the test's context, and moves to its first image. */
void open_at_first_image(const struct bytes *file);

/* Lends the test's context a heap block of exactly this size. */
void lend_workspace(size_t size);

/* Measures the current picture, lends the workspace and returns the target's size. */
struct size prepare_drawing(uint32_t dpi, struct size wanted);

/* Draws the current picture as packed RGBA8 over stale bytes, and asserts the result. */
struct bytes draw_picture(uint32_t dpi, struct size size, rlg_result expected);

/* Asserts that the report has one finding, with this code, and returns it. */
const rlg_finding *assert_reported(rlg_code code);

#endif
