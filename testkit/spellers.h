#include "picture.h"
typedef struct bytes speller(struct choices *choices, const struct picture *picture);
speller spell_indexed_bitmap, spell_opaque_bitmap, spell_alpha_bitmap, spell_avi, spell_utah,
    spell_tbmp, spell_rle_dib;
