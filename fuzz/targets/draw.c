/*
 * Every picture of a file is drawn twice at some size and DPI: as packed RGBA8 in place of stale
 * bytes, and as BGRA8 at a stride, blended over nothing. Both must give the same pixels.
 * The input's last bytes choose the sizes.
 * Seeds: all
 */
#include <stdlib.h>
#include <string.h>

#include "harness/earlier_file.h"
#include "harness/extremes.h"
#include "rleguard/draw.h"

struct target {
    uint32_t dpi;
    uint32_t width;
    uint32_t height;
};

struct drawer {
    rlg_context *context;
    void *workspace;
    size_t workspace_size;
};

/* An AVI repaints its earlier frames in a new workspace, so it is replaced only to grow. */
static void lend(struct drawer *drawer, size_t size)
{
    if (size <= drawer->workspace_size)
        return;
    free(drawer->workspace);
    drawer->workspace = fuzz_allocate(size);
    drawer->workspace_size = size;
    REQUIRE(rlg_set_workspace(drawer->context, drawer->workspace, size) == RLG_OK);
}

static struct drawer open_drawer(size_t which, const struct settings *settings, const uint8_t *data,
                                 size_t size)
{
    static struct caller callers[2];
    start_caller(&callers[which], settings);
    struct drawer drawer = {.context = callers[which].context};
    rlg_open(drawer.context, data, size);
    lend(&drawer, rlg_workspace_size(drawer.context));
    return drawer;
}

static uint32_t choose_side(struct choices *choices)
{
    return one_in(choices, 3) ? 0 : choose(choices, 2U << choose(choices, 7));
}

static struct target choose_target(struct choices *choices)
{
    struct target target;
    target.dpi = choose(choices, one_in(choices, 16) ? RLG_MAX_DPI + 1 : 400);
    target.width = choose_side(choices);
    target.height = choose_side(choices);
    if (one_in(choices, 32)) {
        const uint32_t extreme = choose_extreme(choices, UINT32_MAX);
        const uint32_t few = 1 + choose(choices, 3);
        const bool wide = one_in(choices, 2);
        target.width = wide ? extreme : few;
        target.height = wide ? few : extreme;
    }
    return target;
}

/* Moves to the next picture, and prepares for it. False at the end of the walk. */
static bool next_picture(struct drawer *drawer, struct target *target)
{
    const rlg_image *image;
    size_t needed;
    if (rlg_next_image(drawer->context, &image) != RLG_OK)
        return false;
    REQUIRE(image->tile == 0);
    const rlg_result result =
        rlg_measure_drawing(drawer->context, target->dpi, &target->width, &target->height, &needed);
    REQUIRE(result != RLG_MISUSE);
    lend(drawer, needed);
    return result == RLG_OK;
}

static void require_same_pixel(const uint8_t *rgba, const uint8_t *bgra, bool straight)
{
    const uint8_t swapped[4] = {rgba[2], rgba[1], rgba[0], rgba[3]};
    /* Straight colour without alpha shows nothing, so blending drops it. */
    const bool dropped = straight && rgba[3] == 0;
    REQUIRE(memcmp(bgra, dropped ? (const uint8_t[4]){0} : swapped, 4) == 0);
}

static void draw_twice(struct drawer drawers[2], struct target target, bool straight)
{
    const size_t row = (size_t)4 * target.width;
    const size_t size = row * target.height;
    const size_t stride = row + 1;
    const size_t padded = size > 0 ? size + target.height - 1 : 0;
    uint8_t *rgba = memset(fuzz_allocate(size), 0xA5, size);
    uint8_t *bgra = memset(fuzz_allocate(padded), 0, padded);
    const rlg_result result = rlg_draw(drawers[0].context, target.dpi, target.width, target.height,
                                       0, RLG_RGBA8, rgba, size, 0);
    REQUIRE(result != RLG_MISUSE);
    REQUIRE(result == rlg_draw(drawers[1].context, target.dpi, target.width, target.height,
                               RLG_DRAW_BLEND, RLG_BGRA8, bgra, padded, -(ptrdiff_t)stride));
    for (size_t y = 0; size > 0 && y < target.height; y++) {
        const uint8_t *other = bgra + (target.height - 1 - y) * stride;
        for (size_t x = 0; x < row; x += 4)
            require_same_pixel(rgba + y * row + x, other + x, straight);
        REQUIRE(y == 0 || other[row] == 0);
    }
    free(rgba);
    free(bgra);
}

static void check_input(const uint8_t *data, size_t size)
{
    struct choices hash = choices_from_hash(data, size);
    struct input input = {data, size, choose_settings(&hash, size, 0)};
    fit_limits(&input);
    const struct settings settings = input.settings;
    struct choices choices = choices_from_bytes(data, size);
    struct drawer drawers[2] = {open_drawer(0, &settings, data, size),
                                open_drawer(1, &settings, data, size)};
    uint64_t drawn = 0;
    for (;;) {
        struct target target = choose_target(&choices);
        struct target same = target;
        const bool more = next_picture(&drawers[0], &target);
        REQUIRE(more == next_picture(&drawers[1], &same));
        if (!more)
            break;
        drawn += (uint64_t)target.width * target.height;
        REQUIRE(drawn <= settings.option[RLG_MAX_TOTAL_PIXELS]);
        draw_twice(drawers, target, settings.option[RLG_STRAIGHT_ALPHA]);
    }

    /* Drawing may meet a limit, but never makes a file valid. */
    const rlg_verdict verdict = rlg_finish(drawers[0].context);
    REQUIRE(verdict == rlg_finish(drawers[1].context));
    REQUIRE(verdict != RLG_VALID || rlg_validate(drawers[0].context, data, size) == RLG_VALID);
    free(drawers[0].workspace);
    free(drawers[1].workspace);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
