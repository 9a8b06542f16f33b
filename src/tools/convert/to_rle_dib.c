/* --to rle-dib: from a PNG, from decoded pixels, and from RLE-DIB itself. */
#include "convert/converter.h"

#include "convert/png_codec.h"

#include <stdlib.h>

enum {
    SLACK_BYTES = 4096 /* on top of a guess at a file's size; a wrong one costs a second pass */
};

static bool set(rlg_encoder *encoder, rlg_encoder_option option, uint64_t value)
{
    return rlg_set_encoder_option(encoder, option, value) == RLG_OK;
}

bool configure_encoder(struct converter *converter)
{
    const struct options *options = converter->options;
    converter->encoder_memory = malloc(rlg_encoder_size());
    rlg_encoder *encoder = rlg_encoder_init(converter->encoder_memory, rlg_encoder_size());
    converter->encoder = encoder;
    return encoder != NULL && set(encoder, RLG_SLICE_LEFT, options->slices[0]) &&
           set(encoder, RLG_SLICE_TOP, options->slices[1]) &&
           set(encoder, RLG_SLICE_RIGHT, options->slices[2]) &&
           set(encoder, RLG_SLICE_BOTTOM, options->slices[3]) &&
           (!options->has_dpi || set(encoder, RLG_DESIGN_DPI, options->dpi));
}

bool fits_rle_dib(struct converter *converter, struct picture picture)
{
    const rlg_fit fit = rlg_check_fit(converter->encoder, picture.width, picture.height);
    return fit == RLG_FITS ||
           refuse(converter, fit == RLG_UNFIT_SIZE ? STATUS_OVER_LIMIT : STATUS_USAGE,
                  rlg_describe_fit(fit));
}

/* Encodes `picture`, or the input itself if that is NULL, growing `encoded` if the guess is low. */
static bool encode(struct converter *converter, const struct picture *picture, uint64_t guess)
{
    struct checker *checker = &converter->checker;
    struct buffer *file = &converter->encoded;
    size_t length = 0;
    for (uint64_t room = guess + SLACK_BYTES; checker_reserve(checker, file, room); room = length) {
        const rlg_result result =
            picture != NULL
                ? rlg_encode(converter->encoder, picture->width, picture->height, RLG_RGBA8,
                             converter->pixels.data, (size_t)bytes_of(*picture), 0, file->data,
                             file->capacity, &length)
                : rlg_rewrite(converter->encoder, checker->context, checker->input.data,
                              checker->input.size, file->data, file->capacity, &length);
        if (result == RLG_OK) {
            file->size = length;
            return true;
        }
        if (length <= file->capacity)
            return refuse(converter, STATUS_OUTPUT_FAILED, "it could not be encoded");
    }
    return false;
}

bool encode_rle_dib(struct converter *converter, struct picture picture)
{
    return set(converter->encoder, RLG_PREMULTIPLIED, picture.premultiplied) &&
           encode(converter, &picture, bytes_of(picture) + 16 * (uint64_t)picture.height);
}

static void rewrite(struct converter *converter)
{
    const struct options *options = converter->options;
    struct checker *checker = &converter->checker;
    size_t workspace;
    if (rlg_measure_rewrite(checker->context, checker->input.data, checker->input.size,
                            &workspace) != RLG_OK)
        return;
    if (options->has_slices || options->has_dpi || options->has_image)
        refuse(converter, STATUS_USAGE,
               "RLE-DIB keeps its images, tiles and DPI: it takes no --image, --slices or --dpi");
    else if (checker_lend_workspace(checker, workspace) &&
             encode(converter, NULL, checker->input.size))
        deliver_bytes(converter, converter->encoded.data, converter->encoded.size,
                      (struct picture){0});
}

#if RLG_PNG
static bool within_limits(struct checker *checker, struct picture picture)
{
    const uint64_t pixels = (uint64_t)picture.width * picture.height;
    const uint64_t side = picture.width > picture.height ? picture.width : picture.height;
    const struct {
        rlg_option limit;
        rlg_code code;
        uint64_t actual;
    } checks[] = {{RLG_MAX_IMAGES, RLG_LIMIT_IMAGES, 1},
                  {RLG_MAX_PIXELS, RLG_LIMIT_PIXELS, pixels},
                  {RLG_MAX_SIDE, RLG_LIMIT_SIDE, side},
                  {RLG_MAX_TOTAL_PIXELS, RLG_LIMIT_TOTAL_PIXELS, pixels},
                  {RLG_MAX_WORK, RLG_LIMIT_WORK, checker->input.size}};
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        const uint64_t limit = checker_limit(checker, checks[i].limit);
        if (checks[i].actual > limit) {
            outcome_stop(&checker->outcome, checker->options, checks[i].code, limit,
                         checks[i].actual);
            return false;
        }
    }
    return true;
}

static void convert_png(struct converter *converter)
{
    struct checker *checker = &converter->checker;
    const struct buffer *input = &checker->input;
    struct picture picture = {0};
    struct png_problem problem;
    if (converter->options->image > 0) {
        refuse(converter, STATUS_USAGE, "there is no such --image; a PNG has only image 0");
        return;
    }
    if (decode_png(input->data, input->size, &picture.width, &picture.height, NULL, &problem)) {
        if (!within_limits(checker, picture) || !fits_rle_dib(converter, picture) ||
            !checker_reserve(checker, &converter->pixels, bytes_of(picture)))
            return;
        if (decode_png(input->data, input->size, &picture.width, &picture.height,
                       converter->pixels.data, &problem)) {
            deliver_picture(converter, picture);
            return;
        }
    }
    refuse(converter, STATUS_INVALID, problem.text);
}
#else
static void convert_png(struct converter *converter)
{
    refuse(converter, STATUS_UNSUPPORTED, "this build cannot read PNG (RLG_PNG was off)");
}
#endif

bool convert_whole_file(struct converter *converter)
{
    static const uint8_t png_signature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
    struct checker *checker = &converter->checker;
    if (checker->input.size >= sizeof png_signature &&
        memcmp(checker->input.data, png_signature, sizeof png_signature) == 0) {
        convert_png(converter);
        return true;
    }
    if (!checker_open(checker))
        return true;
    if (outcome_report(&checker->outcome)->format != RLG_FORMAT_RLE_DIB)
        return false;
    rewrite(converter);
    return true;
}
