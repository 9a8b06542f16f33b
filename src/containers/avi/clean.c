/* Writes an AVI again from its frames. One of 4 bits becomes RLE8 too. */
#include "containers/avi/clean.h"

enum {
    DEFAULT_RATE = 25 /* frames a second, as FFmpeg takes it for a file that gives none */
};

static uint32_t greatest_common_divisor(uint32_t a, uint32_t b)
{
    while (b != 0) {
        const uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* The scratch memory holds two frames, which take turns at being the one before. */
uint64_t rlg_avi_scratch_size(const struct walk *walk, const struct avi *avi)
{
    (void)avi;
    return saturating_multiply(2, pixels_of_image(walk));
}

void rlg_avi_begin_copy(const struct avi *avi, struct avi_cleaner *copy, struct cleaning *cleaning)
{
    /* FFmpeg and Windows take a size above 2 GiB for negative. */
    limit_copy(cleaning, INT32_MAX);
    const struct streams *streams = &avi->streams;
    uint32_t rate = streams->rate;
    uint32_t scale = streams->scale;
    if (rate == 0 || scale == 0) {
        rate = streams->frame_period > 0 ? 1000000 : DEFAULT_RATE;
        scale = streams->frame_period > 0 ? streams->frame_period : 1;
    }
    const uint32_t divisor = greatest_common_divisor(rate, scale);
    *copy = (struct avi_cleaner){.writer = {.width = streams->header.width,
                                            .height = streams->header.height,
                                            .rate = rate / divisor,
                                            .scale = scale / divisor,
                                            .aspect = {streams->aspect[0], streams->aspect[1]}},
                                 .first_palette = streams->palette};
    rlg_avi_begin_file(&copy->writer, &cleaning->sink);
    lose_if(cleaning, streams->header.bits != 8, RLG_LOSS_DEPTH);
}

/*
 * Whether the input's palette, at this frame, has a colour that the copy's lacks. What the entries
 * that are not set yet start as is compared at the end.
 */
static bool lacks_an_entry(const struct avi_cleaner *copy, const struct palette *palette)
{
    bool lacks_one = false;
    for (size_t i = 0; i < palette->entries; i++) {
        const bool is_set = copy->writer.is_set[i];
        lacks_one |= !is_same_colour(is_set ? copy->writer.palette[i] : copy->first_palette.rgba[i],
                                     palette->rgba[i]);
    }
    return lacks_one;
}

/* Writes the palette changes that the frame needs, and gives the frame the copy's indices. */
static void settle_palette(struct avi_cleaner *copy, const struct palette *palette,
                           const struct surface *frame, struct cleaning *cleaning)
{
    if (cleaning->keeps_palette) {
        struct usage all;
        memset(all.used, true, sizeof all.used);
        rlg_avi_write_palette(&copy->writer, &cleaning->sink, palette, &all);
        return;
    }
    const struct usage usage = rlg_find_usage(frame);
    struct frame_entries *entries = &copy->entries;
    rlg_avi_choose_entries(&copy->writer, palette, &usage, entries);
    rlg_avi_write_palette(&copy->writer, &cleaning->sink, &entries->palette, &entries->usage);
    lose_if(cleaning,
            rlg_map_indices(frame, &usage, &entries->map) || lacks_an_entry(copy, palette),
            RLG_LOSS_PALETTE);
}

void rlg_avi_copy_image(struct walk *walk, struct avi *avi, struct avi_cleaner *copy,
                        struct cleaning *cleaning)
{
    struct surface frame = scratch_surface(walk, cleaning, RLG_INDEX8);
    const uint8_t *previous = frame.top;
    if (frame.height > 0) {
        const size_t size = (size_t)pixels_of_image(walk);
        frame.top += copy->writer.frames % 2 == 0 ? 0 : size;
        previous += copy->writer.frames % 2 == 0 ? size : 0;
    }
    rlg_avi_image(walk, avi, unless_empty(&frame));
    settle_palette(copy, &avi->streams.palette, &frame, cleaning);
    rlg_avi_write_frame(&copy->writer, &cleaning->sink, frame.top, previous);
}

void rlg_avi_end_copy(const struct walk *walk, const struct avi *avi, struct avi_cleaner *copy,
                      struct cleaning *cleaning)
{
    for (size_t i = 0; i < copy->first_palette.entries; i++)
        lose_if(cleaning,
                !is_same_colour(copy->first_palette.rgba[i], copy->writer.first_palette[i]),
                RLG_LOSS_PALETTE);
    lose_if(cleaning, walk->faults > 0 && avi->frames < avi->streams.declared_frames,
            RLG_LOSS_IMAGES);
    rlg_avi_end_file(&copy->writer, &cleaning->sink);
}
