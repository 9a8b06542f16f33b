/*
 * Index entries and record sizes are as narrow as they can be, but their widths are known only once
 * the rows are written. So the rows come first, and are then moved to make room. Bytes only ever
 * move towards the end, so a buffer of the file's exact length is enough.
 */
#include "formats/rle_dib/write_file.h"

#include "core/checked.h"
#include "formats/rle_dib/recognise.h"

enum {
    MAX_SIZE_WIDTH = 4
};

uint32_t rlg_rle_dib_dpi_code(uint64_t dpi)
{
    uint32_t code = 0;
    while (code < DPI_CODE_NOT_SCALABLE && design_dpi(code) != dpi)
        code++;
    return code;
}

static uint32_t bytes_for(size_t value)
{
    uint32_t width = 1;
    for (; value > UINT8_MAX; value >>= 8)
        width++;
    return width;
}

void rlg_rle_dib_begin_file(struct file_writer *writer, rlg_format format, struct sink *sink)
{
    MARK_UNINITIALISED(writer, sizeof *writer);
    POISON_GUARD(writer->payload_sizes_guard);
    POISON_GUARD(writer->row_starts_guard);
    rlg_rle_dib_poison_row_guards(&writer->row);

    writer->sink = sink;
    writer->is_2007 = format == RLG_FORMAT_RLE_DIB_2007;
    sink_reserve(writer->sink, file_header_size(writer->is_2007));
    writer->records = 0;
}

static void load_row(struct row_encoder *row, const struct tile_source *tile, uint32_t y)
{
    const uint8_t *from = surface_row(&tile->pixels, y);
    if (!tile->straight && tile->pixels.layout != RLG_BGRA8) {
        memcpy(row->pixels, from, (size_t)4 * tile->pixels.width);
        return;
    }
    const size_t red = tile->pixels.layout == RLG_BGRA8 ? 2 : 0;
    for (uint32_t x = 0; x < tile->pixels.width; x++, from += 4) {
        /* Unlike §9.8.4 this rounds to the nearest, which undoes RLG_STRAIGHT_ALPHA exactly. */
        const uint32_t factor = tile->straight ? from[3] : 255;
        uint8_t *to = row->pixels + 4 * x;
        to[0] = (uint8_t)((from[red] * factor + 127) / 255);
        to[1] = (uint8_t)((from[1] * factor + 127) / 255);
        to[2] = (uint8_t)((from[2 - red] * factor + 127) / 255);
        to[3] = from[3];
    }
}

/* An opaque run gives 255 in either mode, and deltas go on from there: real files rely on it. */
static bool suits_5_bits(const uint8_t *pixel, uint32_t alpha_before)
{
    const uint32_t alpha = pixel[3];
    return (pixel[0] | pixel[1] | pixel[2]) % 8 == 0 &&
           (alpha == 255 || alpha % 8 == 0 || alpha % 8 == alpha_before % 8);
}

uint32_t rlg_rle_dib_choose_mode(struct file_writer *writer, const struct tile_source *tile)
{
    uint32_t flags = RLG_IMAGE_5_BIT;
    for (uint32_t y = 0; y < tile->pixels.height; y++) {
        load_row(&writer->row, tile, y);
        uint32_t alpha = 0;
        for (uint32_t x = 0; x < tile->pixels.width; x++) {
            if (!suits_5_bits(writer->row.pixels + 4 * x, alpha))
                flags &= ~(uint32_t)RLG_IMAGE_5_BIT;
            alpha = writer->row.pixels[4 * x + 3];
            if (alpha != 255)
                flags |= RLG_IMAGE_ALPHA;
        }
    }
    return flags;
}

/* §8.1: the bits of a payload's header. */
static uint32_t pack_later_header(const struct surface *pixels, uint32_t flags,
                                  uint32_t index_width)
{
    uint32_t header = pixels->width << HEADER_WIDTH_SHIFT | pixels->height << HEADER_HEIGHT_SHIFT |
                      (index_width - 1) << HEADER_INDEX_WIDTH_SHIFT;
    if (flags & RLG_IMAGE_PALETTE_MODE)
        header |= HEADER_PALETTE_MODE;
    if (!(flags & RLG_IMAGE_5_BIT))
        header |= HEADER_8_BIT;
    if (flags & RLG_IMAGE_HINT)
        header |= HEADER_HINT;
    if (flags & RLG_IMAGE_ALPHA)
        header |= HEADER_ALPHA;
    return header;
}

static uint32_t pack_2007_header(const struct surface *pixels, uint32_t flags, uint32_t index_width)
{
    return pixels->width | pixels->height << HEADER_2007_HEIGHT_SHIFT |
           (index_width - 1) << HEADER_2007_INDEX_WIDTH_SHIFT |
           (flags & RLG_IMAGE_5_BIT ? 0U : HEADER_2007_8_BIT) |
           (flags & RLG_IMAGE_HINT ? HEADER_2007_HINT : 0U) |
           (flags & RLG_IMAGE_ALPHA ? HEADER_2007_ALPHA : 0U);
}

/* §9.2: the entry for row `y` counts from its own position. */
static uint32_t index_entry(const struct file_writer *writer, uint32_t rows, uint32_t y,
                            uint32_t index_width)
{
    return (rows - y) * index_width + writer->row_starts[y];
}

