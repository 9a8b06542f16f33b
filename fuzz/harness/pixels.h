/* Output buffers of exact size, and the comparison of any layout with the model's RGBA8. */
#ifndef RLG_FUZZ_PIXELS_H
#define RLG_FUZZ_PIXELS_H

#include "harness/model.h"

/* Two buffers start differently, so a pixel that is never written makes them differ. */
enum {
    MODEL_FILLING = 0xA5,
    OTHER_FILLING = 0x5A,
};

struct output {
    rlg_layout layout;
    uint8_t *pixels; /* for the caller to free */
    size_t size;
    ptrdiff_t stride;
    size_t row_size;
    size_t gap; /* between rows */
    size_t rows;
};

struct output make_output(const rlg_image *image, rlg_layout layout, size_t gap, bool bottom_up,
                          uint8_t filling);

bool has_layout(const rlg_image *image, rlg_layout layout);

/* Any layout that the image has, at any stride, with OTHER_FILLING. */
struct output choose_output(struct choices *choices, const rlg_image *image);

/* Requires that no byte between the rows has changed from OTHER_FILLING. */
void check_gaps(const struct output *output);

/* Decodes the current image in some layout, and requires the model's result and pixels. */
void decode_like_model(struct caller *caller, const rlg_image *image, const struct model *model,
                       const struct input *input, struct choices *choices);

#endif
