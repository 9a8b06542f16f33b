/* The file header, the records and the grid of tiles: §5 to §8. */
#include "formats/rle_dib/rle_dib.h"

#include "formats/rle_dib/rows.h"

/* `bits` are the reserved bits of the byte at `offset`, in their places. */
//@ assigns FINDINGS(walk);
static void check_reserved(struct walk *walk, size_t offset, uint32_t bits)
{
    if (bits != 0)
        report_expected(walk, RLG_RESERVED_BITS_SET, offset, 0, bits);
}

//@ OPEN_STEP(dib, rle_dib_is_open);
static bool open_layout(struct walk *walk, struct rle_dib *dib, struct reader input, bool is_2007)
{
    const size_t start = offset_of(&input);
    const size_t available = remaining(&input);
    const uint32_t size = file_header_size(is_2007);
    struct file_header header;
    uint32_t dpi = DPI_CODE_NOT_SCALABLE;
    if (!READ_STRUCT(&input, &header) || (!is_2007 && !read_le(&input, 1, &dpi)))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, size, available);
    map_span(walk, PART_FILE_HEADER, start, size);

    const uint32_t count = header.image_count;
    const struct records records = records_of(header);
    dib->is_2007 = is_2007;
    dib->file = input;
    dib->size_width = records.size_width;
    dib->tile_type = records.tile_type;
    dib->tile_count = tile_count(records.tile_type);
    dib->dpi = design_dpi(dpi % 8);
    dib->record_count = records.count;
    dib->record = 0;
    trace(walk, start, STRING("header images=% tile-type=% dpi=%"), count % 128, dib->tile_type,
          dib->dpi);

    const size_t count_offset = start + offsetof(struct file_header, image_count);
    if (records.count == 0)
        return report_expected(walk, RLG_IMAGE_COUNT_ZERO, count_offset, 1, 0);
    if (is_2007 && count >= 128)
        return report_variant(walk, count_offset, STRING("the 2007 layout with an extra block"));
    check_reserved(walk, count_offset, count & 0x80);
    check_reserved(walk, start + offsetof(struct file_header, format), header.format & 0xC0U);
    check_reserved(walk, start + sizeof header, dpi & 0xF8);
    return charge_work(walk, start, size);
}

bool rlg_rle_dib_open(struct walk *walk, struct rle_dib *dib, struct reader input)
{
    return open_layout(walk, dib, input, false);
}

bool rlg_rle_dib_2007_open(struct walk *walk, struct rle_dib *dib, struct reader input)
{
    return open_layout(walk, dib, input, true);
}

/* §7.1: a record is a size, and then a payload of so many bytes. */
/*@ requires is_reader(*file) && size_width <= 4;
    assigns FINDINGS(walk), file->at, *payload;
    ensures is_reader(*file) && file->at >= \old(file->at) && (\result ==> is_reader(*payload)); */
static ALWAYS_INLINE bool read_record(struct walk *walk, struct reader *file, uint32_t size_width,
                                      uint32_t record, uint32_t tile, struct reader *payload)
{
    const size_t start = offset_of(file);
    uint32_t size;
    if (!read_le(file, size_width, &size))
        return report_expected(walk, RLG_RECORD_SIZE_TRUNCATED, start, size_width, remaining(file));
    trace(walk, start, STRING("record % tile=% size=%"), record, tile, size);
    if (!read_child(file, size, payload))
        return report_expected(walk, RLG_RECORD_PAYLOAD_TRUNCATED, offset_of(file), size,
                               remaining(file));
    return true;
}

/* What the header of a payload says. The layouts differ in which bits say it. */
struct payload_header {
    uint32_t width;
    uint32_t height;
    uint32_t index_width;
    uint32_t flags;    /* rlg_image_flags */
    uint32_t reserved; /* the reserved bits that are set, in their byte */
    uint32_t variants; /* a header of 2007 as it is, for check_variants; else 0 */
};

