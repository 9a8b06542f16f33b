/* Which entries of a palette a picture uses. Cleaning makes the others black. */
#ifndef RLG_PIXELS_USAGE_H
#define RLG_PIXELS_USAGE_H

#include "pixels/palette.h"

struct usage {
    bool used[PALETTE_ENTRIES];
};

/* Starts with no entry in use, or with all. */
static inline void start_usage(struct usage *usage, bool all)
{
    memset(usage->used, all, sizeof usage->used);
}

static inline void mark_used(struct usage *usage, const uint8_t *indices, size_t count)
{
    for (size_t i = 0; i < count; i++)
        usage->used[indices[i]] = true;
}

/* Red, green and blue of an entry if it is in use, and black if not. */
static inline const uint8_t *colour_if_used(const struct palette *palette,
                                            const struct usage *usage, size_t index)
{
    static const uint8_t black[3] = {0};
    return usage->used[index] ? palette->rgba[index] : black;
}

/* Makes each entry the grey of its index. A picture decoded with it shows its indices. */
static inline void make_identity(struct palette *palette)
{
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        memset(palette->rgba[i], (int)i, 3);
}

#endif
