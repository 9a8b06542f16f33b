/*
 * Nothing may be written for an input that is not valid, and a picture's name depends on whether
 * others follow it. So a survey walks the whole input first, and a second walk decodes and writes.
 * A stream of raw pixels needs no names: its survey decodes as much as fits a modest buffer, which
 * usually leaves nothing for a second walk.
 */
#include "convert/converter.h"

#include "system/bulk.h"

#include <rleguard/draw.h>

enum {
    HELD_BYTES = 32 * 1024 * 1024
};

struct survey {
    uint64_t chosen;        /* pictures, with or without pixels */
    uint64_t held;          /* the first so many of them are decoded, in `pixels` */
    uint64_t outputs;       /* the chosen pictures that have pixels */
    uint64_t output_pixels; /* in all of those */
    bool has_several;
    bool has_rle_dib;
};

static bool starts_member(const rlg_image *image)
{
    return image->picture == 0 && image->tile == 0;
}

static bool is_chosen(const struct options *options, const rlg_image *image)
{
    return (!options->compose || image->tile == 0) &&
           (!options->has_image || image->picture == options->image);
}

/* The size of what the current image will give, and the workspace that this takes. */
static bool measure(struct converter *converter, const rlg_image *image, struct picture *picture,
                    size_t *workspace)
{
    const struct options *options = converter->options;
    rlg_context *context = converter->checker.context;
    *picture = (struct picture){image->width, image->height,
                                (image->flags & RLG_IMAGE_PREMULTIPLIED) != 0};
    *workspace = rlg_workspace_size(context);
    const bool is_empty = image->tile_type == 0 && bytes_of(*picture) == 0;
    if (!options->compose || is_empty)
        return true;
    picture->width = options->size[0];
    picture->height = options->size[1];
    return rlg_measure_drawing(context, options->dpi, &picture->width, &picture->height,
                               workspace) == RLG_OK;
}

/* Decodes or draws into the room after what `pixels` holds. False if there is no memory. */
static bool render(struct converter *converter, struct picture picture, size_t workspace,
                   rlg_result *result)
{
    struct checker *checker = &converter->checker;
    struct buffer *pixels = &converter->pixels;
    if (!checker_lend_workspace(checker, workspace) ||
        !checker_reserve(checker, pixels, bytes_of(picture)))
        return false;
    char *room = pixels->data + pixels->size;
    const size_t size = (size_t)bytes_of(picture);
    *result = converter->options->compose
                  ? rlg_draw(checker->context, converter->options->dpi, picture.width,
                             picture.height, 0, RLG_RGBA8, room, size, 0)
                  : rlg_decode(checker->context, RLG_RGBA8, room, size, 0);
    return true;
}

static bool can_hold(const struct converter *converter, struct picture picture, size_t workspace)
{
    const struct options *options = converter->options;
    const size_t room = HELD_BYTES - converter->pixels.size;
    return converter->destination == NULL && options->to == TO_RGBA && !options->compose &&
           workspace <= room && bytes_of(picture) <= room - workspace;
}

static bool survey_picture(struct converter *converter, const rlg_image *image,
                           struct survey *survey)
{
    struct picture picture;
    size_t workspace;
    const bool all_are_held = survey->held == survey->chosen++;
    survey->has_rle_dib |= image->format == RLG_FORMAT_RLE_DIB;
    if (!measure(converter, image, &picture, &workspace))
        return true;
    survey->outputs += bytes_of(picture) > 0;
    if (survey->output_pixels < UINT64_MAX / 16)
        survey->output_pixels += bytes_of(picture) / 4;
    if (!all_are_held || !can_hold(converter, picture, workspace))
        return true;

    /* All at once if it can be had, so that it never moves. Only what is written costs memory. */
    if (survey->held == 0)
        (void)reserve_bulk(&converter->pixels, HELD_BYTES);
    rlg_result result;
    if (!render(converter, picture, workspace, &result))
        return false;
    if (result != RLG_MISUSE) {
        converter->pixels.size += (size_t)bytes_of(picture);
        survey->held++;
    }
    return true;
}

static bool survey_input(struct converter *converter, struct survey *survey)
{
    struct checker *checker = &converter->checker;
    struct buffer *several = &converter->several;
    uint64_t before_member = 0;
    if (!checker_open(checker))
        return false;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;) {
        if (starts_member(image) || several->size == 0) {
            if (!checker_reserve(checker, several, 1))
                return false;
            put_char(several, false);
            before_member = survey->chosen;
        }
        if (!is_chosen(converter->options, image))
            continue;
        if (survey->chosen > before_member) {
            several->data[several->size - 1] = true;
            survey->has_several = true;
        }
        if (!survey_picture(converter, image, survey))
            return false;
    }
    return true;
}