/*@ predicate is_header(struct payload_header h) =
        h.width <= MAX_WIDTH && h.height <= MAX_HEIGHT && 1 <= h.index_width <= 4; */

//@ assigns \nothing;
static ALWAYS_INLINE uint32_t image_flags(bool has_alpha, bool palette_mode, bool is_8_bit,
                                          bool has_hint)
{
    uint32_t flags = 0;
    if (has_alpha)
        flags |= RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED;
    if (palette_mode)
        flags |= RLG_IMAGE_PALETTE_MODE;
    if (!is_8_bit)
        flags |= RLG_IMAGE_5_BIT;
    if (has_hint)
        flags |= RLG_IMAGE_HINT;
    return flags;
}

/* §8.1 */
//@ assigns \nothing; ensures is_header(\result);
static ALWAYS_INLINE struct payload_header unpack_later_header(uint32_t bits)
{
    return (struct payload_header){
        .width = (bits >> HEADER_WIDTH_SHIFT) % (MAX_WIDTH + 1),
        .height = bits / (1U << HEADER_HEIGHT_SHIFT),
        .index_width = (bits >> HEADER_INDEX_WIDTH_SHIFT) % 4 + 1,
        .flags = image_flags(bits & HEADER_ALPHA, bits & HEADER_PALETTE_MODE, bits & HEADER_8_BIT,
                             bits & HEADER_HINT),
        .reserved = (bits & HEADER_RESERVED) >> (8 * HEADER_RESERVED_BYTE),
    };
}

//@ assigns \nothing; ensures is_header(\result);
static ALWAYS_INLINE struct payload_header unpack_2007_header(uint32_t bits)
{
    return (struct payload_header){
        .width = bits % (MAX_SIDE_2007 + 1),
        .height = (bits >> HEADER_2007_HEIGHT_SHIFT) % (MAX_SIDE_2007 + 1),
        .index_width = (bits >> HEADER_2007_INDEX_WIDTH_SHIFT) % 4 + 1,
        .flags = image_flags(bits & HEADER_2007_ALPHA, false, bits & HEADER_2007_8_BIT,
                             bits & HEADER_2007_HINT),
        .variants = bits,
    };
}

/* If the payload is too short, returns false with the header of an image of no size. */
/*@ requires is_reader(*payload);
    assigns payload->at, *header;
    ensures took(\old(*payload), *payload, PAYLOAD_HEADER_SIZE, \result) && is_header(*header); */
static ALWAYS_INLINE bool read_payload_header(struct reader *payload, bool is_2007,
                                              struct payload_header *header)
{
    uint32_t bits;
    if (!read_le(payload, PAYLOAD_HEADER_SIZE, &bits)) {
        *header = (struct payload_header){.index_width = 1};
        return false;
    }
    *header = is_2007 ? unpack_2007_header(bits) : unpack_later_header(bits);
    return true;
}

/* No real file sets these bits, so it is not known what they do to the payload at `start`. */
//@ requires start + PAYLOAD_HEADER_SIZE <= SIZE_MAX; assigns FINDINGS(walk);
static bool check_variants(struct walk *walk, size_t start, uint32_t bits)
{
    if (bits & 1U << HEADER_2007_TINTING_BIT)
        return report_variant(walk, start + HEADER_2007_TINTING_BIT / 8,
                              STRING("the 2007 layout with tinting"));
    if (bits & 1U << HEADER_2007_REPEATING_BIT)
        return report_variant(walk, start + HEADER_2007_REPEATING_BIT / 8,
                              STRING("the 2007 layout with a repeating tile"));
    if (bits & 1U << HEADER_2007_SYSTEM_COLOURS_BIT)
        return report_variant(walk, start + HEADER_2007_SYSTEM_COLOURS_BIT / 8,
                              STRING("the 2007 layout with system colours"));
    return true;
}

