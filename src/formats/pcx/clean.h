/* The steps of formats/cleaner.h for PCX. */
#ifndef RLG_FORMATS_PCX_CLEAN_H
#define RLG_FORMATS_PCX_CLEAN_H

#include "formats/cleaner.h"
#include "formats/pcx/pcx.h"

struct pcx_cleaner {
    struct surface out; /* what the walker paints; the proofs cannot take a local variable */
};

//@ requires \valid(walk) && \valid(pcx); assigns \nothing;
uint64_t rlg_pcx_scratch_size(const struct walk *walk, const struct pcx *pcx);

/*@ requires \valid(cleaner) && \separated(cleaner, walk, pcx, cleaning);
    COPY_STEP(pcx, pcx_is_open, pcx_at_image, *cleaner); */
void rlg_pcx_copy_image(struct walk *walk, struct pcx *pcx, struct pcx_cleaner *cleaner,
                        struct cleaning *cleaning);

#define rlg_pcx_begin_copy NO_STEP
#define rlg_pcx_end_copy NO_STEP

#endif
