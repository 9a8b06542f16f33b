/*
 * What a format gives the API so that its files can be cleaned. The API drives the format's walker
 * as usual, but calls the cleaner's `image` in place of the walker's. `state` is the walker's.
 */
#ifndef RLG_FORMATS_CLEANER_H
#define RLG_FORMATS_CLEANER_H

#include "core/sink.h"
#include "formats/walker.h"

struct cleaning {
    struct sink sink;
    bool keeps_palette;
    void *writer;     /* the format's own struct, in the encoder; not initialised before `begin` */
    uint8_t *scratch; /* in the workspace, of any alignment */
};

struct cleaner {
    /* The scratch memory that the current image takes. */
    uint64_t (*scratch_size)(const struct walk *walk, const void *state);

    /* This comes after the walker's `open`. It may be NULL. */
    void (*begin)(const void *state, struct cleaning *cleaning);

    /* Has the walker walk the current image, and writes it. */
    void (*image)(struct walk *walk, void *state, struct cleaning *cleaning);

    /* This comes after the last image. It may be NULL. An empty sink means that it failed. */
    void (*end)(const void *state, struct cleaning *cleaning);

    /* The largest file that the format's size fields can describe. */
    uint64_t largest_file;
};

/* The scratch memory as a picture of the current image's size, with rows `stride` bytes apart. */
static inline struct surface scratch_surface(const struct walk *walk,
                                             const struct cleaning *cleaning, rlg_layout layout,
                                             size_t stride)
{
    const rlg_image *image = &walk->image;
    const uint32_t height = image->width > 0 ? image->height : 0;
    return (struct surface){cleaning->scratch, (ptrdiff_t)stride, image->width, height, layout};
}

/* The `out` that a walker takes for such a surface. */
static inline const struct surface *unless_empty(const struct surface *surface)
{
    return surface->height > 0 ? surface : NULL;
}

/* A scratch_size: four bytes for each pixel. */
static inline uint64_t size_as_rgba(const struct walk *walk, const void *state)
{
    (void)state;
    return saturating_multiply(4, (uint64_t)walk->image.width * walk->image.height);
}

#endif