/*
 * §6.3 takes two borders from a picture's last tile, so the sizes of all its tiles are read ahead.
 * A fault in a record is reported when that record's turn comes.
 */
/*@ requires rle_dib_is_open(*dib);
    assigns FINDINGS(walk), dib->tiles[..]; */
static void measure_tiles(struct walk *walk, struct rle_dib *dib)
{
    struct reader file = dib->file;
    bool present = true;
    const bool was_muted = mute(walk);
    /*@ loop invariant is_reader(file);
        loop assigns FINDINGS(walk), tile, present, file.at, dib->tiles[..];
        loop variant dib->tile_count - tile; */
    for (uint32_t tile = 0; tile < dib->tile_count; tile++) {
        struct reader payload;
        struct payload_header header = {0};
        present = present && read_record(walk, &file, dib->size_width, 0, tile, &payload);
        const bool known = present && read_payload_header(&payload, dib->is_2007, &header);
        dib->tiles[tile] = (struct tile_size){known, header.width, header.height};
    }
    unmute(walk, was_muted);
}

//@ assigns FINDINGS(walk);
static bool fits_border(struct walk *walk, uint32_t border, uint32_t size)
{
    if (size != border)
        return report_expected(walk, RLG_PATCH_SIZE_MISMATCH, walk->image.offset, border, size);
    return true;
}

/* §6.3: along a fixed border, all tiles have one thickness. One finding a tile is enough. */
/*@ requires rle_dib_is_open(*dib) && walk->image.tile_columns > 0 && walk->image.tile_rows > 0;
    assigns FINDINGS(walk); */
static void check_borders(struct walk *walk, const struct rle_dib *dib)
{
    const rlg_image image = walk->image;
    const uint32_t column = image.tile % image.tile_columns;
    const uint32_t row = image.tile / image.tile_columns;
    const struct tile_size first = dib->tiles[0];
    const struct tile_size last = dib->tiles[dib->tile_count - 1];

    bool fits = true;
    if ((dib->tile_type & BORDER_LEFT) && column == 0 && first.known)
        fits = fits_border(walk, first.width, image.width);
    if ((dib->tile_type & BORDER_RIGHT) && column == image.tile_columns - 1 && last.known)
        fits = fits_border(walk, last.width, image.width);
    if (fits && (dib->tile_type & BORDER_TOP) && row == 0 && first.known)
        fits_border(walk, first.height, image.height);
    if (fits && (dib->tile_type & BORDER_BOTTOM) && row == image.tile_rows - 1 && last.known)
        fits_border(walk, last.height, image.height);
}

/* `bytes` is just past the header. */
//@ requires is_reader(bytes) && is_header(header); assigns \nothing; ensures is_payload(\result);
static struct payload describe_payload(struct reader bytes, struct payload_header header)
{
    const bool is_8_bit = !(header.flags & RLG_IMAGE_5_BIT);
    return (struct payload){
        .bytes = bytes,
        .width = header.width,
        .height = header.height,
        .index_width = header.index_width,
        .run_bits = run_bits_for(header.width),
        .value_bits = is_8_bit ? 8 : 5,
        .channels = colour_channels(header.flags & RLG_IMAGE_PALETTE_MODE, is_8_bit),
        .has_alpha = header.flags & RLG_IMAGE_ALPHA,
    };
}

/* Gives the current image, which has 5-bit indices and no alpha, its palette. */
/*@ requires has_readable_palette(walk->options);
    assigns walk->image.flags, walk->image.palette, walk->image.palette_entries, *palette; */
static void attach_palette(struct walk *walk, struct palette *palette)
{
    const bool is_grey = walk->options.palette == NULL || walk->options.value[RLG_TINT_ONLY];
    rlg_palette_clear(palette);
    //@ loop assigns index, palette->rgba[..][..]; loop variant 32 - index;
    for (size_t index = 0; index < 32; index++) {
        //@ loop assigns c, palette->rgba[..][..]; loop variant 3 - c;
        for (size_t c = 0; c < 3; c++)
            palette->rgba[index][c] = is_grey ? (uint8_t)(8 * index) : look_up(walk, index, c);
    }
    palette->entries = is_grey ? 32 : (uint32_t)min_size(32, walk->options.palette_size / 3);
    rlg_palette_offer(palette, &walk->image);
}

