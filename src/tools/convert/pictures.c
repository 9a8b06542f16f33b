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
    uint64_t chosen;       /* pictures, with or without pixels */
    uint64_t held;         /* the first so many of them are decoded, in `pixels` */
    uint64_t drawn_pixels; /* with --compose */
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
    if (converter->options->compose && survey->drawn_pixels < UINT64_MAX / 2)
        survey->drawn_pixels += bytes_of(picture) / 4;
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
    if (tiles > limit || survey->drawn_pixels <= limit - tiles)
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
    return drawings_are_within_limit(converter, survey);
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

static void write_pictures(struct converter *converter, uint64_t written)
{
    struct checker *checker = &converter->checker;
    size_t members = 0;
    uint64_t chosen = 0;
    if (!checker_open(checker))
        return;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;) {
        members += starts_member(image) || members == 0;
        if (!is_chosen(converter->options, image) || chosen++ < written)
            continue;
        name_picture(converter, image,
                     members > converter->several.size || converter->several.data[members - 1]);
        if (!write_picture(converter, image))
            break;
    }
    if (rlg_finish(checker->context) != RLG_VALID)
        converter->job->status =
            graver_status(converter->job->status, outcome_status(&checker->outcome));
}

void convert_pictures(struct converter *converter)
{
    struct survey survey = {0};
    struct buffer *pixels = &converter->pixels;
    if (!survey_input(converter, &survey) || !may_write(converter, &survey))
        return;
    if (pixels->size > 0)
        deliver_bytes(converter, pixels->data, pixels->size, (struct picture){0});
    pixels->size = 0;
    if (survey.held < survey.chosen)
        write_pictures(converter, survey.held);
}
