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
    //@ loop assigns code; loop variant DPI_CODE_NOT_SCALABLE - code;
    while (code < DPI_CODE_NOT_SCALABLE && design_dpi(code) != dpi)
        code++;
    return code;
}

//@ assigns \nothing; ensures 1 <= \result <= 4;
static uint32_t bytes_for(uint32_t value)
{
    return 1U + (value > 0xFF) + (value > 0xFFFF) + (value > 0xFFFFFF);
}

void rlg_rle_dib_begin_file(struct file_writer *writer, struct sink *sink, rlg_format format)
{
    MARK_UNINITIALISED(writer, sizeof *writer);
    POISON_GUARD(writer->payload_sizes_guard);
    POISON_GUARD(writer->row_starts_guard);
    rlg_rle_dib_poison_row_guards(&writer->row);

    writer->is_2007 = format == RLG_FORMAT_RLE_DIB_2007;
    sink_reserve(sink, file_header_size(writer->is_2007));
    writer->records = 0;
}

/* No caller passes the format's limits. The minima in this file spare the proofs from showing it.
 */
//@ assigns \nothing; ensures \result == \min(tile->pixels.width, MAX_WIDTH);
static uint32_t width_of(const struct tile_source *tile)
{
    return (uint32_t)min_size(tile->pixels.width, MAX_WIDTH);
}

/* Unlike §9.8.4 this rounds to the nearest, which undoes RLG_STRAIGHT_ALPHA exactly. */
//@ assigns \nothing;
static ALWAYS_INLINE uint8_t scale_colour(uint8_t colour, uint8_t factor)
{
    return (uint8_t)(((uint32_t)colour * factor + 127) / 255);
}

/*@ requires \valid(row) && has_colours(*tile) && y < tile->pixels.height;
    assigns row->pixels[..]; */
static void load_row(struct row_encoder *row, const struct tile_source *tile, uint32_t y)
{
    const uint8_t *from = surface_row(&tile->pixels, y);
    const size_t width = width_of(tile);
    if (!tile->straight && tile->pixels.layout != RLG_BGRA8) {
        copy_bytes(row->pixels, from, 4 * width);
        return;
    }
    const size_t red = tile->pixels.layout == RLG_BGRA8 ? 2 : 0;
    //@ loop assigns x, row->pixels[..]; loop variant width - x;
    for (size_t x = 0; x < width; x++) {
        const uint8_t *pixel = from + 4 * x;
        const uint8_t factor = tile->straight ? pixel[3] : 255;
        row->pixels[4 * x] = scale_colour(pixel[red], factor);
        row->pixels[4 * x + 1] = scale_colour(pixel[1], factor);
        row->pixels[4 * x + 2] = scale_colour(pixel[2 - red], factor);
        row->pixels[4 * x + 3] = pixel[3];
    }
}

/* An opaque run gives 255 in either mode, and deltas go on from there: real files rely on it. */
//@ requires readable(pixel, 4); assigns \nothing;
static bool suits_5_bits(const uint8_t *pixel, uint32_t alpha_before)
{
    const uint32_t alpha = pixel[3];
    return (pixel[0] | pixel[1] | pixel[2]) % 8 == 0 &&
           (alpha == 255 || alpha % 8 == 0 || alpha % 8 == alpha_before % 8);
}

uint32_t rlg_rle_dib_choose_mode(struct file_writer *writer, const struct tile_source *tile)
{
    uint32_t flags = RLG_IMAGE_5_BIT;
    const uint32_t width = width_of(tile);
    //@ loop assigns y, flags, writer->row; loop variant tile->pixels.height - y;
    for (uint32_t y = 0; y < tile->pixels.height; y++) {
        load_row(&writer->row, tile, y);
        uint32_t alpha = 0;
        //@ loop assigns x, alpha, flags; loop variant width - x;
        for (uint32_t x = 0; x < width; x++) {
            if (!suits_5_bits(writer->row.pixels + 4 * x, alpha))
                flags &= ~(uint32_t)RLG_IMAGE_5_BIT;
            alpha = writer->row.pixels[4 * x + 3];
            if (alpha != 255)
                flags |= RLG_IMAGE_ALPHA;
        }
    }
    return flags;
}

/* What a payload's header says of its tile. */
struct tile_facts {
    uint32_t width;
    uint32_t height;
    uint32_t flags;
};

//@ predicate fits_header(struct tile_facts t) = t.width <= MAX_WIDTH && t.height <= MAX_HEIGHT;

