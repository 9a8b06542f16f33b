/* The steps of formats/cleaner.h for tBMP. */
#ifndef RLG_FORMATS_TBMP_CLEAN_H
#define RLG_FORMATS_TBMP_CLEAN_H

#include "formats/cleaner.h"
#include "formats/tbmp/compress.h"
#include "formats/tbmp/tbmp.h"

struct tbmp_cleaner {
    struct tbmp_match_table table;
};

//@ requires \valid(walk) && \valid(tbmp) && tbmp_at_image(*tbmp); assigns \nothing;
uint64_t rlg_tbmp_scratch_size(const struct walk *walk, const struct tbmp *tbmp);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, tbmp, cleaning);
    COPY_STEP(tbmp, tbmp_is_open, tbmp_at_image, *cleaner); */
void rlg_tbmp_copy_image(struct walk *walk, struct tbmp *tbmp, struct tbmp_cleaner *cleaner,
                         struct cleaning *cleaning);

#define rlg_tbmp_begin_copy NO_STEP
#define rlg_tbmp_end_copy NO_STEP

#endif
