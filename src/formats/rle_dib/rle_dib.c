/* The file header, the records and the grid of tiles: §5 to §8. */
#include "formats/rle_dib/rle_dib.h"

#include "formats/rle_dib/rows.h"

bool rlg_is_rle_dib(struct reader input)
{
    return next_is(&input, "RLE", 3);
}

static void check_reserved(struct walk *walk, size_t offset, uint32_t bits)
{
    if (bits != 0)
        report(walk, RLG_RESERVED_BITS_SET, offset);
}

static bool open_file(struct walk *walk, void *state, struct reader input)
{
    struct rle_dib *dib = state;
    const size_t start = offset_of(&input);
    const uint8_t *header;
    if (!read_bytes(&input, FILE_HEADER_SIZE, &header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, FILE_HEADER_SIZE,
                               remaining(&input));

    const uint32_t count = header[3];
    const uint32_t format = header[4];
    const uint32_t dpi = header[5];
    dib->file = input;
    dib->size_width = format % 4 + 1;
    dib->tile_type = format / 4 % 16;
    dib->tile_count = tile_columns(dib->tile_type) * tile_rows(dib->tile_type);
    dib->dpi = design_dpi(dpi % 8);
    dib->record_count = count % 128 * dib->tile_count;
    dib->record = 0;
    trace(walk, start, "header images=% tile-type=% dpi=%", count % 128, dib->tile_type, dib->dpi);

    if (dib->record_count == 0)
        return report(walk, RLG_IMAGE_COUNT_ZERO, start + 3);
    check_reserved(walk, start + 3, count / 128);
    check_reserved(walk, start + 4, format / 64);
    check_reserved(walk, start + 5, dpi / 8);
    return charge_work(walk, start, FILE_HEADER_SIZE);
}

static uint32_t header_width(uint32_t header)
{
    return (header >> HEADER_WIDTH_SHIFT) % (MAX_WIDTH + 1);
}

static uint32_t header_height(uint32_t header)
{
    return header >> HEADER_HEIGHT_SHIFT;
}

/* §6.3 takes two borders from a picture's last tile, so look ahead. Faults are reported later. */
static void measure_tiles(struct rle_dib *dib)
{
    struct reader file = dib->file;
    bool more = true;
    for (uint32_t tile = 0; tile < dib->tile_count; tile++) {
        uint32_t size;
        uint32_t header = 0;
        struct reader payload;
        more = more && read_le(&file, dib->size_width, &size) && read_child(&file, size, &payload);
        const bool known = more && read_le(&payload, PAYLOAD_HEADER_SIZE, &header);
        dib->tiles[tile] = (struct tile_size){known, header_width(header), header_height(header)};
    }
}

static bool fits_border(struct walk *walk, uint32_t border, uint32_t size)
{
    return size == border ||
           report_expected(walk, RLG_PATCH_SIZE_MISMATCH, walk->image.offset, border, size);
}

/* §6.3: along a fixed border, all tiles have one thickness. One finding a tile is enough. */
static void check_borders(struct walk *walk, const struct rle_dib *dib)
{
    const rlg_image *image = &walk->image;
    const uint32_t column = image->tile % image->tile_columns;
    const uint32_t row = image->tile / image->tile_columns;
    const struct tile_size *first = &dib->tiles[0];
    const struct tile_size *last = &dib->tiles[dib->tile_count - 1];

    bool fits = true;
    if ((dib->tile_type & BORDER_LEFT) && column == 0 && first->known)
        fits = fits_border(walk, first->width, image->width);
    if ((dib->tile_type & BORDER_RIGHT) && column == image->tile_columns - 1 && last->known)
        fits = fits_border(walk, last->width, image->width);
    if (fits && (dib->tile_type & BORDER_TOP) && row == 0 && first->known)
        fits_border(walk, first->height, image->height);
    if (fits && (dib->tile_type & BORDER_BOTTOM) && row == image->tile_rows - 1 && last->known)
        fits_border(walk, last->height, image->height);
}

/* §8.1. `bytes` is just past the header. */
static struct payload describe_payload(struct reader bytes, uint32_t header)
{
    const bool palette_mode = header & HEADER_PALETTE_MODE;
    const bool is_8_bit = header & HEADER_8_BIT;
    return (struct payload){
        .bytes = bytes,
        .width = header_width(header),
        .height = header_height(header),
        .index_width = (header >> HEADER_INDEX_WIDTH_SHIFT) % 4 + 1,
        .run_bits = run_bits_for(header_width(header)),
        .value_bits = is_8_bit ? 8 : 5,
        .channels = colour_channels(palette_mode, is_8_bit),
        .has_alpha = header & HEADER_ALPHA,
    };
}

static uint32_t image_flags(uint32_t header)
{
    uint32_t flags = 0;
    if (header & HEADER_ALPHA)
        flags |= RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED;
    if (header & HEADER_PALETTE_MODE)
        flags |= RLG_IMAGE_PALETTE_MODE;
    if (!(header & HEADER_8_BIT))
        flags |= RLG_IMAGE_5_BIT;
    if (header & HEADER_HINT)
        flags |= RLG_IMAGE_HINT;
    return flags;
}

/* A payload too short for its header is still an image, of no size: the others keep their numbers.
 */
static bool begin_tile(struct walk *walk, struct rle_dib *dib, struct reader bytes, uint32_t tile)
{
    const size_t start = offset_of(&bytes);
    uint32_t header = 0;
    dib->has_header = read_le(&bytes, PAYLOAD_HEADER_SIZE, &header);
    dib->payload = describe_payload(bytes, header);
    const struct payload *payload = &dib->payload;
    const uint32_t pixels = payload->width * payload->height;
    if (!rlg_begin_image(walk, start, payload->width, payload->height, pixels))
        return false;

    rlg_image *image = &walk->image;
    image->tile_type = dib->tile_type;
    image->tile = tile;
    image->tile_columns = tile_columns(dib->tile_type);
    image->tile_rows = tile_rows(dib->tile_type);
    image->dpi = dib->dpi;
    if (!dib->has_header) {
        report_expected(walk, RLG_PAYLOAD_TOO_SHORT, start, PAYLOAD_HEADER_SIZE, size_of(&bytes));
        return true;
    }

    trace(walk, start, "image width=% height=% index-width=%", payload->width, payload->height,
          payload->index_width);
    trace(walk, start, "mode channels=% bits=% alpha=%", payload->channels, payload->value_bits,
          payload->has_alpha);
    image->flags = image_flags(header);
    if (payload->channels == 1 && !payload->has_alpha)
        rlg_rle_dib_offer_indices(walk, &dib->palette);
    if (pixels == 0)
        report(walk, RLG_EMPTY_IMAGE, start);
    check_borders(walk, dib);
    check_reserved(walk, start + 2, header & HEADER_RESERVED);
    return true;
}

static bool next_record(struct walk *walk, void *state)
{
    struct rle_dib *dib = state;
    struct reader *file = &dib->file;
    const size_t start = offset_of(file);
    if (dib->record == dib->record_count) {
        if (remaining(file) > 0)
            report_span(walk, RLG_TRAILING_DATA, start, remaining(file));
        return false;
    }
    const uint32_t tile = dib->record++ % dib->tile_count;
    if (tile == 0)
        measure_tiles(dib);

    /* §7.1: the size counts the bytes that follow it. */
    uint32_t size;
    if (!read_le(file, dib->size_width, &size))
        return report_expected(walk, RLG_RECORD_SIZE_TRUNCATED, start, dib->size_width,
                               remaining(file));
    trace(walk, start, "record % tile=% size=%", dib->record - 1, tile, size);

    struct reader payload;
    if (!read_child(file, size, &payload))
        return report_expected(walk, RLG_RECORD_PAYLOAD_TRUNCATED, offset_of(file), size,
                               remaining(file));
    return charge_work(walk, start, dib->size_width + PAYLOAD_HEADER_SIZE) &&
           begin_tile(walk, dib, payload, tile);
}

static void walk_payload(struct walk *walk, void *state, const struct surface *out)
{
    struct rle_dib *dib = state;
    if (!dib->has_header)
        return;
    if (out == NULL && !palette_is_short(walk, &dib->payload)) {
        rlg_rle_dib_walk_rows(walk, &dib->payload, NULL);
        return;
    }
    struct painter painter = {
        .walk = walk, .payload = &dib->payload, .out = out, .planes = &dib->planes};
    rlg_rle_dib_walk_rows(walk, &dib->payload, &painter);
}

const struct walker rlg_rle_dib_walker = {open_file, next_record, walk_payload};