static uint32_t narrowest_index(const struct file_writer *writer, uint32_t rows)
{
    uint32_t width = 1;
    for (uint32_t y = 1; y < rows;) {
        if (bytes_for(index_entry(writer, rows, y, width)) <= width) {
            y++;
        } else {
            width++;
            y = 1;
        }
    }
    return width;
}

/* Puts the header and the index before the rows, which were written from `start` on. */
static void insert_index(struct file_writer *writer, const struct surface *pixels, uint32_t flags,
                         uint32_t rows, uint64_t start)
{
    struct sink *sink = writer->sink;
    const uint32_t index_width = narrowest_index(writer, rows);
    const uint32_t gap = PAYLOAD_HEADER_SIZE + (rows > 0 ? rows - 1 : 0) * index_width;
    const uint64_t size = sink_length(sink) - start;
    sink_reserve(sink, gap);
    sink_move(sink, start + gap, start, size);

    const uint32_t header = writer->is_2007 ? pack_2007_header(pixels, flags, index_width)
                                            : pack_later_header(pixels, flags, index_width);
    sink_patch_le(sink, start, PAYLOAD_HEADER_SIZE, header);
    uint64_t entry = start + PAYLOAD_HEADER_SIZE;
    for (uint32_t y = 1; y < rows; y++, entry += index_width)
        sink_patch_le(sink, entry, index_width, index_entry(writer, rows, y, index_width));
}

static bool repeats_row_above(const struct surface *pixels, uint32_t y)
{
    return y > 0 && memcmp(surface_row(pixels, y), surface_row(pixels, y - 1),
                           (size_t)4 * pixels->width) == 0;
}

/* A pixel takes under twelve bytes, so the largest payload's offsets fit 32 bits. */
void rlg_rle_dib_write_tile(struct file_writer *writer, const struct tile_source *tile,
                            uint32_t flags)
{
    struct sink *sink = writer->sink;
    const bool is_8_bit = !(flags & RLG_IMAGE_5_BIT);
    const struct row_mode mode = {
        .width = tile->pixels.width,
        .value_bits = is_8_bit ? 8 : 5,
        .channels = colour_channels(flags & RLG_IMAGE_PALETTE_MODE, is_8_bit),
        .has_alpha = flags & RLG_IMAGE_ALPHA,
    };
    const uint32_t rows = mode.width > 0 ? tile->pixels.height : 0;
    const uint64_t start = sink_length(sink);
    size_t row_size = 0;
    for (uint32_t y = 0; y < rows; y++) {
        if (!rlg_sink_may_go_on(sink, mode.width))
            return;
        writer->row_starts[y] = (uint32_t)(sink_length(sink) - start);
        if (!repeats_row_above(&tile->pixels, y)) {
            load_row(&writer->row, tile, y);
            row_size = rlg_rle_dib_encode_row(&writer->row, mode);
        }
        write_bytes(sink, writer->row.bytes, row_size);
    }
    write_byte(sink, PAYLOAD_END_MARK);
    insert_index(writer, &tile->pixels, flags, rows, start);
    writer->payload_sizes[writer->records++] = (uint32_t)(sink_length(sink) - start);
}

/*
 * §7.1: puts its size before each payload, in place of a field of `old_width` bytes. Payloads are
 * moved from the last to the first. The file's header is written here too, as it holds the width.
 */
static void write_sizes(struct file_writer *writer, uint32_t tile_type, uint32_t old_width,
                        uint32_t size_width)
{
    struct sink *sink = writer->sink;
    uint64_t from = sink_length(sink);
    sink_reserve(sink, (uint64_t)writer->records * (size_width - old_width));
    uint64_t to = sink_length(sink);
    for (uint32_t record = writer->records; record > 0; record--) {
        const uint32_t size = writer->payload_sizes[record - 1];
        from -= size;
        to -= size;
        sink_move(sink, to, from, size);
        from -= old_width;
        to -= size_width;
        sink_patch_le(sink, to, size_width, size);
    }
    const struct file_header header = {
        .magic = {'R', 'L', 'E'},
        .image_count = (uint8_t)(writer->records / tile_count(tile_type)),
        .format = (uint8_t)(tile_type * 4 + size_width - 1),
    };
    sink_patch(sink, 0, &header, sizeof header);
}

static void widen_until_recognised(struct file_writer *writer, uint32_t tile_type,
                                   uint32_t size_width)
{
    for (; size_width < MAX_SIZE_WIDTH && !rlg_is_rle_dib_2007(sink_contents(writer->sink));
         size_width++)
        write_sizes(writer, tile_type, size_width, size_width + 1);
}

void rlg_rle_dib_end_file(struct file_writer *writer, uint32_t tile_type, uint32_t dpi)
{
    size_t largest = 0;
    for (uint32_t record = 0; record < writer->records; record++)
        largest = max_size(largest, writer->payload_sizes[record]);
    const uint32_t size_width = bytes_for(largest);
    write_sizes(writer, tile_type, 0, size_width);
    /* The later layout wins whenever it fits, so such a file is never taken for one of 2007. */
    if (writer->is_2007)
        widen_until_recognised(writer, tile_type, size_width);
    else
        sink_patch_le(writer->sink, sizeof(struct file_header), 1, rlg_rle_dib_dpi_code(dpi));
}
