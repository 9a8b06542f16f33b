/* Writes an AVI again from its frames. One of 4 bits becomes RLE8 too. */
#include "containers/avi/clean.h"

enum {
    DEFAULT_RATE = 25 /* frames a second, as FFmpeg takes it for a file that gives none */
};

//@ requires a > 0; assigns \nothing; ensures \result > 0;
static uint32_t greatest_common_divisor(uint32_t a, uint32_t b)
{
    //@ loop invariant a > 0; loop assigns a, b; loop variant b;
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
//@ requires \valid_read(copy) && \valid_read(palette); assigns \nothing;
static bool lacks_an_entry(const struct avi_cleaner *copy, const struct palette *palette)
{
    bool lacks_one = false;
    const size_t entries = min_size(palette->entries, PALETTE_ENTRIES);
    //@ loop assigns i, lacks_one; loop variant entries - i;
    for (size_t i = 0; i < entries; i++) {
        const bool is_set = copy->writer.is_set[i];
        lacks_one |= !is_same_colour(is_set ? copy->writer.palette[i] : copy->first_palette.rgba[i],
                                     palette->rgba[i]);
    }
    return lacks_one;
}

/* Writes the palette changes that the frame needs, and gives the frame the copy's indices. */
/*@ requires IS_SURFACE(frame) && APART(copy, palette);
    requires \separated(copy, palette, frame, cleaning);
    CLEANS(cleaning); assigns copy->writer, copy->entries; */
static void settle_palette(struct avi_cleaner *copy, const struct palette *palette,
                           const struct surface *frame, struct cleaning *cleaning)
{
    if (cleaning->keeps_palette) {
        struct usage all;
        //@ loop assigns i, all; loop variant PALETTE_ENTRIES - i;
        for (size_t i = 0; i < PALETTE_ENTRIES; i++)
            all.used[i] = true;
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

/* Moves a frame from the start of the scratch memory to its end. */
/*@ requires is_cleaning(*cleaning) && is_surface(frame) && frame.top == cleaning->scratch;
    requires frame.stride == row_bytes(frame);
    requires 0 <= frame.height * frame.stride <= cleaning->scratch_size;
    assigns \nothing;
    ensures is_surface(\result) && \result.width == frame.width && \result.height == frame.height;
 */
static struct surface at_end_of_scratch(const struct cleaning *cleaning, struct surface frame)
{
    if (frame.height > 0)
        frame.top += cleaning->scratch_size - frame.height * (size_t)frame.stride;
    return frame;
}

void rlg_avi_copy_image(struct walk *walk, struct avi *avi, struct avi_cleaner *copy,
                        struct cleaning *cleaning)
{
    struct surface frame = scratch_surface(walk, cleaning, RLG_INDEX8);
    struct surface previous = frame;
    if (copy->writer.frames % 2 == 0)
        previous = at_end_of_scratch(cleaning, previous);
    else
        frame = at_end_of_scratch(cleaning, frame);
    copy->out = frame;
    rlg_avi_image(walk, avi, unless_empty(&copy->out));
    settle_palette(copy, &avi->streams.palette, &frame, cleaning);
    rlg_avi_write_frame(&copy->writer, &cleaning->sink, &frame, &previous);
}

void rlg_avi_end_copy(const struct walk *walk, const struct avi *avi, struct avi_cleaner *copy,
                      struct cleaning *cleaning)
{
    const size_t entries = min_size(copy->first_palette.entries, PALETTE_ENTRIES);
    //@ loop assigns i, cleaning->losses; loop variant entries - i;
    for (size_t i = 0; i < entries; i++)
        lose_if(cleaning,
                !is_same_colour(copy->first_palette.rgba[i], copy->writer.first_palette[i]),
                RLG_LOSS_PALETTE);
    lose_if(cleaning, walk->faults > 0 && avi->frames < avi->streams.declared_frames,
            RLG_LOSS_IMAGES);
    const uint32_t scale = copy->writer.scale;
    rlg_avi_end_file(&copy->writer, &cleaning->sink);
    lose_if(cleaning, copy->writer.scale != scale, RLG_LOSS_METADATA);
}
