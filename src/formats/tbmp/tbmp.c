/* A tBMP's header and colour table, and the bitmaps that are not compressed. */
#include "formats/tbmp/tbmp.h"

struct header_fields {
    uint8_t width[2], height[2], row_bytes[2], format[2];
};

#define AT(field) offsetof(struct header_fields, field)

enum {
    TABLE_HEADER_SIZE = 4,
    TABLE_ENTRIES_SIZE = 3 * PALETTE_ENTRIES,
};

//@ requires \valid_read(header); assigns \nothing; ensures is_shape(\result);
static struct tbmp_shape shape_in(const struct header_fields *header)
{
    return (struct tbmp_shape){BE(header->width), BE(header->height), BE(header->row_bytes)};
}

/*@ requires is_shape(*shape);
    assigns \nothing;
    ensures \result ==> used_bytes(*shape, format) <= shape->row_bytes; */
static bool row_bytes_fit(const struct tbmp_shape *shape, uint32_t format)
{
    return shape->row_bytes % 2 == 0 && shape->row_bytes >= tbmp_used_bytes(shape, format);
}

bool rlg_is_tbmp(struct reader input)
{
    struct header_fields header;
    if (!READ_STRUCT(&input, &header))
        return false;
    const uint32_t format = BE(header.format);
    if ((format & TBMP_DEPTH_MASK) == TBMP_DEPTH_8)
        return next_is(&input, TBMP_TABLE_HEADER, TABLE_HEADER_SIZE);
    /* A 24-bit image has no table, so only its sizes can tell. Its row bounds its width. */
    const struct tbmp_shape shape = shape_in(&header);
    return format == TBMP_DEPTH_24 &&
           max_size(shape.height, shape.row_bytes) <= TBMP_MAX_DIMENSION &&
           row_bytes_fit(&shape, format) && shape.width > 0 && shape.height > 0 &&
           remaining(&input) == bitmap_size(&shape);
}

//@ assigns \nothing;
static bool is_supported(uint32_t format)
{
    return format == TBMP_DEPTH_24 || format == (TBMP_DEPTH_8 | TBMP_HAS_TABLE) ||
           (format | TBMP_HAS_TABLE) == (TBMP_DEPTH_8 | TBMP_HAS_TABLE | TBMP_RIVEN_COMPRESSED);
}

/* Bits 4 to 7 of the word code the rows, and bits 8 to 11 compress the whole. */
//@ assigns \nothing; ensures is_string(\result);
static struct string variant_of(uint32_t format)
{
    const uint32_t compression = format / 0x100 % 16;
    if (compression == 1 || compression == 2)
        return STRING("LZ compression, format word %a");
    return format / 0x10 % 16 != 0 ? STRING("run-length rows, format word %a")
                                   : STRING("format word %a");
}

//@ assigns FINDINGS(walk);
static bool check_dimension(struct walk *walk, size_t offset, uint32_t value)
{
    if (value > TBMP_MAX_DIMENSION)
        return report_expected(walk, RLG_DIMENSION_TOO_LARGE, offset, TBMP_MAX_DIMENSION, value);
    return true;
}

/*@ requires is_shape(*shape) && start + sizeof(struct header_fields) <= SIZE_MAX;
    assigns FINDINGS(walk);
    ensures \result ==> used_bytes(*shape, format) <= shape->row_bytes; */
static bool check_shape(struct walk *walk, const struct tbmp_shape *shape, uint32_t format,
                        size_t start)
{
    if (!check_dimension(walk, start + AT(width), shape->width) ||
        !check_dimension(walk, start + AT(height), shape->height) ||
        !check_dimension(walk, start + AT(row_bytes), shape->row_bytes))
        return false;
    if (row_bytes_fit(shape, format))
        return true;
    const size_t least = max_size(shape->row_bytes, tbmp_used_bytes(shape, format));
    return report_expected(walk, RLG_ROW_BYTES_INVALID, start + AT(row_bytes), least + least % 2,
                           shape->row_bytes);
}

/*@ requires is_reader(tbmp->file);
    assigns FINDINGS(walk), tbmp->file.at, tbmp->shape, tbmp->format;
    ensures \result ==> tbmp_is_open(*tbmp); */
static bool read_header(struct walk *walk, struct tbmp *tbmp)
{
    const size_t start = offset_of(&tbmp->file);
    struct header_fields header;
    if (!READ_STRUCT(&tbmp->file, &header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, sizeof header,
                               remaining(&tbmp->file));
    const struct tbmp_shape shape = shape_in(&header);
    map_span(walk, PART_IMAGE_HEADER, start, sizeof header);
    tbmp->shape = shape;
    tbmp->format = BE(header.format);
    trace(walk, start, STRING("header width=% height=% row-bytes=%"), shape.width, shape.height,
          shape.row_bytes);
    trace(walk, start + AT(format), STRING("format word=%"), tbmp->format, 0, 0);

    if (!is_supported(tbmp->format))
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, start + AT(format), RLG_NONE,
                                      tbmp->format, variant_of(tbmp->format));
    return check_shape(walk, &tbmp->shape, tbmp->format, start);
}

