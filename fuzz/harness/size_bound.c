#include "harness/size_bound.h"

enum {
    SHORTEST_PADDING = 4, /* a shorter run of zeros may be part of an instruction */
    UTAH_MAPS_FIELD = 13,
    STEPS = 32,
    SCALES = 8,
};

/* The most bytes that a file of one format may have for each of these. */
struct allowance {
    uint64_t file;
    uint64_t image;
    uint64_t colour; /* an entry of the palette */
    uint64_t row;
    uint64_t pixel;
};

static const struct allowance allowances[] = {
    [RLG_FORMAT_RLE_DIB] = {.file = 6, .image = 9, .row = 5, .pixel = 11},
    [RLG_FORMAT_BMP] = {.file = 146, .colour = 4, .row = 2, .pixel = 4},
    [RLG_FORMAT_DIB] = {.file = 146, .colour = 4, .row = 2, .pixel = 4},
    [RLG_FORMAT_AVI] = {.file = 248, .image = 30, .colour = 36, .row = 2, .pixel = 4},
    [RLG_FORMAT_UTAH] = {.image = 23, .colour = 6, .row = 12, .pixel = 28},
    [RLG_FORMAT_TBMP] = {.file = 18, .colour = 3, .row = 6, .pixel = 3},
    [RLG_FORMAT_PE] = {0},
    [RLG_FORMAT_MOHAWK] = {.file = 37, .image = 26},
    [RLG_FORMAT_RLE_DIB_2007] = {.file = 5, .image = 9, .row = 5, .pixel = 11},
};

/*
 * Growing a file reaches no new code, so coverage does not lead there. libFuzzer reads this section
 * as further coverage: each step towards the bound makes it keep the input. Bounds of about one
 * size share a row, so that a file with a large palette does not take all the steps at once.
 */
EXTRA_COUNTERS static uint8_t share_of_bound[SCALES][STEPS + 1];

static uint64_t colours_of(const rlg_image *image, const struct input *input)
{
    /* Utah's maps also serve images without indices. Only the header says if there are any. */
    if (image->format == RLG_FORMAT_UTAH)
        return input->data[image->offset + UTAH_MAPS_FIELD] > 0 ? 256 : 0;
    return image->palette_entries;
}

static uint64_t allowed_for(const rlg_image *image, rlg_format outer, const struct input *input)
{
    const struct allowance *allowance = &allowances[image->format];
    const uint64_t pixels = (uint64_t)image->width * image->height;
    const bool is_first = image->picture == 0 && image->tile == 0;
    /* An image without pixels explains nothing, unless it is the first. */
    if (pixels == 0 && !is_first)
        return 0;
    return (is_first ? allowance->file : 0) + allowance->image +
           (outer != image->format ? allowances[outer].image : 0) +
           allowance->colour * colours_of(image, input) + allowance->row * image->height +
           allowance->pixel * pixels;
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
    const bool is_archive = report->format == RLG_FORMAT_PE || report->format == RLG_FORMAT_MOHAWK;
    uint64_t bound = is_archive ? allowances[report->format].file : 0;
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