/* A payload too short for its header is an image of no size, so the others keep their numbers. */
/*@ PROVED_FOR(is_plain(*walk));
    requires rle_dib_is_open(*dib) && is_reader(bytes);
    assigns FINDINGS(walk), walk->halted, IMAGE(walk), dib->has_header, dib->payload, dib->palette;
    ensures is_payload(dib->payload) && counted_image(\old(walk->report.images), *walk, \result); */
static bool begin_tile(struct walk *walk, struct rle_dib *dib, struct reader bytes, uint32_t tile)
{
    const size_t start = offset_of(&bytes);
    struct payload_header header;
    dib->has_header = read_payload_header(&bytes, dib->is_2007, &header);
    const struct payload payload = describe_payload(bytes, header);
    dib->payload = payload;
    const uint32_t pixels = payload.width * payload.height;
    if (dib->has_header && !check_variants(walk, start, header.variants))
        return false;
    if (!rlg_begin_image(walk, start, payload.width, payload.height, pixels))
        return false;

    walk->image.tile_type = dib->tile_type;
    walk->image.tile = tile;
    walk->image.tile_columns = tile_columns(dib->tile_type);
    walk->image.tile_rows = tile_rows(dib->tile_type);
    walk->image.dpi = dib->dpi;
    if (!dib->has_header) {
        report_expected(walk, RLG_PAYLOAD_TOO_SHORT, start, PAYLOAD_HEADER_SIZE, size_of(&bytes));
        return true;
    }

    trace(walk, start, STRING("image width=% height=% index-width=%"), payload.width,
          payload.height, payload.index_width);
    trace(walk, start, STRING("mode channels=% bits=% alpha=%"), payload.channels,
          payload.value_bits, payload.has_alpha);
    walk->image.flags = header.flags;
    if (payload.channels == 1 && !payload.has_alpha)
        attach_palette(walk, &dib->palette);
    if (pixels == 0)
        report(walk, RLG_EMPTY_IMAGE, start);
    check_borders(walk, dib);
    check_reserved(walk, start + HEADER_RESERVED_BYTE, header.reserved);
    return true;
}

bool rlg_rle_dib_next(struct walk *walk, struct rle_dib *dib)
{
    const size_t start = offset_of(&dib->file);
    if (dib->record == dib->record_count) {
        report_trailing(walk, dib->file);
        return false;
    }
    const uint32_t record = dib->record++;
    const uint32_t tile = record % dib->tile_count;
    if (tile == 0)
        measure_tiles(walk, dib);

    struct reader payload;
    const uint32_t header_size = dib->size_width + PAYLOAD_HEADER_SIZE;
    const bool begun = read_record(walk, &dib->file, dib->size_width, record, tile, &payload) &&
                       charge_work(walk, start, header_size) &&
                       begin_tile(walk, dib, payload, tile);
    /* The size and the payload's header are marked last, so that they belong to the new image. */
    map_span(walk, PART_IMAGE_HEADER, start, min_size(header_size, offset_of(&dib->file) - start));
    return begun;
}

void rlg_rle_dib_image(struct walk *walk, struct rle_dib *dib, const struct surface *out)
{
    struct surface no_rows = {0};
    if (!dib->has_header)
        return;
    if (out == NULL && palette_is_short(walk, &dib->payload))
        out = &no_rows;
    rlg_rle_dib_read_rows(walk, &dib->payload, &dib->planes, out);
}

struct tile_size rlg_rle_dib_tile_size(const struct rle_dib *dib, uint32_t tile)
{
    return dib->tiles[tile];
}
