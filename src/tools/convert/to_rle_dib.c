#include "convert/to_rle_dib.h"

#include "convert/output.h"
#include "convert/png_reader.h"
#include "convert/rle_dib_codec.h"

static void rewrite(struct converter *converter)
{
    const struct options *options = converter->options;
    struct checker *checker = converter->checker;
    size_t workspace;
    if (rlg_measure_rewrite(checker->context, checker->input.data, checker->input.size,
                            &workspace) != RLG_OK)
        return;
    if (options->has_slices || options->has_dpi || options->has_image || options->hint)
        fail_input(converter, STATUS_USAGE,
                   "RLE-DIB keeps its images, tiles, hints and DPI: it takes no --image, --slices, "
                   "--hint or --dpi");
    else if (checker_reserve_workspace(checker, workspace) && reencode_rle_dib(converter))
        output_bytes(converter, converter->encoded.data, converter->encoded.size,
                     (struct picture){0});
}

/* The library reads a file of 2007 for a rewrite only if RLG_FORMATS names that layout. */
static void rewrite_as(struct converter *converter, rlg_format format)
{
    rlg_context *context = converter->checker->context;
    uint64_t accepted;
    const bool is_named = rlg_get_option(context, RLG_FORMATS, &accepted) == RLG_OK &&
                          rlg_set_option(context, RLG_FORMATS, RLG_FORMAT_BIT(format)) == RLG_OK;
    if (is_named)
        rewrite(converter);
    if (!is_named || rlg_set_option(context, RLG_FORMATS, accepted) != RLG_OK)
        fail_input(converter, STATUS_OUTPUT_FAILED, "it could not be encoded");
}

#if RLG_PNG
static bool png_is_within_limits(struct checker *checker, struct picture picture)
{
    const uint64_t pixels = (uint64_t)picture.width * picture.height;
    const uint64_t side = picture.width > picture.height ? picture.width : picture.height;
    const struct demand demand = {.images = 1,
                                  .pixels = pixels,
                                  .side = side,
                                  .total_pixels = pixels,
                                  .work = checker->input.size};
    return checker_within_limits(checker, demand);
}

/* Like a limit, this spares the decoding. Slices that do not fit leave the PNG itself valid. */
static bool has_encodable_size(struct converter *converter, struct picture picture)
{
    return rlg_check_fit(converter->encoder, picture.width, picture.height) != RLG_UNFIT_SIZE ||
           fits_rle_dib(converter, picture);
}

static bool refuse_png(struct converter *converter, const struct png_problem *problem)
{
    if (problem->lacks_memory)
        return checker_out_of_memory(converter->checker);
    return fail_input(converter, STATUS_INVALID, problem->text);
}

/* Decodes the input into `pixels`, and fills in the report as the library would. */
static bool read_png(struct converter *converter, struct picture *picture)
{
    struct checker *checker = converter->checker;
    const struct buffer *input = &checker->input;
    struct png_problem problem;
    if (!decode_png(input->data, input->size, &picture->width, &picture->height, NULL, &problem))
        return refuse_png(converter, &problem);
    if (!png_is_within_limits(checker, *picture) || !has_encodable_size(converter, *picture) ||
        !checker_reserve(checker, &converter->pixels, rgba_size(*picture)))
        return false;
    checker->outcome.report = (rlg_report){.images = 1,
                                           .width = picture->width,
                                           .height = picture->height,
                                           .total_pixels = rgba_size(*picture) / 4};
    if (!decode_png(input->data, input->size, &picture->width, &picture->height,
                    converter->pixels.data, &problem))
        return refuse_png(converter, &problem);
    checker->outcome.report.verdict = RLG_VALID;
    return true;
}

static void convert_png(struct converter *converter)
{
    struct picture picture = {.premultiplied = converter->options->premultiplied};
    if (!read_png(converter, &picture))
        return;
    if (converter->options->image > 0)
        fail_input(converter, STATUS_USAGE, "there is no such --image; a PNG has only image 0");
    else if (fits_rle_dib(converter, picture))
        output_picture(converter, picture);
}
#else
static void convert_png(struct converter *converter)
{
    fail_input(converter, STATUS_UNSUPPORTED, "this build cannot read PNG (RLG_PNG was off)");
}
#endif

bool convert_whole_file(struct converter *converter)
{
    static const uint8_t png_signature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
    struct checker *checker = converter->checker;
    /* --format cannot name PNG, so with that flag the library gets to refuse the file. */
    if (converter->options->formats == 0 && checker->input.size >= sizeof png_signature &&
        memcmp(checker->input.data, png_signature, sizeof png_signature) == 0) {
        checker->outcome.is_png = true;
        convert_png(converter);
        return true;
    }
    /* A rewrite would set --format aside, so a file that is refused already must not get there. */
    if (!checker_open(checker) || rlg_get_report(checker->context)->verdict > RLG_VALID)
        return true;
    const rlg_format format = rlg_get_report(checker->context)->format;
    if (!is_rle_dib(format))
        return false;
    rewrite_as(converter, format);
    return true;
}
