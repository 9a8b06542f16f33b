/*
 * A cleaner is the steps that a format gives the API, in its clean.h, so that its files can be
 * cleaned. They are named rlg_<walker>_<step>. The API drives the format's walker as usual, but
 * calls copy_image in place of the walker's `image`.
 * A cleaner cannot fail: the API judges its copy.
 *
 * scratch_size  The scratch memory that the current image takes, whatever the options.
 * begin_copy    Comes after the walker's `open`.
 * copy_image    Has the walker walk the current image, and writes it.
 * end_copy      Comes after the last image, if all were written.
 *
 * Each takes the walker's state, which only the walker changes. The last three also take a struct
 * <walker>_cleaner, which is in the encoder and is not initialised before the first of them.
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
    bool rewrites; /* for rlg_rewrite, which keeps every value and writes the later layout */

    /* Memory for the cleaner. */
    uint8_t *scratch; /* of any alignment; NULL if its size is 0 */
    size_t scratch_size;

    /* What the cleaner gives back. */
    struct sink sink;
    uint32_t losses;       /* rlg_loss bits, beside those that the walker notes */
    rlg_code kept_warning; /* one that this picture forces on its copy, or 0 */
};

/*@ predicate is_cleaning(struct cleaning c) =
        is_sink(c.sink) && c.scratch_size < PTRDIFF_MAX && is_output(c.scratch, c.scratch_size); */

#ifdef __FRAMAC__
/* clang-format off */
/* For contracts: a function that adds to the copy. */
#define CLEANS(c)                                                                                  \
    requires is_cleaning(*c);                                                                      \
    assigns c->sink, c->losses, c->kept_warning, OUTPUT;                                           \
    ensures is_sink(c->sink)

/* One that first has the walker walk the current image. It may also change `memory`. */
#define COPY_STEP(state, between_images, at_image, memory)                                         \
    requires scope: is_plain(*walk);                                                               \
    requires APART(walk, state) && at_image(*state) && NOT_OUTPUT(state);                          \
    requires APART(walk, cleaning) && APART(state, cleaning) && has_workspace(walk->workspace);    \
    requires is_cleaning(*cleaning);                                                               \
    assigns ANY_STEP(walk), *state, cleaning->sink, cleaning->losses, cleaning->kept_warning;      \
    assigns memory, OUTPUT;                                                                        \
    ensures between_images(*state) && is_sink(cleaning->sink)
/* clang-format on */
#endif

/* A format that has nothing to do in a step defines the step's name as this. */
#define NO_STEP(...) ((void)0)

/* For a format whose size fields cannot describe a larger file. */
//@ assigns cleaning->sink.limit;
static inline void limit_copy(struct cleaning *cleaning, uint64_t largest_file)
{
    cleaning->sink.limit = min_u64(cleaning->sink.limit, largest_file);
}

//@ assigns cleaning->losses;
static inline void lose_if(struct cleaning *cleaning, bool is_lost, rlg_loss loss)
{
    if (is_lost)
        cleaning->losses |= (uint32_t)loss;
}

/*
 * For a picture that is not opaque: gives its clear pixels one colour, and draws it on the caller's
 * background if there is one. Returns whether it keeps its alpha.
 */
/*@ requires IS_COLOUR_SURFACE(pixels) && readable(clear_colour, 3);
    assigns cleaning->losses, OUTPUT; */
static inline bool settle_alpha(struct cleaning *cleaning, const struct surface *pixels,
                                const uint8_t clear_colour[3], bool is_premultiplied)
{
    lose_if(cleaning, rlg_recolour_clear_pixels(pixels, clear_colour), RLG_LOSS_HIDDEN_COLOUR);
    if (!cleaning->has_background)
        return true;
    const uint8_t background[3] = {cleaning->background[0], cleaning->background[1],
                                   cleaning->background[2]};
    rlg_flatten(pixels, is_premultiplied, background);
    cleaning->losses |= RLG_LOSS_ALPHA;
    return false;
}

//@ assigns \nothing; ensures \result == walk->image.width * walk->image.height;
static inline uint64_t pixels_of_image(const struct walk *walk)
{
    return (uint64_t)walk->image.width * walk->image.height;
}

//@ assigns \nothing;
static inline uint64_t size_as_rgba(const struct walk *walk)
{
    return saturating_multiply(4, pixels_of_image(walk));
}

/* Gives `rows`, if the scratch memory has room for so many of `size` bytes; or else 0. */
/*@ requires is_cleaning(*cleaning) && size <= PTRDIFF_MAX;
    assigns \nothing;
    ensures \result == 0 || \result == rows && size > 0;
    ensures 0 <= \result * size <= cleaning->scratch_size; */
static inline uint32_t scratch_rows(const struct cleaning *cleaning, size_t size, uint32_t rows)
{
    return size > 0 && saturating_multiply(rows, size) <= cleaning->scratch_size ? rows : 0;
}

/* The scratch memory as a packed picture of the current image's size. An empty one has no rows. */
/*@ requires is_cleaning(*cleaning);
    assigns \nothing;
    ensures is_surface(\result) && \result.layout == layout && \result.top == cleaning->scratch;
    ensures \result.width <= walk->image.width && \result.stride == row_bytes(\result);
    ensures \result.height == 0 || \result.height == walk->image.height && \result.width > 0;
    ensures 0 <= \result.height * \result.stride <= cleaning->scratch_size; */
static inline struct surface scratch_surface(const struct walk *walk,
                                             const struct cleaning *cleaning, rlg_layout layout)
{
    /* With 32-bit addresses, an image without rows can be wider than any row in memory. */
    const size_t widest = layout == RLG_INDEX8 ? PTRDIFF_MAX : PTRDIFF_MAX / RGBA_SIZE;
    const uint32_t width = (uint32_t)min_size(walk->image.width, widest);
    const size_t stride = pixel_size(layout) * width;
    const uint32_t height = scratch_rows(cleaning, stride, walk->image.height);
    return (struct surface){cleaning->scratch, (ptrdiff_t)stride, width, height, layout};
}

/* The `out` that a walker takes for such a surface. */
/*@ requires \valid_read(surface);
    assigns \nothing;
    ensures \result == \null || \result == surface && surface->height > 0; */
static inline const struct surface *unless_empty(const struct surface *surface)
{
    return surface->height > 0 ? surface : NULL;
}

#endif
