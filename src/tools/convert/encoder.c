#include "convert/encoder.h"

#include "convert/output.h"

#include <stdlib.h>

static bool set(rlg_encoder *encoder, rlg_encoder_option option, uint64_t value)
{
    return rlg_set_encoder_option(encoder, option, value) == RLG_OK;
}

/* The buffer's size stays 0 until the file is whole. Its bytes are kept all the same. */
static void *grow_file(void *user, size_t size)
{
    struct buffer *file = user;
    file->failed = !buffer_reserve(file, size);
    return file->failed ? NULL : file->data;
}

bool configure_encoder(struct converter *converter)
{
    const struct options *options = converter->options;
    converter->encoder_memory = malloc(rlg_encoder_size());
    rlg_encoder *encoder = rlg_encoder_init(converter->encoder_memory, rlg_encoder_size());
    converter->encoder = encoder;
    return encoder != NULL && rlg_set_grow(encoder, grow_file, &converter->encoded) == RLG_OK &&
           set(encoder, RLG_SLICE_LEFT, options->slices[0]) &&
           set(encoder, RLG_SLICE_TOP, options->slices[1]) &&
           set(encoder, RLG_SLICE_RIGHT, options->slices[2]) &&
           set(encoder, RLG_SLICE_BOTTOM, options->slices[3]) &&
           set(encoder, RLG_HINT, options->hint) &&
           set(encoder, RLG_KEEP_PALETTE, options->keep_palette) &&
           (!options->has_background || set(encoder, RLG_BACKGROUND, options->background)) &&
           (!options->has_dpi || set(encoder, RLG_DESIGN_DPI, options->dpi));
}

bool start_encoding(struct converter *converter)
{
    buffer_reset(&converter->encoded, SIZE_MAX);
    return set(converter->encoder, RLG_MAX_OUTPUT_BYTES, output_bytes_left(converter));
}
