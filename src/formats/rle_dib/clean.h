/* The steps of formats/cleaner.h for RLE-DIB. */
#ifndef RLG_FORMATS_RLE_DIB_CLEAN_H
#define RLG_FORMATS_RLE_DIB_CLEAN_H

#include "formats/cleaner.h"
#include "formats/rle_dib/rle_dib.h"
#include "formats/rle_dib/write_file.h"

struct rle_dib_cleaner {
    struct file_writer writer;
};

//@ OUT_OF_SCOPE;
uint64_t rlg_rle_dib_scratch_size(const struct walk *walk, const struct rle_dib *dib);

//@ OUT_OF_SCOPE;
void rlg_rle_dib_begin_copy(const struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning);

//@ OUT_OF_SCOPE;
void rlg_rle_dib_copy_image(struct walk *walk, struct rle_dib *dib, struct rle_dib_cleaner *cleaner,
                            struct cleaning *cleaning);

//@ OUT_OF_SCOPE;
void rlg_rle_dib_end_copy(const struct walk *walk, const struct rle_dib *dib,
                          struct rle_dib_cleaner *cleaner, struct cleaning *cleaning);

#endif
