#include "core/limits.h"

#include "core/checked.h"

void rlg_check_unchecked(struct walk *walk)
{
    const uint64_t limit = walk->options.value[RLG_MAX_UNCHECKED];
    /* After an error or a stop the count is not complete, and the file is refused anyway. */
    if (walk->faults == 0 && walk->report.unchecked_bytes > limit)
        report_expected(walk, RLG_LIMIT_UNCHECKED, 0, limit, walk->report.unchecked_bytes);
}

bool rlg_within_limits(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                       uint64_t cost)
{
    const uint64_t max_pixels = walk->options.value[RLG_MAX_PIXELS];
    const uint64_t max_side = walk->options.value[RLG_MAX_SIDE];
    const uint64_t max_total = walk->options.value[RLG_MAX_TOTAL_PIXELS];
    const uint32_t side = width > height ? width : height;
    const uint64_t total = saturating_add(walk->pixel_cost, cost);
    if (cost > max_pixels)
        return report_expected(walk, RLG_LIMIT_PIXELS, offset, max_pixels, cost);
    if (side > max_side)
        return report_expected(walk, RLG_LIMIT_SIDE, offset, max_side, side);
    if (total > max_total)
        return halt(walk, RLG_LIMIT_TOTAL_PIXELS, offset, max_total, total);
    return true;
}

bool rlg_begin_image(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                     uint64_t cost)
{
    const uint64_t max_images = walk->options.value[RLG_MAX_IMAGES];
    const uint64_t index = walk->report.images;
    walk->image = (rlg_image){.index = index,
                              .offset = offset,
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
    if (!rlg_within_limits(walk, offset, width, height, cost))
        return false;

    charge_pixels(walk, cost);
    walk->report.images = index + 1;
    walk->report.total_pixels = saturating_add(walk->report.total_pixels, (uint64_t)width * height);
    return true;
}
