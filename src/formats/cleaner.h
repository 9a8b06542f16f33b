/*
 * What a format gives the API so that its files can be cleaned. The API drives the format's walker
 * as usual, but calls the cleaner's `image` in place of the walker's. `state` is the walker's, and
 * only the walker changes it. A cleaner cannot fail: the API judges what it has written.
 */
#ifndef RLG_FORMATS_CLEANER_H
#define RLG_FORMATS_CLEANER_H

#include "core/sink.h"
#include "formats/walker.h"
#include "pixels/flatten.h"

struct cleaning {
    /* The caller's options. */
    bool keeps_palette;
    bool has_background;
    uint8_t background[3]; /* red, green and blue */

    /* Memory for the cleaner. */
    void *writer;     /* the format's own struct, in the encoder; not initialised before `begin` */
    uint8_t *scratch; /* of scratch_size() bytes and any alignment; NULL if that is 0 */

    /* What the cleaner gives back. */
    struct sink sink;
    uint32_t losses;       /* rlg_loss bits, beside those that the walker notes */
    rlg_code kept_warning; /* one that this picture forces on its copy, or 0 */
};

struct cleaner {
    /* The scratch memory that the current image takes, whatever the options. */
    uint64_t (*scratch_size)(const struct walk *walk, const void *state);

    /* This comes after the walker's `open`. It may be NULL. */
    void (*begin)(const void *state, struct cleaning *cleaning);

    /* Has the walker walk the current image, and writes it. */
    void (*image)(struct walk *walk, void *state, struct cleaning *cleaning);

    /* This comes after the last image, if all were written. It may be NULL. */
    void (*end)(const struct walk *walk, const void *state, struct cleaning *cleaning);

    /* The largest file that the format's size fields can describe. */
    uint64_t largest_file;
};

static inline void lose_if(struct cleaning *cleaning, bool is_lost, rlg_loss loss)
{
    if (is_lost)
        cleaning->losses |= (uint32_t)loss;
}

/*
 * For a picture that is not opaque: gives its clear pixels one colour, and draws it on the caller's
 * background if there is one. Returns whether it keeps its alpha.
 */
static inline bool settle_alpha(struct cleaning *cleaning, const struct surface *pixels,
                                const uint8_t clear_colour[3], bool is_premultiplied)
{
    lose_if(cleaning, rlg_recolour_clear_pixels(pixels, clear_colour), RLG_LOSS_HIDDEN_COLOUR);
    if (!cleaning->has_background)
        return true;
    rlg_flatten(pixels, is_premultiplied, cleaning->background);
    cleaning->losses |= RLG_LOSS_ALPHA;
    return false;
}

static inline uint64_t pixels_of_image(const struct walk *walk)
{
    return (uint64_t)walk->image.width * walk->image.height;
}

/* A scratch_size: four bytes for each pixel. */
static inline uint64_t size_as_rgba(const struct walk *walk, const void *state)
{
    (void)state;
    return saturating_multiply(4, pixels_of_image(walk));
}

/* The scratch memory as a packed picture of the current image's size. An empty one has no rows. */
static inline struct surface scratch_surface(const struct walk *walk,
                                             const struct cleaning *cleaning, rlg_layout layout)
{
    const rlg_image *image = &walk->image;
    const uint32_t height = image->width > 0 ? image->height : 0;
    const size_t stride = pixel_size(layout) * image->width;
    return (struct surface){cleaning->scratch, (ptrdiff_t)stride, image->width, height, layout};
}

/* The `out` that a walker takes for such a surface. */
static inline const struct surface *unless_empty(const struct surface *surface)
{
    return surface->height > 0 ? surface : NULL;
}

#endif
