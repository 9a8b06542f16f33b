/* The file header, the records and the grid of tiles: §5 to §8. */
#include "formats/rle_dib/rle_dib.h"

#include "formats/rle_dib/rows.h"

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_rle_dib(struct reader input)
{
    return next_is(&input, "RLE", 3);
}

//@ assigns FINDINGS(walk);
static void check_reserved(struct walk *walk, size_t offset, uint32_t bits)
{
    if (bits != 0)
        report(walk, RLG_RESERVED_BITS_SET, offset);
}

//@ assigns \nothing; ensures 1 <= \result <= MAX_TILES;
static uint32_t count_tiles(uint32_t tile_type)
{
    return tile_columns(tile_type) * tile_rows(tile_type);
}

/*@ requires in_budget(*walk) && is_reader(input);
    assigns BUDGET(walk), *dib;
    ensures in_budget(*walk) && (\result ==> is_open(*dib)); */
static bool open_file(struct walk *walk, struct rle_dib *dib, struct reader input)
{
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
    dib->tile_count = count_tiles(dib->tile_type);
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

//@ assigns \nothing; ensures \result <= MAX_WIDTH;
static uint32_t header_width(uint32_t header)
{
    return (header >> HEADER_WIDTH_SHIFT) % (MAX_WIDTH + 1);
}

//@ assigns \nothing; ensures \result <= MAX_HEIGHT;
static uint32_t header_height(uint32_t header)
{
    return header / (1U << HEADER_HEIGHT_SHIFT);
}

/* §6.3 takes two borders from a picture's last tile, so look ahead. Faults are reported later. */
//@ requires is_open(*dib); assigns dib->tiles[..];
static void measure_tiles(struct rle_dib *dib)
{
    struct reader file = dib->file;
    bool more = true;
    /*@ loop invariant is_reader(file);
        loop assigns tile, more, file.at, dib->tiles[..];
        loop variant dib->tile_count - tile; */
    for (uint32_t tile = 0; tile < dib->tile_count; tile++) {
        uint32_t size;
        uint32_t header = 0;
        struct reader payload;
        more = more && read_le(&file, dib->size_width, &size) && read_child(&file, size, &payload);
        const bool known = more && read_le(&payload, PAYLOAD_HEADER_SIZE, &header);
        dib->tiles[tile] = (struct tile_size){known, header_width(header), header_height(header)};
    }
}

//@ assigns FINDINGS(walk);
static bool fits_border(struct walk *walk, uint32_t border, uint32_t size)
{
    if (size != border)
        return report_expected(walk, RLG_PATCH_SIZE_MISMATCH, walk->image.offset, border, size);
    return true;
}

/* §6.3: along a fixed border, all tiles have one thickness. One finding a tile is enough. */
/*@ requires is_open(*dib) && walk->image.tile_columns > 0 && walk->image.tile_rows > 0;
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

/* §8.1. `bytes` is just past the header. */
//@ requires is_reader(bytes); assigns \nothing; ensures is_payload(\result);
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

//@ assigns \nothing;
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

/* A payload too short for its header is an image of no size, so the others keep their numbers. */
/*@ requires is_open(*dib) && is_reader(bytes);
    assigns FINDINGS(walk), walk->halted, IMAGE(walk), dib->has_header, dib->payload, dib->palette;
    ensures is_payload(dib->payload); */
static bool begin_tile(struct walk *walk, struct rle_dib *dib, struct reader bytes, uint32_t tile)
{
    const size_t start = offset_of(&bytes);
    uint32_t header = 0;
    dib->has_header = read_le(&bytes, PAYLOAD_HEADER_SIZE, &header);
    const struct payload payload = describe_payload(bytes, header);
    dib->payload = payload;
    const uint32_t pixels = payload.width * payload.height;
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

    trace(walk, start, "image width=% height=% index-width=%", payload.width, payload.height,
          payload.index_width);
    trace(walk, start, "mode channels=% bits=% alpha=%", payload.channels, payload.value_bits,
          payload.has_alpha);
    walk->image.flags = image_flags(header);
    if (payload.channels == 1 && !payload.has_alpha)
        rlg_rle_dib_offer_indices(walk, &dib->palette);
    if (pixels == 0)
        report(walk, RLG_EMPTY_IMAGE, start);
    check_borders(walk, dib);
    check_reserved(walk, start + 2, header & HEADER_RESERVED);
    return true;
}

/*@ requires in_budget(*walk) && is_open(*dib);
    assigns BUDGET(walk), IMAGE(walk), dib->file.at, dib->record, dib->tiles[..];
    assigns dib->has_header, dib->payload, dib->palette;
    ensures in_budget(*walk) && is_open(*dib);
    ensures \result ==> is_payload(dib->payload) && dib->record == \old(dib->record) + 1; */
static bool next_record(struct walk *walk, struct rle_dib *dib)
{
    const size_t start = offset_of(&dib->file);
    if (dib->record == dib->record_count) {
        report_trailing(walk, dib->file);
        return false;
    }
    const uint32_t tile = dib->record++ % dib->tile_count;
    if (tile == 0)
        measure_tiles(dib);

    /* §7.1: the size counts the bytes that follow it. */
    uint32_t size;
    if (!read_le(&dib->file, dib->size_width, &size))
        return report_expected(walk, RLG_RECORD_SIZE_TRUNCATED, start, dib->size_width,
                               remaining(&dib->file));
    trace(walk, start, "record % tile=% size=%", dib->record - 1, tile, size);

    struct reader payload;
    if (!read_child(&dib->file, size, &payload))
        return report_expected(walk, RLG_RECORD_PAYLOAD_TRUNCATED, offset_of(&dib->file), size,
                               remaining(&dib->file));
    return charge_work(walk, start, dib->size_width + PAYLOAD_HEADER_SIZE) &&
           begin_tile(walk, dib, payload, tile);
}

/*@ requires \valid(walk) && \valid(dib) && \separated(walk, dib);
    requires in_budget(*walk) && is_payload(dib->payload);
    requires !walk->avx2 && out == \null && walk->options.palette == \null;
    assigns BUDGET(walk), walk->row;
    ensures in_budget(*walk); */
static void walk_payload(struct walk *walk, struct rle_dib *dib, const struct surface *out)
{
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

/* The walker's state has no type, and the proofs need one. */

static bool open_step(struct walk *walk, void *state, struct reader input)
{
    return open_file(walk, state, input);
}

static bool next_step(struct walk *walk, void *state)
{
    return next_record(walk, state);
}

static void image_step(struct walk *walk, void *state, const struct surface *out)
{
    walk_payload(walk, state, out);
}

const struct walker rlg_rle_dib_walker = {open_step, next_step, image_step};
