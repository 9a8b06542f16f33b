/*
 * Nothing may be written for an input that is not valid, and a picture's name depends on whether
 * others follow it. So a first pass scans the whole input, and a second pass decodes and writes.
 * Raw pixels on standard output need no names. For them the scan also decodes as much as fits in a
 * buffer, which usually leaves nothing for a second pass.
 */
#include "convert/pictures.h"

#include "convert/file_names.h"
#include "convert/output.h"
#include "convert/rle_dib_codec.h"
#include "convert/slicing.h"
#include "system/pages.h"

#include <rleguard/draw.h>

enum {
    MAX_BUFFERED_BYTES = 32 * 1024 * 1024
};

struct scan {
    uint64_t selected;      /* the pictures that the options select, with or without pixels */
    uint64_t buffered;      /* how many of the first of them are decoded already, in `pixels` */
    uint64_t outputs;       /* the selected pictures that have pixels */
    uint64_t output_pixels; /* in all of those */
    bool has_several;
    bool has_rle_dib;
};

static bool starts_member(const rlg_image *image)
{
    return image->picture == 0 && image->tile == 0;
}

static bool is_selected(const struct options *options, const rlg_image *image)
{
    return (!options->compose || image->tile == 0) &&
           (!options->has_image || image->picture == options->image);
}

/* Finds the size of the picture that the current image gives, and the workspace that it needs. */
static bool measure(struct converter *converter, const rlg_image *image, struct picture *picture,
                    size_t *workspace)
{
    const struct options *options = converter->options;
    rlg_context *context = converter->checker->context;
    *picture =
        (struct picture){image->width, image->height, (image->flags & RLG_IMAGE_PREMULTIPLIED) != 0,
                         (image->flags & (RLG_IMAGE_INDEXED | RLG_IMAGE_PALETTE_MODE)) != 0};
    *workspace = rlg_workspace_size(context);
    const bool is_empty = image->tile_type == 0 && rgba_size(*picture) == 0;
    if (!options->compose || is_empty)
        return true;
    picture->width = options->size[0];
    picture->height = options->size[1];
    return rlg_measure_drawing(context, options->dpi, &picture->width, &picture->height,
                               workspace) == RLG_OK;
}

/* Decodes or draws after the bytes that `pixels` holds. Returns false if there is no memory. */
static bool render(struct converter *converter, struct picture picture, size_t workspace,
                   rlg_result *result)
{
    struct checker *checker = converter->checker;
    struct buffer *pixels = &converter->pixels;
    const uint64_t filter_bytes = converter->options->to == TO_PNG ? picture.height : 0;
    if (!checker_reserve_workspace(checker, workspace) ||
        !checker_reserve(checker, pixels, rgba_size(picture) + filter_bytes))
        return false;
    char *room = pixels->data + pixels->size;
    const size_t size = (size_t)rgba_size(picture);
    *result = converter->options->compose
                  ? rlg_draw(checker->context, converter->options->dpi, picture.width,
                             picture.height, 0, RLG_RGBA8, room, size, 0)
                  : rlg_decode(checker->context, RLG_RGBA8, room, size, 0);
    return true;
}

static bool can_buffer(const struct converter *converter, struct picture picture, size_t workspace)
{
    const struct options *options = converter->options;
    const size_t room = MAX_BUFFERED_BYTES - converter->pixels.size;
    return converter->delivery == DELIVER_TO_STREAM && options->to == TO_RGBA &&
           !options->compose && workspace <= room && rgba_size(picture) <= room - workspace;
}

static bool scan_picture(struct converter *converter, const rlg_image *image, struct scan *scan)
{
    struct picture picture;
    size_t workspace;
    const bool all_are_buffered = scan->buffered == scan->selected++;
    scan->has_rle_dib |= is_rle_dib(image->format);
    if (!measure(converter, image, &picture, &workspace))
        return true;
    scan->outputs += rgba_size(picture) > 0;
    if (scan->output_pixels < UINT64_MAX / 16)
        scan->output_pixels += rgba_size(picture) / 4;
    if (!all_are_buffered || !can_buffer(converter, picture, workspace))
        return true;

    /* The whole buffer is reserved at once, so it is never copied. Untouched pages are free. */
    if (scan->buffered == 0)
        (void)reserve_pages(&converter->pixels, MAX_BUFFERED_BYTES);
    rlg_result result;
    if (!render(converter, picture, workspace, &result))
        return false;
    if (result != RLG_MISUSE) {
        converter->pixels.size += (size_t)rgba_size(picture);
        scan->buffered++;
    }
    return true;
}

/* The slices of a picture that is drawn at another size would not fit the output. */
static bool reports_slicings(const struct options *options)
{
    return options->json && options->size[0] == 0 && !options->has_dpi;
}

static bool scan_input(struct converter *converter, struct scan *scan)
{
    struct checker *checker = converter->checker;
    struct buffer *has_several = &converter->has_several;
    uint64_t before_member = 0;
    if (!checker_open(checker))
        return false;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;) {
        outcome_add_comments(&checker->outcome, image);
        if (reports_slicings(converter->options))
            add_to_slicings(&converter->slicings, image);
        if (starts_member(image) || has_several->size == 0) {
            if (!checker_reserve(checker, has_several, 1))
                return false;
            put_char(has_several, false);
            before_member = scan->selected;
        }
        if (!is_selected(converter->options, image))
            continue;
        if (scan->selected > before_member) {
            has_several->data[has_several->size - 1] = true;
            scan->has_several = true;
        }
        if (!scan_picture(converter, image, scan))
            return false;
    }
    if (rlg_get_report(checker->context)->verdict != RLG_VALID)
        converter->slicings.size = 0; /* A salvaged nine-patch may have lost its last tiles. */
    return !converter->slicings.failed || checker_out_of_memory(checker);
}

