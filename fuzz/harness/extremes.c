#include "harness/extremes.h"

enum {
    RAISED_PIXELS = 5 << 16, /* a few rows of the greatest width */
    RAISED_IMAGES = 1200,
    RAISED_WORK = 1 << 18,

    FIRST_EXTREME_BIT = 12,
    LAST_EXTREME_BIT = 16,
    NEAR = 2,
    SCALES = 20,
};

/*
 * A larger picture reaches no new code, so coverage does not lead there. These counters make the
 * engine keep a file for each scale of width, height and area, and for each extreme.
 */
EXTRA_COUNTERS static uint8_t sizes_seen[3][SCALES][2];

static void raise_limit(uint64_t *limit, uint64_t usual, uint64_t raised)
{
    if (*limit == usual)
        *limit = raised;
}

void raise_limits(struct settings *settings, size_t input_size)
{
    uint64_t *option = settings->option;
    const uint64_t work_for_size = 4 * (uint64_t)input_size;
    /* By its size, a file may have far more pixels in all than a run has time for. */
    if (option[RLG_MAX_TOTAL_PIXELS] != RLG_PIXELS_BY_SIZE)
        raise_limit(&option[RLG_MAX_PIXELS], USUAL_PIXELS, RAISED_PIXELS);
    raise_limit(&option[RLG_MAX_TOTAL_PIXELS], 2 * USUAL_PIXELS, 2 * RAISED_PIXELS);
    raise_limit(&option[RLG_MAX_SIDE], USUAL_SIDE, UINT32_MAX);
    raise_limit(&option[RLG_MAX_IMAGES], USUAL_IMAGES, RAISED_IMAGES);
    raise_limit(&option[RLG_MAX_WORK], work_for_size + USUAL_WORK, work_for_size + RAISED_WORK);
}

static bool is_extreme(uint64_t length)
{
    for (unsigned bit = FIRST_EXTREME_BIT; bit <= LAST_EXTREME_BIT; bit++) {
        if (length + NEAR >= 1U << bit && length <= (1U << bit) + NEAR)
            return true;
    }
    return false;
}

/* Tells the engine of the image's size, and says whether it is an extreme. */
static bool note_size(const rlg_image *image)
{
    const uint64_t measures[] = {image->width, image->height,
                                 (uint64_t)image->width * image->height};
    bool any_extreme = false;
    for (size_t i = 0; i < 3 && measures[2] > 0; i++) {
        size_t scale = 0;
        while (scale < SCALES - 1 && measures[i] >> scale > 1)
            scale++;
        const bool extreme = is_extreme(measures[i]);
        sizes_seen[i][scale][extreme] = 1;
        any_extreme = any_extreme || extreme;
    }
    return any_extreme;
}

bool is_worth_raised_limits(struct caller *caller, const struct input *input)
{
    REQUIRE(rlg_open(caller->context, input->data, input->size) != RLG_MISUSE);
    lend_needed_workspace(caller);
    bool has_extreme = false;
    for (const rlg_image *image; rlg_next_image(caller->context, &image) == RLG_OK;)
        has_extreme = note_size(image) || has_extreme;
    const rlg_report *report = rlg_get_report(caller->context);
    const bool is_small = report->total_pixels <= USUAL_PIXELS && report->images <= USUAL_IMAGES &&
                          report->work <= 4 * (uint64_t)input->size + USUAL_WORK;
    return is_small || has_extreme || report->findings == 0;
}

void fit_limits(struct input *input)
{
    static struct caller caller;
    struct settings raised = input->settings;
    raise_limits(&raised, input->size);
    start_caller(&caller, &raised);
    if (is_worth_raised_limits(&caller, input))
        input->settings = raised;
}

uint32_t choose_extreme(struct choices *choices, uint32_t most)
{
    const uint32_t bit =
        FIRST_EXTREME_BIT + choose(choices, LAST_EXTREME_BIT - FIRST_EXTREME_BIT + 1);
    const uint32_t length = (1U << bit) - NEAR + choose(choices, 2 * NEAR + 1);
    return length < most ? length : most;
}
