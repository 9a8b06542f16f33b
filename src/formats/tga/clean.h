/* The steps of formats/cleaner.h for TGA. */
#ifndef RLG_FORMATS_TGA_CLEAN_H
#define RLG_FORMATS_TGA_CLEAN_H

#include "formats/cleaner.h"
#include "formats/tga/tga.h"

struct tga_cleaner {
    struct surface out; /* what the walker paints; the proofs cannot take a local variable */
};

//@ requires \valid(walk) && \valid(tga); assigns \nothing;
uint64_t rlg_tga_scratch_size(const struct walk *walk, const struct tga *tga);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, tga, cleaning);
    COPY_STEP(tga, tga_is_open, tga_at_image, *cleaner); */
void rlg_tga_copy_image(struct walk *walk, struct tga *tga, struct tga_cleaner *cleaner,
                        struct cleaning *cleaning);

#define rlg_tga_begin_copy NO_STEP
#define rlg_tga_end_copy NO_STEP

#endif