/* Returns a size that the outputs cannot be under. Deflate shrinks nothing beyond 1032 to 1. */
static uint64_t least_output_bytes(const struct options *options, const struct scan *scan)
{
    const uint64_t raw_bytes = 4 * scan->output_pixels;
    if (options->to == TO_RLE_DIB)
        return 0;
    return options->to == TO_PNG && options->compression > 0 ? raw_bytes / 1032 : raw_bytes;
}

static bool may_write(struct converter *converter, const struct scan *scan)
{
    const struct options *options = converter->options;
    checker_update_outcome(converter->checker);
    const enum status status = outcome_verdict(&converter->checker->outcome);
    if (status != STATUS_VALID && (!options->salvage || status == STATUS_OVER_LIMIT))
        return false;
    if (options->has_image && scan->selected == 0)
        return fail_input(converter, STATUS_USAGE, "there is no such --image; they count from 0");
    if (options->to == TO_RLE_DIB && scan->has_rle_dib)
        return fail_input(converter, STATUS_UNSUPPORTED,
                          "RLE-DIB inside an archive cannot be written again");
    if (options->to == TO_RLE_DIB && scan->has_several)
        return fail_input(converter, STATUS_USAGE,
                          "there are several pictures; choose with --image");
    return outputs_within_limits(converter, scan->outputs, least_output_bytes(options, scan));
}

static void name_picture(struct converter *converter, const rlg_image *image, bool one_of_several)
{
    struct buffer *suffix = &converter->suffix;
    suffix->size = 0;
    put_member_suffix(suffix, image->member);
    /* A salvaged nine-patch may have lost all but one tile. */
    const bool is_tile = is_rle_dib(image->format) && !converter->options->compose;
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
    if (rgba_size(picture) == 0)
        return true;
    if (converter->options->to == TO_RLE_DIB && !fits_rle_dib(converter, picture))
        return false;
    rlg_result result;
    if (!render(converter, picture, workspace, &result))
        return false;
    if (result == RLG_MISUSE)
        return fail_input(converter, STATUS_OVER_LIMIT, "a picture is too large for this machine");
    return (result == RLG_OK || converter->options->salvage) && output_picture(converter, picture);
}

static bool write_pictures(struct converter *converter, uint64_t written)
{
    struct checker *checker = converter->checker;
    size_t members = 0;
    size_t pictures = 0;
    uint64_t selected = 0;
    bool complete = checker_open(checker);
    if (!complete)
        return false;
    for (const rlg_image *image; complete && rlg_next_image(checker->context, &image) == RLG_OK;) {
        members += starts_member(image) || members == 0;
        if (image->tile == 0)
            converter->next_output.slicing = slicing_of(&converter->slicings, pictures++);
        if (!is_selected(converter->options, image) || selected++ < written)
            continue;
        name_picture(converter, image,
                     members > converter->has_several.size ||
                         converter->has_several.data[members - 1]);
        complete = write_picture(converter, image);
    }
    const rlg_verdict verdict = rlg_finish(checker->context);
    return complete &&
           (verdict == RLG_VALID || (converter->options->salvage && verdict != RLG_OVER_LIMIT));
}

/* What goes to standard output cannot be taken back, and a file's size is known once it is made. */
static bool stream_could_pass_limit(const struct converter *converter, const struct scan *scan)
{
    const struct options *options = converter->options;
    if (converter->delivery != DELIVER_TO_STREAM || options->to == TO_RGBA ||
        !options->max_output_bytes.given || scan->outputs < 2)
        return false;
    /* No PNG of ours has more than 8 bytes for each pixel and 1 KiB besides. */
    return options->to != TO_PNG ||
           scan->output_pixels + 128 * scan->outputs > options->max_output_bytes.value / 8;
}

/* Writes nothing until all is made. Outputs that are too large to hold are then made again. */
static bool write_pictures_if_all_fit(struct converter *converter)
{
    struct buffer *held = &converter->held;
    converter->dry_run = true;
    const bool fits = write_pictures(converter, 0);
    converter->dry_run = false;
    const bool is_held = held->size == converter->total_bytes;
    converter->total_bytes = 0;
    if (fits && is_held)
        return output_bytes(converter, held->data, held->size, (struct picture){0});
    buffer_free(held);
    return fits && write_pictures(converter, 0);
}

void convert_pictures(struct converter *converter)
{
    struct scan scan = {0};
    struct buffer *pixels = &converter->pixels;
    if (!scan_input(converter, &scan) || !may_write(converter, &scan))
        return;
    /* An answer of --framed has been measured before it is streamed. */
    if (!converter->options->framed && stream_could_pass_limit(converter, &scan)) {
        converter->incomplete = !write_pictures_if_all_fit(converter);
        return;
    }
    if (pixels->size > 0)
        output_bytes(converter, pixels->data, pixels->size, (struct picture){0});
    pixels->size = 0;
    if (scan.buffered < scan.selected && !write_pictures(converter, scan.buffered))
        converter->incomplete = true;
}
