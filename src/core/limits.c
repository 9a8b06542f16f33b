#include "core/limits.h"

#include "core/checked.h"

enum {
    /* Beginning an image, even an empty one, can take as long as painting so many pixels. */
    IMAGE_EFFORT = 256,
    /* Most of a frame usually stays as it was, so an ordinary AVI has many pixels for its size. */
    FRAME_DISCOUNT = 8,
};

/* The proofs assume that the caller's function returns, and leaves the context alone. */
//@ requires walk->options.progress != \null; assigns \nothing;
static rlg_result call_progress(const struct walk *walk)
{
    return walk->options.progress(walk->options.progress_user);
}

bool rlg_ask_to_go_on(struct walk *walk)
{
    if (!walk->tally.cancelled) {
        if (walk->options.progress == NULL || call_progress(walk) == RLG_OK) {
            walk->tally.progress_due = PROGRESS_INTERVAL;
            return true;
        }
        report(walk, RLG_CANCELLED, walk->image.offset);
    }
    walk->tally.cancelled = true;
    walk->tally.progress_due = 0;
    walk->halted = true;
    return false;
}

/* The detail of limit-unchecked, for a file whose unchecked bytes are mostly of this kind. */
//@ assigns \nothing; ensures is_string(\result);
static struct string unchecked_detail(size_t kind)
{
#define MOSTLY(what) STRING("%a, limit %e; the largest part is " what)
    switch (kind) {
    case UNCHECKED_COMMENTS:
        return MOSTLY("comments");
    case UNCHECKED_PROFILE:
        return MOSTLY("a colour profile");
    case UNCHECKED_COLOURS:
        return MOSTLY("colours that no pixel uses");
    case UNCHECKED_EMPTY_IMAGE:
        return MOSTLY("images without channels");
    case UNCHECKED_METADATA:
        return MOSTLY("metadata");
    case UNCHECKED_STREAM:
        return MOSTLY("sound or another stream");
    case UNCHECKED_INDEX:
        return MOSTLY("index entries");
    case UNCHECKED_CHUNK_HEADERS:
        return MOSTLY("headers of lists and padding");
    case UNCHECKED_PNG:
        return MOSTLY("PNG pictures");
    default:
        return MOSTLY("the archive's other contents");
    }
#undef MOSTLY
}

void rlg_check_unchecked(struct walk *walk)
{
    const uint64_t limit = walk->options.value[RLG_MAX_UNCHECKED];
    /* After an error or a stop the count is not complete, and the file is refused anyway. */
    if (walk->faults > 0 || walk->report.unchecked_bytes <= limit)
        return;
    size_t most = 0;
    /*@ loop invariant most < UNCHECKED_KINDS;
        loop assigns kind, most; loop variant UNCHECKED_KINDS - kind; */
    for (size_t kind = 1; kind < UNCHECKED_KINDS; kind++) {
        if (walk->tally.unchecked[kind].size > walk->tally.unchecked[most].size)
            most = kind;
    }
    rlg_report_with_detail(walk, RLG_LIMIT_UNCHECKED, walk->tally.unchecked[most].offset, limit,
                           walk->report.unchecked_bytes, unchecked_detail(most));
}

//@ assigns \nothing;
static bool limit_follows_size(const struct walk *walk)
{
    return walk->options.value[RLG_MAX_TOTAL_PIXELS] == RLG_PIXELS_BY_SIZE;
}

/* The file's total, with `cost` more pixels for the current image. */
//@ assigns \nothing;
static uint64_t total_with(const struct walk *walk, uint64_t cost)
{
    if (limit_follows_size(walk) && walk->image.format == RLG_FORMAT_AVI && walk->image.picture > 0)
        cost = saturating_add(cost, FRAME_DISCOUNT - 1) / FRAME_DISCOUNT;
    return saturating_add(walk->pixel_cost, cost);
}

uint64_t rlg_size_for_frames(uint64_t pixels, uint64_t frames)
{
    const uint64_t discounted = saturating_add(pixels, FRAME_DISCOUNT - 1) / FRAME_DISCOUNT;
    const uint64_t total =
        frames > 0 ? saturating_add(pixels, saturating_multiply(frames - 1, discounted)) : 0;
    if (total <= FREE_PIXELS || total > MOST_PIXELS_BY_SIZE)
        return 0;
    return (total - FREE_PIXELS + PIXELS_FOR_A_BYTE - 1) / PIXELS_FOR_A_BYTE;
}

//@ assigns FINDINGS(walk), walk->halted; ensures !\result;
static bool halt_at_total(struct walk *walk, uint64_t offset, uint64_t total)
{
    if (!limit_follows_size(walk))
        return halt(walk, RLG_LIMIT_TOTAL_PIXELS, offset, walk->pixel_limit, total);
    walk->halted = true;
    return rlg_report_with_detail(
        walk, RLG_LIMIT_TOTAL_PIXELS, offset, walk->pixel_limit, total,
        STRING("%a so far, limit %e for a file of this size; set that flag to allow more"));
}

void rlg_charge_pixels(struct walk *walk, uint64_t cost)
{
    walk->pixel_cost = total_with(walk, cost);
}

bool rlg_within_limits(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                       uint64_t cost)
{
    const uint64_t max_pixels = walk->options.value[RLG_MAX_PIXELS];
    const uint64_t max_side = walk->options.value[RLG_MAX_SIDE];
    const uint32_t side = width > height ? width : height;
    const uint64_t total = total_with(walk, cost);
    if (cost > max_pixels)
        return report_expected(walk, RLG_LIMIT_PIXELS, offset, max_pixels, cost);
    if (side > max_side)
        return report_expected(walk, RLG_LIMIT_SIDE, offset, max_side, side);
    if (total > walk->pixel_limit)
        return halt_at_total(walk, offset, total);
    return true;
}

bool rlg_begin_image(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                     uint64_t cost)
{
    const uint64_t max_images = walk->options.value[RLG_MAX_IMAGES];
    const uint64_t index = walk->report.images;
    walk->image = (rlg_image){.index = index,
                              .offset = offset,
                              .format = walk->image.format,
                              .picture = walk->image.picture,
                              .width = width,
                              .height = height,
                              .tile_columns = 1,
                              .tile_rows = 1};
    walk->in_image = true;
    if (index == 0) {
        walk->report.width = width;
        walk->report.height = height;
    }

    if (index >= max_images)
        return halt(walk, RLG_LIMIT_IMAGES, offset, max_images, saturating_add(index, 1));
    if (!rlg_within_limits(walk, offset, width, height, cost) || !make_progress(walk, IMAGE_EFFORT))
        return false;

    rlg_charge_pixels(walk, cost);
    walk->report.images = index + 1;
    walk->report.total_pixels = saturating_add(walk->report.total_pixels, (uint64_t)width * height);
    return true;
}
