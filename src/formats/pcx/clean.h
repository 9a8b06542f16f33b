/* The steps of formats/cleaner.h for PCX. */
#ifndef RLG_FORMATS_PCX_CLEAN_H
#define RLG_FORMATS_PCX_CLEAN_H

#include "formats/cleaner.h"
#include "formats/pcx/pcx.h"

struct pcx_cleaner {
    char unused;
};

//@ OUT_OF_SCOPE;
uint64_t rlg_pcx_scratch_size(const struct walk *walk, const struct pcx *pcx);

//@ OUT_OF_SCOPE;
void rlg_pcx_copy_image(struct walk *walk, struct pcx *pcx, struct pcx_cleaner *cleaner,
                        struct cleaning *cleaning);

#define rlg_pcx_begin_copy NO_STEP
#define rlg_pcx_end_copy NO_STEP

#endif
