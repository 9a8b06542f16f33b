#include "convert/rle_dib_codec.h"

#include <stdlib.h>

enum {
    SLACK_BYTES = 4096 /* added to the guess at a file's size, as a low guess costs a second pass */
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
           set(encoder, RLG_HINT, options->hint) &&
           set(encoder, RLG_KEEP_PALETTE, options->keep_palette) &&
           (!options->has_dpi || set(encoder, RLG_DESIGN_DPI, options->dpi));
}

bool fits_rle_dib(struct converter *converter, struct picture picture)
{
    const rlg_fit fit = rlg_check_fit(converter->encoder, picture.width, picture.height);
    return fit == RLG_FITS ||
           fail_input(converter, fit == RLG_UNFIT_SIZE ? STATUS_OVER_LIMIT : STATUS_USAGE,
                      rlg_describe_fit(fit));
}

/* Encodes `picture`, or the input itself if that is NULL, growing `encoded` if the guess is low. */
static bool encode(struct converter *converter, const struct picture *picture, uint64_t guess)
{
    struct checker *checker = converter->checker;
    struct buffer *file = &converter->encoded;
    size_t length = 0;
    for (uint64_t room = guess + SLACK_BYTES; checker_reserve(checker, file, room); room = length) {
        const rlg_result result =
            picture != NULL
                ? rlg_encode(converter->encoder, picture->width, picture->height, RLG_RGBA8,
                             converter->pixels.data, (size_t)rgba_size(*picture), 0, file->data,
                             file->capacity, &length)
                : rlg_rewrite(converter->encoder, checker->context, checker->input.data,
                              checker->input.size, file->data, file->capacity, &length);
        if (result == RLG_OK) {
            file->size = length;
            return true;
        }
        if (length <= file->capacity)
            return fail_input(converter, STATUS_OUTPUT_FAILED, "it could not be encoded");
    }
    return false;
}

bool encode_rle_dib(struct converter *converter, struct picture picture)
{
    return set(converter->encoder, RLG_PREMULTIPLIED, picture.premultiplied) &&
           encode(converter, &picture, rgba_size(picture) + 16 * (uint64_t)picture.height);
}

bool reencode_rle_dib(struct converter *converter)
{
    return encode(converter, NULL, converter->checker->input.size);
}