/*@ requires is_reader(*file);
    assigns FINDINGS(walk), file->at, *palette;
    ensures is_reader(*file) && file->at >= \old(file->at); */
static bool read_table(struct walk *walk, struct reader *file, struct palette *palette)
{
    const size_t start = offset_of(file);
    const size_t available = remaining(file);
    const uint8_t *entries;
    if (available >= TABLE_HEADER_SIZE && !next_is(file, TBMP_TABLE_HEADER, TABLE_HEADER_SIZE))
        return report(walk, RLG_PALETTE_HEADER_INVALID, start);
    if (!skip(file, TABLE_HEADER_SIZE) || !read_bytes(file, TABLE_ENTRIES_SIZE, &entries))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start,
                               TABLE_HEADER_SIZE + TABLE_ENTRIES_SIZE, available);
    trace(walk, start, STRING("colour-table entries=%"), PALETTE_ENTRIES, 0, 0);
    map_span(walk, PART_IMAGE_HEADER, start, TABLE_HEADER_SIZE);
    map_span(walk, PART_PALETTE, start + TABLE_HEADER_SIZE, TABLE_ENTRIES_SIZE);
    rlg_palette_clear(palette);
    rlg_palette_load(palette, 0, PALETTE_ENTRIES, entries, 3, ORDER_BGR);
    return true;
}

/*@ requires is_reader(tbmp->file);
    assigns FINDINGS(walk), tbmp->file.at, tbmp->buffer_size;
    ensures is_reader(tbmp->file) && tbmp->file.at >= \old(tbmp->file.at); */
static bool read_buffer_size(struct walk *walk, struct tbmp *tbmp)
{
    const size_t start = offset_of(&tbmp->file);
    struct {
        uint8_t size[4];
    } buffer;
    if (!READ_STRUCT(&tbmp->file, &buffer))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, sizeof buffer,
                               remaining(&tbmp->file));
    map_span(walk, PART_IMAGE_HEADER, start, sizeof buffer);
    tbmp->buffer_size = BE(buffer.size);
    trace(walk, start, STRING("buffer size=%"), tbmp->buffer_size, 0, 0);
    return true;
}

/* The walk never goes back, so its bytes are charged at once. */
bool rlg_tbmp_open(struct walk *walk, struct tbmp *tbmp, struct reader input)
{
    tbmp->file = input;
    tbmp->begun = false;
    POISON_GUARD(tbmp->palette_guard);
    return charge_work(walk, offset_of(&input), remaining(&input)) && read_header(walk, tbmp) &&
           (tbmp->format == TBMP_DEPTH_24 || read_table(walk, &tbmp->file, &tbmp->palette)) &&
           (!(tbmp->format & TBMP_RIVEN_COMPRESSED) || read_buffer_size(walk, tbmp));
}

/*@ requires is_shape(tbmp->shape) && tbmp->file.at >= 4;
    requires start + sizeof(struct header_fields) <= SIZE_MAX;
    assigns FINDINGS(walk); */
static void check_8_bit_header(struct walk *walk, const struct tbmp *tbmp, size_t start)
{
    const struct tbmp_shape shape = tbmp->shape;
    const uint32_t usual = (shape.width + 3) / 4 * 4;
    if (shape.row_bytes != usual)
        report_expected(walk, RLG_ROW_BYTES_UNUSUAL, start + AT(row_bytes), usual, shape.row_bytes);
    if (!(tbmp->format & TBMP_HAS_TABLE))
        report(walk, RLG_PALETTE_FLAG_CLEAR, start + AT(format));
    if ((tbmp->format & TBMP_RIVEN_COMPRESSED) && tbmp->buffer_size < bitmap_size(&shape))
        report_expected(walk, RLG_BUFFER_SIZE_TOO_SMALL, offset_of(&tbmp->file) - 4,
                        bitmap_size(&shape), tbmp->buffer_size);
}

bool rlg_tbmp_next(struct walk *walk, struct tbmp *tbmp)
{
    const struct tbmp_shape shape = tbmp->shape;
    const size_t start = start_of(&tbmp->file);
    /* The limits count the bitmap's bytes, which are never fewer than its pixels. */
    if (tbmp->begun ||
        !rlg_begin_image(walk, start, shape.width, shape.height, bitmap_size(&shape)))
        return false;
    tbmp->begun = true;
    if (shape.width == 0 || shape.height == 0)
        report(walk, RLG_EMPTY_IMAGE, start);
    if (tbmp->format != TBMP_DEPTH_24) {
        check_8_bit_header(walk, tbmp, start);
        rlg_palette_offer(&tbmp->palette, &walk->image);
    }
    return true;
}

