/* The encoder's options, and writing the caller's pixels as RLE-DIB. */
#include "rleguard/encode.h"

#include "api/encoder.h"
#include "core/checked.h"
#include "formats/rle_dib/grid.h"

size_t rlg_encoder_size(void)
{
    return sizeof(rlg_encoder) + _Alignof(rlg_encoder) - 1;
}

rlg_encoder *rlg_encoder_init(void *memory, size_t size)
{
    if (memory == NULL || size < rlg_encoder_size())
        return NULL;
    rlg_encoder *encoder = aligned_start(memory, _Alignof(rlg_encoder));
    memset(encoder->option, 0, sizeof encoder->option);
    encoder->option[RLG_DESIGN_DPI] = 96;
    encoder->option[RLG_BACKGROUND] = RLG_NONE;
    encoder->option[RLG_MAX_OUTPUT_BYTES] = UINT64_C(4) << 30;
    encoder->grow = NULL;
    encoder->grow_user = NULL;
    encoder->losses = 0;
    return encoder;
}

rlg_result rlg_set_grow(rlg_encoder *encoder, rlg_grow_function *function, void *user)
{
    if (encoder == NULL)
        return RLG_MISUSE;
    encoder->grow = function;
    encoder->grow_user = user;
    return RLG_OK;
}

static bool is_allowed(rlg_encoder_option option, uint64_t value)
{
    switch (option) {
    case RLG_PREMULTIPLIED:
    case RLG_HINT:
    case RLG_KEEP_PALETTE:
        return value <= 1;
    case RLG_BACKGROUND:
        return value <= 0xFFFFFF || value == RLG_NONE;
    default:
        return option >= RLG_SLICE_LEFT && option <= RLG_MAX_OUTPUT_BYTES;
    }
}

rlg_result rlg_set_encoder_option(rlg_encoder *encoder, rlg_encoder_option option, uint64_t value)
{
    if (encoder == NULL || !is_allowed(option, value))
        return RLG_MISUSE;
    encoder->option[option] = value;
    return RLG_OK;
}

/* False unless a pixel is left between the borders: an empty tile would not be strictly valid. */
static bool slice_axis(struct axis *axis, uint32_t length, uint64_t start, uint64_t end)
{
    if (saturating_add(start, end) >= length)
        return false;
    *axis = (struct axis){{(uint32_t)start, (uint32_t)(length - start - end), (uint32_t)end}};
    return true;
}

static bool no_band_above(const struct axis *axis, uint32_t most)
{
    for (uint32_t band = 0; band < BANDS; band++) {
        if (axis->size[band] > most)
            return false;
    }
    return true;
}

static rlg_fit slice(const rlg_encoder *encoder, uint32_t width, uint32_t height, struct grid *grid)
{
    const uint64_t *option = encoder->option;
    if (design_dpi(rlg_rle_dib_dpi_code(option[RLG_DESIGN_DPI])) != option[RLG_DESIGN_DPI])
        return RLG_UNFIT_DPI;
    if (width == 0 || height == 0)
        return RLG_UNFIT_EMPTY;
    if (!slice_axis(&grid->across, width, option[RLG_SLICE_LEFT], option[RLG_SLICE_RIGHT]) ||
        !slice_axis(&grid->down, height, option[RLG_SLICE_TOP], option[RLG_SLICE_BOTTOM]))
        return RLG_UNFIT_SLICES;
    if (!no_band_above(&grid->across, MAX_WIDTH) || !no_band_above(&grid->down, MAX_HEIGHT))
        return RLG_UNFIT_SIZE;
    grid->tile_type = (option[RLG_SLICE_LEFT] > 0 ? BORDER_LEFT : 0U) |
                      (option[RLG_SLICE_TOP] > 0 ? BORDER_TOP : 0U) |
                      (option[RLG_SLICE_RIGHT] > 0 ? BORDER_RIGHT : 0U) |
                      (option[RLG_SLICE_BOTTOM] > 0 ? BORDER_BOTTOM : 0U);
    return RLG_FITS;
}

rlg_fit rlg_check_fit(const rlg_encoder *encoder, uint32_t width, uint32_t height)
{
    struct grid grid;
    return encoder != NULL ? slice(encoder, width, height, &grid) : RLG_FIT_UNKNOWN;
}

const char *rlg_describe_fit(rlg_fit fit)
{
    static const char *const texts[] = {
        [RLG_FITS] = "RLE-DIB can hold the picture",
        [RLG_UNFIT_DPI] = "RLE-DIB's design DPI is 96, 120, 144, 168, 192, 216, 240, or 0 for none",
        [RLG_UNFIT_EMPTY] = "the picture has no pixels",
        [RLG_UNFIT_SLICES] = "the slices leave no pixel of the picture between them",
        [RLG_UNFIT_SIZE] = "the picture is too large for RLE-DIB: a tile is 8191x4095 at most",
    };
    return (size_t)fit < COUNT_OF(texts) ? texts[fit] : NULL;
}

rlg_result rlg_encode(rlg_encoder *encoder, uint32_t width, uint32_t height, rlg_layout layout,
                      const void *pixels, size_t size, ptrdiff_t stride, void *file,
                      size_t capacity, size_t *length)
{
    struct grid grid;
    if (!check_output(encoder, file, capacity, length) ||
        slice(encoder, width, height, &grid) != RLG_FITS)
        return RLG_MISUSE;
    struct surface whole; /* its pixels are only read */
    uint64_t needed;
    if ((layout != RLG_RGBA8 && layout != RLG_BGRA8) ||
        !rlg_surface_init(&whole, width, height, layout, (void *)pixels, size, stride, &needed) ||
        size < needed)
        return RLG_MISUSE;

    struct file_writer *writer = &encoder->writer.cleaner.rle_dib.writer;
    const uint32_t hint = encoder->option[RLG_HINT] ? RLG_IMAGE_HINT : 0;
    struct sink sink = sink_for(encoder, file, capacity, NULL);
    rlg_rle_dib_begin_file(writer, &sink, RLG_FORMAT_RLE_DIB);
    for (uint32_t tile = 0; tile < tile_count(grid.tile_type) && rlg_sink_may_go_on(&sink, 0);
         tile++) {
        const struct tile_source source = {rlg_grid_cell(&grid, &whole, tile),
                                           !encoder->option[RLG_PREMULTIPLIED]};
        rlg_rle_dib_write_tile(writer, &sink, &source,
                               rlg_rle_dib_choose_mode(writer, &source) | hint);
    }
    if (rlg_sink_may_go_on(&sink, 0))
        rlg_rle_dib_end_file(writer, &sink, grid.tile_type,
                             (uint32_t)encoder->option[RLG_DESIGN_DPI]);
    unpoison_writer(encoder);
    if (!rlg_sink_may_go_on(&sink, 0))
        return RLG_FAILED;
    *length = saturating_size(sink_length(&sink));
    return sink_holds_all(&sink) ? RLG_OK : RLG_FAILED;
}
