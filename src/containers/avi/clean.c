/* Writes an AVI again from its frames. One of 4 bits becomes RLE8 too. */
#include "containers/avi/clean.h"

#include "containers/avi/avi.h"
#include "containers/avi/write.h"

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

/* The scratch memory holds the frame before. */
static uint64_t scratch_size(const struct walk *walk, const void *state)
{
    (void)state;
    return (uint64_t)walk->image.width * walk->image.height;
}

static void begin_file(const void *state, struct cleaning *cleaning)
{
    const struct streams *streams = &((const struct avi *)state)->streams;
    uint32_t rate = streams->rate;
    uint32_t scale = streams->scale;
    if (rate == 0 || scale == 0) {
        rate = streams->frame_period > 0 ? 1000000 : DEFAULT_RATE;
        scale = streams->frame_period > 0 ? streams->frame_period : 1;
    }
    const uint32_t divisor = greatest_common_divisor(rate, scale);
    struct avi_writer *writer = cleaning->writer;
    *writer = (struct avi_writer){.width = streams->header.width,
                                  .height = streams->header.height,
                                  .rate = rate / divisor,
                                  .scale = scale / divisor};
    rlg_avi_begin_file(&cleaning->sink);
}

static void clean_frame(struct walk *walk, void *state, struct cleaning *cleaning)
{
    const struct avi *avi = state;
    /* The frame is read where it is painted: on the canvas, at the start of the workspace. */
    struct surface frame = scratch_surface(walk, cleaning, RLG_INDEX8, walk->image.width);
    frame.top = walk->workspace.memory;
    rlg_avi_image(walk, state, unless_empty(&frame));

    const size_t pixels = (size_t)frame.width * frame.height;
    struct usage usage;
    start_usage(&usage, cleaning->keeps_palette);
    mark_used(&usage, frame.top, pixels);
    rlg_avi_write_palette(cleaning->writer, &cleaning->sink, &avi->streams.palette, &usage);
    rlg_avi_write_frame(cleaning->writer, &cleaning->sink, frame.top, cleaning->scratch);
    if (pixels > 0)
        memcpy(cleaning->scratch, frame.top, pixels);
}

static void end_file(const void *state, struct cleaning *cleaning)
{
    (void)state;
    rlg_avi_end_file(cleaning->writer, &cleaning->sink);
}

/* FFmpeg and Windows take a size above 2 GiB for negative. */
const struct cleaner rlg_avi_cleaner = {scratch_size, begin_file, clean_frame, end_file, INT32_MAX};