/* Reads row `y` of a bitmap that is not compressed. Its padding follows its `bytes`. */
/*@ requires has_tbmp_header(*tbmp);
    assigns BUDGET(walk), tbmp->file.at, *bytes;
    ensures is_reader(tbmp->file) && (\result ==> readable(*bytes, tbmp->shape.row_bytes)); */
static ALWAYS_INLINE bool read_row(struct walk *walk, struct tbmp *tbmp, uint32_t y,
                                   const uint8_t **bytes)
{
    const struct tbmp_shape shape = tbmp->shape;
    const uint32_t used = tbmp_used_bytes(&shape, tbmp->format);
    const size_t start = offset_of(&tbmp->file);
    const size_t available = remaining(&tbmp->file);
    struct reader padding;
    walk->row = y;
    if (!make_progress(walk, shape.row_bytes))
        return false;
    if (!read_bytes(&tbmp->file, used, bytes) ||
        !read_child(&tbmp->file, shape.row_bytes - used, &padding))
        return report_expected(walk, RLG_BITMAP_TRUNCATED, start, shape.row_bytes, available);
    trace(walk, start, STRING("row %"), y, 0, 0);
    const bool is_zero = rest_is_zero(&padding);
    map_span(walk, PART_PIXELS, start, is_zero ? shape.row_bytes : used);
    if (!is_zero)
        report_rest(walk, RLG_UNUSED_BYTES, padding);
    return true;
}

/*@ requires APART(walk, tbmp) && has_tbmp_header(*tbmp);
    assigns BUDGET(walk), tbmp->file, tbmp->window;
    ensures is_reader(tbmp->file); */
static bool check_bitmap(struct walk *walk, struct tbmp *tbmp)
{
    if (tbmp->format & TBMP_RIVEN_COMPRESSED)
        return rlg_tbmp_check_stream(walk, &tbmp->shape, &tbmp->file, &tbmp->window);
    /* Rows of no bytes are not read, since the work limit counts bytes and would not bound them. */
    const uint32_t rows = tbmp->shape.row_bytes > 0 ? tbmp->shape.height : 0;
    const uint8_t *bytes;
    /*@ loop invariant is_reader(tbmp->file);
        loop assigns BUDGET(walk), y, bytes, tbmp->file.at;
        loop variant rows - y; */
    for (uint32_t y = 0; y < rows; y++) {
        if (!read_row(walk, tbmp, y, &bytes))
            return false;
    }
    return true;
}

/*@ requires APART(walk, tbmp) && has_tbmp_header(*tbmp) && \valid(painter);
    requires is_tbmp_painter(*painter) && painter->row_bytes == tbmp->shape.row_bytes;
    assigns BUDGET(walk), tbmp->file, tbmp->window, TBMP_PAINTING(painter);
    ensures is_reader(tbmp->file) && is_tbmp_painter(*painter); */
static bool paint_rows(struct walk *walk, struct tbmp *tbmp, struct tbmp_painter *painter)
{
    const struct tbmp_shape shape = tbmp->shape;
    if (tbmp->format & TBMP_RIVEN_COMPRESSED)
        return rlg_tbmp_paint_stream(walk, &tbmp->shape, &tbmp->file, &tbmp->window, painter);
    const uint8_t *bytes;
    /*@ loop invariant is_reader(tbmp->file) && is_tbmp_painter(*painter);
        loop assigns BUDGET(walk), y, bytes, tbmp->file.at, TBMP_PAINTING(painter);
        loop variant shape.height - y; */
    for (uint32_t y = 0; y < shape.height; y++) {
        if (!read_row(walk, tbmp, y, &bytes))
            return false;
        rlg_tbmp_paint(painter, bytes, shape.row_bytes);
    }
    return true;
}

/*@ requires APART(walk, tbmp) && has_tbmp_header(*tbmp) && IS_SURFACE(out);
    assigns BUDGET(walk), tbmp->file, tbmp->window, OUTPUT;
    ensures is_reader(tbmp->file); */
static bool paint_bitmap(struct walk *walk, struct tbmp *tbmp, const struct surface *out)
{
    POISON_GUARD(tbmp->palette_guard);
    struct tbmp_painter painter;
    rlg_tbmp_start_painting(&painter, out, tbmp->shape.row_bytes,
                            tbmp->format == TBMP_DEPTH_24 ? NULL : &tbmp->palette);
    const bool whole = paint_rows(walk, tbmp, &painter);
    rlg_tbmp_end_painting(&painter);
    return whole;
}

void rlg_tbmp_walk_bitmap(struct walk *walk, struct tbmp *tbmp, struct surface out)
{
    const bool whole = out.height > 0 ? paint_bitmap(walk, tbmp, &out) : check_bitmap(walk, tbmp);
    walk->row = RLG_NONE;
    if (whole)
        report_trailing(walk, tbmp->file);
}

void rlg_tbmp_image(struct walk *walk, struct tbmp *tbmp, const struct surface *out)
{
    const struct surface no_rows = {0};
    rlg_tbmp_walk_bitmap(walk, tbmp, out != NULL ? *out : no_rows);
}
