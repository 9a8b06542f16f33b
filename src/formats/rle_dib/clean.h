/* The steps of formats/cleaner.h for RLE-DIB. */
#ifndef RLG_FORMATS_RLE_DIB_CLEAN_H
#define RLG_FORMATS_RLE_DIB_CLEAN_H

#include "formats/cleaner.h"
#include "formats/rle_dib/rle_dib.h"
#include "formats/rle_dib/write_file.h"

struct rle_dib_cleaner {
    struct surface out; /* what the walker paints; the proofs cannot take a local variable */
    struct file_writer writer;
};

//@ requires \valid(walk) && \valid(dib); assigns \nothing;
uint64_t rlg_rle_dib_scratch_size(const struct walk *walk, const struct rle_dib *dib);

/*@ requires APART(dib, cleaning) && \valid(cleaner) && \separated(cleaner, dib, cleaning);
    CLEANS(cleaning); assigns *cleaner; */
void rlg_rle_dib_begin_copy(const struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, dib, cleaning);
    COPY_STEP(dib, rle_dib_is_open, rle_dib_at_image, *cleaner); */
void rlg_rle_dib_copy_image(struct walk *walk, struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning);

/*@ requires APART(walk, dib) && APART(cleaner, cleaning);
    requires \separated(cleaner, walk, dib, cleaning);
    CLEANS(cleaning); assigns *cleaner; */
void rlg_rle_dib_end_copy(const struct walk *walk, const struct rle_dib *dib,
                          struct rle_dib_cleaner *cleaner, struct cleaning *cleaning);

#endif