/* The library would find this only while drawing, when some pictures are written already. */
static bool drawings_are_within_limit(struct converter *converter, const struct survey *survey)
{
    struct checker *checker = &converter->checker;
    const uint64_t limit = checker_limit(checker, RLG_MAX_TOTAL_PIXELS);
    const uint64_t tiles = outcome_report(&checker->outcome)->total_pixels;
    if (!converter->options->compose || tiles > limit || survey->output_pixels <= limit - tiles)
        return true;
    outcome_stop(&checker->outcome, converter->options, RLG_LIMIT_TOTAL_PIXELS, limit, RLG_NONE);
    return false;
}

static bool may_write(struct converter *converter, const struct survey *survey)
{
    const struct options *options = converter->options;
    const enum status status = outcome_status(&converter->checker.outcome);
    if (status != STATUS_VALID && (!options->salvage || status == STATUS_OVER_LIMIT))
        return false;
    if (options->has_image && survey->chosen == 0)
        return refuse(converter, STATUS_USAGE, "there is no such --image; they count from 0");
    if (options->to == TO_RLE_DIB && survey->has_rle_dib)
        return refuse(converter, STATUS_UNSUPPORTED,
                      "RLE-DIB inside an archive cannot be written again");
    if (options->to == TO_RLE_DIB && survey->has_several)
        return refuse(converter, STATUS_USAGE, "there are several pictures; choose with --image");
    const uint64_t known_bytes = options->to == TO_RGBA ? 4 * survey->output_pixels : 0;
    return drawings_are_within_limit(converter, survey) &&
           outputs_within_limits(converter, survey->outputs, known_bytes);
}

static void name_picture(struct converter *converter, const rlg_image *image, bool one_of_several)
{
    struct buffer *suffix = &converter->suffix;
    suffix->size = 0;
    if (image->member != NULL) {
        put_char(suffix, '_');
        for (const char *c = image->member; *c != '\0'; c++)
            put_bytes(suffix, *c == '/' ? "_" : c, 1);
    }
    /* A salvaged nine-patch may have lost all but one tile. */
    const bool is_tile = image->format == RLG_FORMAT_RLE_DIB && !converter->options->compose;
    if (!one_of_several && !(is_tile && image->tile_type != 0))
        return;
    put_string(suffix, "_img");
    put_number(suffix, image->picture);
    if (is_tile)
        put_format(suffix, "_patch%u", (unsigned)image->tile);
}

static bool write_picture(struct converter *converter, const rlg_image *image)
{
    struct picture picture;
    size_t workspace;
    if (!measure(converter, image, &picture, &workspace))
        return converter->options->salvage;
    if (bytes_of(picture) == 0)
        return true;
    if (converter->options->to == TO_RLE_DIB && !fits_rle_dib(converter, picture))
        return false;
    rlg_result result;
    if (!render(converter, picture, workspace, &result))
        return false;
    if (result == RLG_MISUSE)
        return refuse(converter, STATUS_OVER_LIMIT, "a picture is too large for this machine");
    return (result == RLG_OK || converter->options->salvage) && deliver_picture(converter, picture);
}

static bool write_pictures(struct converter *converter, uint64_t written)
{
    struct checker *checker = &converter->checker;
    size_t members = 0;
    uint64_t chosen = 0;
    bool complete = checker_open(checker);
    if (!complete)
        return false;
    for (const rlg_image *image; complete && rlg_next_image(checker->context, &image) == RLG_OK;) {
        members += starts_member(image) || members == 0;
        if (!is_chosen(converter->options, image) || chosen++ < written)
            continue;
        name_picture(converter, image,
                     members > converter->several.size || converter->several.data[members - 1]);
        complete = write_picture(converter, image);
    }
    const rlg_verdict verdict = rlg_finish(checker->context);
    return complete &&
           (verdict == RLG_VALID || (converter->options->salvage && verdict != RLG_OVER_LIMIT));
}

/*
 * What goes to standard output cannot be taken back, and a PNG's size is known only once it is
 * made. So if several PNGs could pass --max-output-bytes, they are first made only to be measured.
 */
static bool stream_is_within_limit(struct converter *converter, const struct survey *survey)
{
    const struct limit limit = converter->options->max_output_bytes;
    if (converter->destination != NULL || converter->options->to != TO_PNG || !limit.given ||
        survey->outputs < 2)
        return true;
    /* No PNG of ours has more than 8 bytes for each pixel and 1 KiB besides. */
    if (survey->output_pixels + 128 * survey->outputs <= limit.value / 8)
        return true;
    converter->dry_run = true;
    const bool fits = write_pictures(converter, 0);
    converter->dry_run = false;
    converter->output_bytes = 0;
    return fits;
}

void convert_pictures(struct converter *converter)
{
    struct survey survey = {0};
    struct buffer *pixels = &converter->pixels;
    if (!survey_input(converter, &survey) || !may_write(converter, &survey) ||
        !stream_is_within_limit(converter, &survey))
        return;
    if (pixels->size > 0)
        deliver_bytes(converter, pixels->data, pixels->size, (struct picture){0});
    pixels->size = 0;
    if (survey.held < survey.chosen && !write_pictures(converter, survey.held))
        converter->failed = true;
}
