/* Checks, decodes and cleans the call's input. */
#include "glue.h"

#include <rleguard/clean.h>
#include <rleguard/draw.h>

#include <stdlib.h>

enum {
    MAX_EARLY_PIXELS = 1 << 20
};

/* Copies the report, and returns whether the caller may have what was made of the file. */
static bool is_accepted(void)
{
    checker_update_outcome(&call.checker);
    const enum status verdict = outcome_verdict(&call.checker.outcome);
    return verdict == STATUS_VALID ||
           (call.session.options.salvage && verdict != STATUS_OVER_LIMIT && call.images > 0);
}

void check(void)
{
    checker_validate(&call.checker);
    checker_update_outcome(&call.checker);
}

/* ---- Decoding ---- */

static bool is_drawn(const rlg_image *image)
{
    return call.session.options.compose && image->tile_type != 0;
}

static uint32_t tiles_of(const rlg_image *image)
{
    return is_drawn(image) ? image->tile_columns * image->tile_rows : 1;
}

/* Leaves the image's member in the text. */
static void describe(const rlg_image *image)
{
    const bool is_premultiplied =
        image->flags & RLG_IMAGE_PREMULTIPLIED && !call.session.options.straight_alpha;
    call.image = (struct description){.width = image->width,
                                      .height = image->height,
                                      .format = image->format,
                                      .index = (double)image->index,
                                      .picture = (double)image->picture,
                                      .tile = image->tile,
                                      .tiles = tiles_of(image),
                                      .tile_type = image->tile_type,
                                      .dpi = image->dpi,
                                      .duration = (double)image->duration,
                                      .is_premultiplied = is_premultiplied,
                                      .is_member = image->member != NULL};
    if (image->member != NULL)
        put_string(new_text(), image->member);
}

/* Decodes or draws into the output. Returns false if there are no pixels, or no memory for them. */
static bool render(const rlg_image *image)
{
    struct checker *checker = &call.checker;
    struct buffer *pixels = &call.output;
    const bool draws = is_drawn(image);
    uint32_t width = draws ? 0 : image->width;
    uint32_t height = draws ? 0 : image->height;
    size_t workspace = rlg_workspace_size(checker->context);
    describe(image);
    if (draws && rlg_measure_drawing(checker->context, 0, &width, &height, &workspace) != RLG_OK)
        return false;
    const uint64_t count = (uint64_t)width * height;
    pixels->size = 0;
    if (count == 0 || !checker_reserve_workspace(checker, workspace) ||
        !checker_reserve(checker, pixels, count < UINT32_MAX ? 4 * count : UINT64_MAX))
        return false;
    pixels->size = 4 * (size_t)count;
    const rlg_result result =
        draws ? rlg_draw(checker->context, 0, width, height, 0, RLG_RGBA8, pixels->data,
                         pixels->size, 0)
              : rlg_decode(checker->context, RLG_RGBA8, pixels->data, pixels->size, 0);
    if (result == RLG_MISUSE) /* No pixel was written, so the buffer must not be handed out. */
        abort();
    call.image.width = width;
    call.image.height = height;
    call.image.is_damaged = result != RLG_OK;
    return true;
}

/*
 * Most files are one small picture, which then needs no second walk. A large one waits for the
 * verdict, so that refusing it stays cheap.
 */
static bool is_decoded_early(const rlg_image *image)
{
    return image->index == 0 && call.start == 0 && !is_drawn(image) &&
           (uint64_t)image->width * image->height <= MAX_EARLY_PIXELS;
}

static bool is_last_image(void)
{
    return call.image.index + call.image.tiles >= (double)call.images;
}

bool start_decoding(double start)
{
    struct checker *checker = &call.checker;
    call.start = start;
    if (!checker_open(checker))
        return false;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;) {
        outcome_add_comments(&checker->outcome, image);
        if (is_decoded_early(image))
            call.holds_first_image = render(image);
    }
    const rlg_report *report = rlg_get_report(checker->context);
    call.images = report->images;
    const bool is_done = call.holds_first_image && is_last_image();
    /* Nobody reads the report on such a file, so it is not copied. */
    if (is_done && report->verdict == RLG_VALID && checker->outcome.stop.details.code == 0)
        return true;
    return is_accepted() && (is_done || checker_open(checker));
}

static enum step end_walk(enum step if_accepted)
{
    const bool has_ended = rlg_finish(call.checker.context) != RLG_NO_VERDICT;
    return has_ended && is_accepted() ? if_accepted : STEP_REFUSED;
}

enum step decode_next(void)
{
    if (call.holds_first_image) {
        call.holds_first_image = false;
        call.start = 1;
        return is_last_image() ? STEP_LAST_IMAGE : STEP_IMAGE;
    }
    rlg_context *context = call.checker.context;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        const bool is_wanted = (double)(image->index + tiles_of(image)) > call.start &&
                               (!is_drawn(image) || image->tile == 0);
        if (is_wanted && render(image)) {
            /* A salvaged walk goes on after damage, but not after a limit or a timeout. */
            const bool goes_on =
                call.image.is_damaged == 0 || (call.session.options.salvage &&
                                               rlg_get_report(context)->verdict == RLG_NO_VERDICT);
            return goes_on && !is_last_image() ? STEP_IMAGE : end_walk(STEP_LAST_IMAGE);
        }
        if (call.checker.outcome.stop.details.code != 0)
            break;
    }
    return end_walk(STEP_END);
}

/* ---- Cleaning ---- */

static void *grow_output(void *user, size_t size)
{
    (void)user;
    return buffer_reserve(&call.output, size) ? call.output.data : NULL;
}

static bool set_up(rlg_encoder *encoder, const struct options *options)
{
    const struct limit *most = &options->max_output_bytes;
    const uint64_t background = options->has_background ? options->background : RLG_NONE;
    return rlg_set_grow(encoder, grow_output, NULL) == RLG_OK &&
           rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, options->keep_palette) == RLG_OK &&
           rlg_set_encoder_option(encoder, RLG_BACKGROUND, background) == RLG_OK &&
           (!most->given ||
            rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, most->value) == RLG_OK);
}

static bool write_copy(struct checker *checker)
{
    void *memory = allocate(rlg_encoder_size());
    rlg_encoder *encoder = rlg_encoder_init(memory, rlg_encoder_size());
    if (encoder == NULL || !set_up(encoder, checker->options))
        abort();
    size_t length = 0;
    const bool is_clean = rlg_clean(encoder, checker->context, checker->input.data,
                                    checker->input.size, NULL, 0, &length) == RLG_OK;
    call.output.size = is_clean ? length : 0;
    checker->outcome.dropped = rlg_get_losses(encoder);
    if (!is_clean)
        checker_settle_outcome(checker);
    free(memory);
    return is_clean;
}

bool clean(void)
{
    struct checker *checker = &call.checker;
    size_t workspace;
    const rlg_result result =
        rlg_measure_clean(checker->context, checker->input.data, checker->input.size, &workspace);
    checker_settle_outcome(checker);
    /* Only a check collects comments, which count as unchecked bytes. */
    if (checker->outcome.report.unchecked_bytes > 0 && !checker_validate(checker))
        return false;
    return result == RLG_OK && checker_reserve_workspace(checker, workspace) && write_copy(checker);
}