/* §8.1: the bits of a payload's header. */
//@ requires fits_header(tile) && 1 <= index_width <= 4; assigns \nothing;
static uint32_t pack_later_header(struct tile_facts tile, uint32_t index_width)
{
    const uint32_t flags = tile.flags;
    uint32_t header = tile.width * (1U << HEADER_WIDTH_SHIFT) |
                      tile.height * (1U << HEADER_HEIGHT_SHIFT) |
                      (index_width - 1) * (1U << HEADER_INDEX_WIDTH_SHIFT);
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

//@ requires fits_header(tile) && 1 <= index_width <= 4; assigns \nothing;
static uint32_t pack_2007_header(struct tile_facts tile, uint32_t index_width)
{
    return tile.width | tile.height * (1U << HEADER_2007_HEIGHT_SHIFT) |
           (index_width - 1) * (1U << HEADER_2007_INDEX_WIDTH_SHIFT) |
           (tile.flags & RLG_IMAGE_5_BIT ? 0U : HEADER_2007_8_BIT) |
           (tile.flags & RLG_IMAGE_HINT ? HEADER_2007_HINT : 0U) |
           (tile.flags & RLG_IMAGE_ALPHA ? HEADER_2007_ALPHA : 0U);
}

/* §9.2: the entry for row `y` counts from its own position. */
//@ requires y < rows <= MAX_HEIGHT && index_width <= 4; assigns \nothing;
static uint32_t index_entry(const struct file_writer *writer, uint32_t rows, uint32_t y,
                            uint32_t index_width)
{
    return (uint32_t)((uint64_t)(rows - y) * index_width + writer->row_starts[y]);
}

//@ requires \valid(writer) && rows <= MAX_HEIGHT; assigns \nothing; ensures 1 <= \result <= 4;
static uint32_t narrowest_index(const struct file_writer *writer, uint32_t rows)
{
    uint32_t width = 1;
    /*@ loop invariant 1 <= width <= 4;
        loop assigns y, width;
        loop variant (5 - width) * MAX_HEIGHT - y; */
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
/*@ requires \valid(writer) && fits_header(tile) && rows <= MAX_HEIGHT && start <= sink->length;
    WRITES(sink); */
static void insert_index(const struct file_writer *writer, struct sink *sink,
                         struct tile_facts tile, uint32_t rows, uint64_t start)
{
    const uint32_t index_width = narrowest_index(writer, rows);
    const uint32_t gap = PAYLOAD_HEADER_SIZE + (rows > 0 ? rows - 1 : 0) * index_width;
    const uint64_t size = sink_length(sink) - start;
    sink_reserve(sink, gap);
    sink_move(sink, saturating_add(start, gap), start, size);

    const uint32_t header = writer->is_2007 ? pack_2007_header(tile, index_width)
                                            : pack_later_header(tile, index_width);
    sink_patch_le(sink, start, PAYLOAD_HEADER_SIZE, header);
    uint64_t entry = saturating_add(start, PAYLOAD_HEADER_SIZE);
    //@ loop assigns y, entry, OUTPUT; loop variant rows - y;
    for (uint32_t y = 1; y < rows; y++, entry = saturating_add(entry, index_width))
        sink_patch_le(sink, entry, index_width, index_entry(writer, rows, y, index_width));
}

//@ requires IS_COLOUR_SURFACE(pixels) && y < pixels->height; assigns \nothing;
static bool repeats_row_above(const struct surface *pixels, uint32_t y)
{
    return y > 0 && are_same_bytes(surface_row(pixels, y), surface_row(pixels, y - 1),
                                   (size_t)4 * pixels->width);
}

//@ requires tile.width <= MAX_WIDTH; assigns \nothing; ensures is_row_mode(\result);
static struct row_mode row_mode_of(struct tile_facts tile)
{
    const bool is_8_bit = !(tile.flags & RLG_IMAGE_5_BIT);
    return (struct row_mode){
        .width = tile.width,
        .value_bits = is_8_bit ? 8 : 5,
        .channels = colour_channels(tile.flags & RLG_IMAGE_PALETTE_MODE, is_8_bit),
        .has_alpha = tile.flags & RLG_IMAGE_ALPHA,
    };
}

/* A pixel takes under twelve bytes, so the largest payload's offsets fit 32 bits. */
void rlg_rle_dib_write_tile(struct file_writer *writer, struct sink *sink,
                            const struct tile_source *tile, uint32_t flags)
{
    const struct tile_facts facts = {width_of(tile),
                                     (uint32_t)min_size(tile->pixels.height, MAX_HEIGHT), flags};
    const struct row_mode mode = row_mode_of(facts);
    const uint32_t rows = facts.width > 0 ? facts.height : 0;
    const uint64_t start = sink_length(sink);
    size_t row_size = 0;
    /*@ loop invariant row_size <= MAX_ROW_SIZE;
        LOOP_WRITES(sink), y, row_size, *writer;
        loop variant rows - y; */
    for (uint32_t y = 0; y < rows; y++) {
        if (!rlg_sink_may_go_on(sink, facts.width))
            return;
        writer->row_starts[y] = (uint32_t)(sink_length(sink) - start);
        if (!repeats_row_above(&tile->pixels, y)) {
            load_row(&writer->row, tile, y);
            row_size = rlg_rle_dib_encode_row(&writer->row, mode);
        }
        write_bytes(sink, writer->row.bytes, row_size);
    }
    write_byte(sink, PAYLOAD_END_MARK);
    insert_index(writer, sink, facts, rows, start);
    const uint32_t record = (uint32_t)min_size(writer->records, MAX_RECORDS - 1);
    writer->payload_sizes[record] = (uint32_t)(sink_length(sink) - start);
    writer->records = record + 1;
}

//@ assigns \nothing; ensures \result <= MAX_RECORDS;
static uint32_t records_written(const struct file_writer *writer)
{
    return (uint32_t)min_size(writer->records, MAX_RECORDS);
}

//@ assigns \nothing;
static uint64_t back_from(uint64_t offset, uint32_t size)
{
    return offset - min_u64(size, offset);
}

//@ requires is_sink(*sink) && 1 <= size_width <= MAX_SIZE_WIDTH; assigns OUTPUT;
static void fill_in_header(struct sink *sink, uint32_t records, uint32_t tile_type,
                           uint32_t size_width)
{
    sink_patch_le(sink, offsetof(struct file_header, magic), 3, 'R' | 'L' << 8 | 'E' << 16);
    sink_patch_le(sink, offsetof(struct file_header, image_count), 1,
                  records / tile_count(tile_type));
    sink_patch_le(sink, offsetof(struct file_header, format), 1,
                  tile_type % 16 * 4 + size_width - 1);
}

/*
 * §7.1: puts its size before each payload, in place of a field of `old_width` bytes. Payloads are
 * moved from the last to the first. The file's header is written here too, as it holds the width.
 */
//@ requires \valid(writer) && old_width < size_width <= MAX_SIZE_WIDTH; WRITES(sink);
static void write_sizes(const struct file_writer *writer, struct sink *sink, uint32_t tile_type,
                        uint32_t old_width, uint32_t size_width)
{
    const uint32_t records = records_written(writer);
    uint64_t from = sink_length(sink);
    sink_reserve(sink, (uint64_t)records * (size_width - old_width));
    uint64_t to = sink_length(sink);
    /*@ loop invariant record <= records;
        loop assigns record, from, to, OUTPUT;
        loop variant record; */
    for (uint32_t record = records; record > 0; record--) {
        const uint32_t size = writer->payload_sizes[record - 1];
        from = back_from(from, size);
        to = back_from(to, size);
        sink_move(sink, to, from, size);
        from = back_from(from, old_width);
        to = back_from(to, size_width);
        sink_patch_le(sink, to, size_width, size);
    }
    fill_in_header(sink, records, tile_type, size_width);
}

//@ requires \valid(writer); WRITES(sink);
static void widen_until_recognised(const struct file_writer *writer, struct sink *sink,
                                   uint32_t tile_type, uint32_t size_width)
{
    //@ LOOP_WRITES(sink), size_width; loop variant MAX_SIZE_WIDTH - size_width;
    for (; size_width < MAX_SIZE_WIDTH && !rlg_is_rle_dib_2007(sink_contents(sink)); size_width++)
        write_sizes(writer, sink, tile_type, size_width, size_width + 1);
}

void rlg_rle_dib_end_file(const struct file_writer *writer, struct sink *sink, uint32_t tile_type,
                          uint32_t dpi)
{
    const uint32_t records = records_written(writer);
    size_t largest = 0;
    //@ loop assigns record, largest; loop variant records - record;
    for (uint32_t record = 0; record < records; record++)
        largest = max_size(largest, writer->payload_sizes[record]);
    const uint32_t size_width = bytes_for((uint32_t)largest);
    write_sizes(writer, sink, tile_type, 0, size_width);
    /* The later layout wins whenever it fits, so such a file is never taken for one of 2007. */
    if (writer->is_2007)
        widen_until_recognised(writer, sink, tile_type, size_width);
    else
        sink_patch_le(sink, sizeof(struct file_header), 1, rlg_rle_dib_dpi_code(dpi));
}
