/* Chooses how a bitmap is stored: its size, header, depth, coding and masks. */
#ifndef RLG_TESTKIT_MICROSOFT_FORM_H
#define RLG_TESTKIT_MICROSOFT_FORM_H

#include "microsoft/bitmap_writer.h"
#include "picture.h"

struct form {
    struct plain_bitmap bitmap;
    bool is_run_length;
    uint32_t stored_masks[4]; /* where a pixel has its fields, also if the header does not say */
    bool shows_alpha;         /* or else that field is ignored */
};

struct form choose_form(const struct recipe *recipe);

/* Its channels have 4 bits, which lets 16 bits show them too. */
static inline bool is_coarse(const struct picture *picture)
{
    return picture->variant / 10 % 2;
}

static inline bool has_profile(rlg_code flaw)
{
    return flaw == RLG_EMBEDDED_PROFILE || flaw == RLG_LINKED_PROFILE ||
           flaw == RLG_PROFILE_OUT_OF_BOUNDS;
}

#endif
