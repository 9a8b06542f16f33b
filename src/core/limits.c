#include "core/limits.h"

#include "core/checked.h"

bool rlg_within_limits(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                       uint64_t cost)
{
    const uint64_t *limit = walk->options.value;
    const uint32_t side = width > height ? width : height;
    if (cost > limit[RLG_MAX_PIXELS])
        return report_expected(walk, RLG_LIMIT_PIXELS, offset, limit[RLG_MAX_PIXELS], cost);
    if (side > limit[RLG_MAX_SIDE])
        return report_expected(walk, RLG_LIMIT_SIDE, offset, limit[RLG_MAX_SIDE], side);
    return true;
}

bool rlg_begin_image(struct walk *walk, uint64_t offset, uint32_t width, uint32_t height,
                     uint64_t cost)
{
    const uint64_t *limit = walk->options.value;
    rlg_report *sums = &walk->report;
    walk->image = (rlg_image){.index = sums->images,
                              .offset = offset,
                              .width = width,
                              .height = height,
                              .tile_columns = 1,
                              .tile_rows = 1};
    walk->in_image = true;
    if (sums->images == 0) {
        sums->width = width;
        sums->height = height;
    }

    if (sums->images >= limit[RLG_MAX_IMAGES])
        return halt(walk, RLG_LIMIT_IMAGES, offset, limit[RLG_MAX_IMAGES], sums->images + 1);
    if (!rlg_within_limits(walk, offset, width, height, cost))
        return false;
    const uint64_t total = saturating_add(walk->pixel_cost, cost);
    if (total > limit[RLG_MAX_TOTAL_PIXELS])
        return halt(walk, RLG_LIMIT_TOTAL_PIXELS, offset, limit[RLG_MAX_TOTAL_PIXELS], total);

    walk->pixel_cost = total;
    sums->images++;
    sums->total_pixels = saturating_add(sums->total_pixels, (uint64_t)width * height);
    return true;
}
