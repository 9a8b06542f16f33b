#include "convert/rle_dib_codec.h"

#include "convert/encoder.h"
#include "convert/output.h"

bool fits_rle_dib(struct converter *converter, struct picture picture)
{
    const rlg_fit fit = rlg_check_fit(converter->encoder, picture.width, picture.height);
    return fit == RLG_FITS ||
           fail_input(converter, fit == RLG_UNFIT_SIZE ? STATUS_OVER_LIMIT : STATUS_USAGE,
                      rlg_describe_fit(fit));
}

bool encode_rle_dib(struct converter *converter, struct picture picture)
{
    rlg_encoder *encoder = converter->encoder;
    struct buffer *file = &converter->encoded;
    size_t length = 0;
    rlg_result result = rlg_set_encoder_option(encoder, RLG_PREMULTIPLIED, picture.premultiplied);
    if (start_encoding(converter) && result == RLG_OK)
        result =
            rlg_encode(encoder, picture.width, picture.height, RLG_RGBA8, converter->pixels.data,
                       (size_t)rgba_size(picture), 0, file->data, file->capacity, &length);
    /* There is no context here to say which of the two has stopped the encoder. */
    if (result == RLG_FAILED)
        return file->failed ? checker_out_of_memory(converter->checker)
                            : refuse_output_bytes(converter);
    file->size = length;
    return length > 0 || fail_input(converter, STATUS_OUTPUT_FAILED, "it could not be encoded");
}

bool reencode_rle_dib(struct converter *converter)
{
    struct checker *checker = converter->checker;
    struct buffer *file = &converter->encoded;
    size_t length = 0;
    if (start_encoding(converter) &&
        rlg_rewrite(converter->encoder, checker->context, checker->input.data, checker->input.size,
                    file->data, file->capacity, &length) == RLG_OK) {
        file->size = length;
        return true;
    }
    /* The library's report has the reason, such as the limit on the output. */
    if (rlg_get_report(checker->context)->verdict == RLG_VALID)
        fail_input(converter, STATUS_OUTPUT_FAILED, "it could not be encoded");
    return false;
}
