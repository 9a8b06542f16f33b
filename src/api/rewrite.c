/* Rewriting is the second walk of cleaning, in which the cleaner keeps every value. */
#include "api/encoder.h"

static rlg_result open_rle_dib(rlg_context *context, const void *data, size_t size)
{
    uint64_t *formats = &context->options.value[RLG_FORMATS];
    const uint64_t saved_formats = *formats;
    const uint64_t later = RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB);
    const uint64_t of_2007 = RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB_2007);
    *formats = saved_formats & of_2007 ? saved_formats & (later | of_2007) : later;
    const rlg_result result = rlg_open(context, data, size);
    *formats = saved_formats;
    return result;
}

rlg_result rlg_measure_rewrite(rlg_context *context, const void *data, size_t size,
                               size_t *workspace_size)
{
    if (workspace_size == NULL)
        return RLG_MISUSE;
    *workspace_size = 0;
    if (context == NULL || open_rle_dib(context, data, size) == RLG_MISUSE)
        return RLG_MISUSE;
    size_t largest = 0;
    const rlg_image *image;
    while (rlg_next_image(context, &image) == RLG_OK)
        largest = max_size(largest, (size_t)4 * image->width * image->height);
    if (rlg_finish(context) != RLG_VALID)
        return RLG_FAILED;
    *workspace_size = largest;
    return RLG_OK;
}

rlg_result rlg_rewrite(rlg_encoder *encoder, rlg_context *context, const void *data, size_t size,
                       void *file, size_t capacity, size_t *length)
{
    if (!check_output(encoder, file, capacity, length) || context == NULL)
        return RLG_MISUSE;
    const rlg_result opened = open_rle_dib(context, data, size);
    if (opened == RLG_MISUSE)
        return RLG_MISUSE;
    struct walk *walk = &context->walk;
    struct cleaning cleaning = {.rewrites = true, .sink = sink_for(encoder, file, capacity, walk)};
    if (opened == RLG_OK)
        rlg_write_copy(context, &encoder->writer.cleaner, &cleaning);
    unpoison_writer(encoder);
    const bool is_valid = rlg_finish(context) == RLG_VALID;
    return is_valid && rlg_check_written(walk, &cleaning.sink, length) ? RLG_OK : RLG_FAILED;
}
