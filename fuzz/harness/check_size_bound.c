#include "harness/check_size_bound.h"

#include "sample.h"
#include "size_bound.h"

enum {
    SHORTEST_PADDING = 4, /* a shorter run of zeros may be part of an instruction */
    STEPS = 32,
    SCALES = 8,
};

#define ALLOWANCE(number, ID, id, ...) [RLG_FORMAT_##ID] = &id##_allowance,
static const struct allowance *const allowances[] = {RLG_FORMAT_TABLE(ALLOWANCE, ALLOWANCE)};

/*
 * Growing a file reaches no new code, so coverage does not lead there. libFuzzer reads this section
 * as further coverage: each step towards the bound makes it keep the input. Bounds of about one
 * size share a row, so that a file with a large palette does not take all the steps at once.
 */
EXTRA_COUNTERS static uint8_t share_of_bound[SCALES][STEPS + 1];

static uint64_t allowed_for(const rlg_image *image, rlg_format outer, const struct input *input)
{
    const struct allowance *allowance = allowances[image->format];
    const uint64_t colours = allowance->count_colours != NULL
                                 ? allowance->count_colours(image, input->data)
                                 : image->palette_entries;
    const uint64_t pixels = (uint64_t)image->width * image->height;
    const bool is_first = image->picture == 0 && image->tile == 0;
    /* An image without pixels explains nothing, unless it is the first. */
    if (pixels == 0 && !is_first)
        return 0;
    return (is_first ? allowance->file : 0) + allowance->image +
           (outer != image->format ? allowances[outer]->image : 0) + allowance->colour * colours +
           allowance->row * image->height + allowance->pixel * pixels;
}

static uint64_t zero_padding_of(const struct input *input)
{
    uint64_t padding = 0;
    size_t run = 0;
    for (size_t i = 0; i < input->size; i++) {
        run = input->data[i] == 0 ? run + 1 : 0;
        if (run >= SHORTEST_PADDING)
            padding += run == SHORTEST_PADDING ? run : 1;
    }
    return padding;
}

static bool is_valid_without_warnings(const rlg_context *context)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->severity != RLG_SEVERITY_NOTE)
            return false;
    }
    return true;
}

void check_size_bound(const struct model *model, const struct input *input)
{
    if (!is_valid_without_warnings(model->caller.context))
        return;
    const rlg_report *report = rlg_get_report(model->caller.context);
    uint64_t bound = is_archive_format(report->format) ? allowances[report->format]->file : 0;
    for (size_t i = 0; i < model->count; i++)
        bound += allowed_for(&model->images[i].image, report->format, input);
    const uint64_t exempt = report->unchecked_bytes + zero_padding_of(input);
    if (input->size <= exempt)
        return;
    REQUIRE(bound > 0 && input->size - exempt <= bound);

    size_t scale = 0;
    while (scale < SCALES - 1 && bound >> scale >= 2 * STEPS)
        scale++;
    share_of_bound[scale][STEPS * (input->size - exempt) / bound] = 1;
}
