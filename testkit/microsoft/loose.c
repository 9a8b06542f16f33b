#include "microsoft/loose.h"

#include <string.h>

#include "microsoft/bitmap_writer.h"
#include "parts.h"

enum {
    WIDEST_ROWS = 40, /* of an uncompressed bitmap */
    MOST_ROWS = 4,
};

struct avi_builder {
    struct choices *choices;
    struct dib dib;
    struct bytes file;
    struct bytes index;
    size_t index_base; /* where the index counts from */
    size_t frames;
    const char *frame_tag; /* that of the last frame */
};

static struct dib choose_dib(struct choices *choices)
{
    static const uint32_t widths[] = {1, 2, 3, 4, 7, 8, 9, 16, 31, 32, 64, 128, 300};
    struct dib dib = {.bits = one_in(choices, 3) ? 4 : 8};
    dib.width = PICK(choices, widths);
    dib.height = 1 + choose(choices, 4);
    dib.colours = one_in(choices, 2) ? 1U << dib.bits : 1 + choose(choices, 16);
    return dib;
}

static void put_chosen_bytes(struct bytes *bytes, struct choices *choices, size_t size)
{
    for (size_t i = 0; i < size; i++)
        put_le(bytes, 1, choose(choices, 256));
}

/* A byte of pixels that are in the palette. */
static uint8_t choose_pixels(struct choices *choices, struct dib dib)
{
    const uint32_t low = choose(choices, dib.colours);
    return (uint8_t)(dib.bits == 8 ? low : 16 * choose(choices, dib.colours) + low);
}

static void put_tokens(struct bytes *tokens, struct choices *choices, struct dib dib)
{
    uint32_t x = 0;
    uint32_t y = 0;
    for (uint32_t left = choose(choices, 16); left > 0 && y < dib.height; left--) {
        const uint32_t room = at_most(dib.width - x, 255);
        const uint32_t kind = room > 0 ? choose(choices, 8) : 0;
        if (kind == 0) {
            PUT(tokens, END_OF_LINE);
            x = 0;
            y++;
            continue;
        }
        const uint32_t count = one_in(choices, 8) ? room : 1 + choose(choices, at_most(room, 40));
        if (kind == 1) {
            const uint32_t up = choose(choices, dib.height - y);
            PUT(tokens, DELTA((uint8_t)count, (uint8_t)up));
            y += up;
        } else if (kind < 4 && count >= 3) {
            uint8_t indices[255];
            for (size_t i = 0; i < count; i++)
                indices[i] = (uint8_t)choose(choices, dib.colours);
            put_absolute(tokens, dib.bits, count, indices);
        } else {
            put_le(tokens, 1, count);
            put_le(tokens, 1, choose_pixels(choices, dib));
        }
        x += count;
    }
    PUT(tokens, END_OF_BITMAP);
    put_repeated(tokens, 0, one_in(choices, 4) ? choose(choices, 4) : 0);
}

/* Changes a few bytes anywhere, which reaches the fields that nothing else varies. */
static struct bytes finish(struct bytes file, struct choices *choices)
{
    for (size_t i = 0; i < 4 && one_in(choices, 4); i++) {
        const uint32_t range = at_most((uint32_t)file.size, one_in(choices, 2) ? 256 : 1 << 24);
        const size_t at = choose(choices, range);
        file.data[at] = (uint8_t)choose(choices, 256);
    }
    return file;
}

struct bytes generate_bitmap(struct choices *choices)
{
    static const uint32_t header_sizes[] = {40, 40, 52, 56, 64, 64, 108, 124};
    struct dib dib = choose_dib(choices);
    dib.header_size = PICK(choices, header_sizes);
    struct bytes tokens = {0};
    put_tokens(&tokens, choices, dib);
    struct bytes file = bmp_file(dib, tokens);
    if (dib.colours == 256 && one_in(choices, 4)) {
        /* A whole second bitmap, as colours of the palette. */
        struct bytes decoy = bmp_file((struct dib){1, 1, 8, 1, 40}, BYTES(1, 0, END_OF_BITMAP));
        memcpy(file.data + 200, decoy.data, decoy.size);
        free_bytes(&decoy);
    }
    put_repeated(&file, 0, one_in(choices, 4) ? choose(choices, 40) : 0);
    const bool as_os2 = dib.header_size == 64 && one_in(choices, 2);
    set_le(&file, BMP_FILE_SIZE, 4, as_os2 ? BMP_HEADER + 64 : file.size);
    free_bytes(&tokens);
    return finish(file, choices);
}

static void choose_masks(struct choices *choices, struct plain_bitmap *bitmap)
{
    static const uint32_t masks_16[][4] = {{0xF800, 0x7E0, 0x1F, 0},
                                           {0x7C00, 0x3E0, 0x1F, 0x8000},
                                           {0xF00, 0xF0, 0xF, 0xF000},
                                           {0x1F, 0x7E0, 0xF800, 0}};
    static const uint32_t masks_32[][4] = {{0xFF0000, 0xFF00, 0xFF, 0xFF000000},
                                           {0xFF000000, 0xFF0000, 0xFF00, 0xFF},
                                           {0xFF, 0xFF00, 0xFF0000, 0xFF000000},
                                           {0xFF00, 0xFF0000, 0xFF000000, 0xFF},
                                           {0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000}};
    memcpy(bitmap->masks, bitmap->bits == 16 ? PICK(choices, masks_16) : PICK(choices, masks_32),
           sizeof bitmap->masks);
    /* Alpha may be narrower than the bits that are left for it, or empty. */
    if (one_in(choices, 2))
        bitmap->masks[3] &= bitmap->masks[3] >> choose(choices, 12);
}

struct bytes generate_uncompressed_bitmap(struct choices *choices)
{
    static const uint32_t header_sizes[] = {40, 40, 12, 16, 52, 56, 64, 108, 124};
    static const uint32_t depths[] = {1, 2, 4, 8, 16, 16, 24, 32, 32};
    struct plain_bitmap bitmap = {.bits = PICK(choices, depths)};
    bitmap.header_size = PICK(choices, header_sizes);
    bitmap.width = 1 + choose(choices, WIDEST_ROWS);
    bitmap.height = 1 + choose(choices, MOST_ROWS);
    bitmap.top_down = bitmap.header_size != 12 && one_in(choices, 4);
    if (bitmap.header_size >= 40 && one_in(choices, 2))
        bitmap.colours = 1 + choose(choices, 1U << at_most(bitmap.bits, 8));
    if (bitmap.bits % 16 == 0 && bitmap.header_size >= 40 && one_in(choices, 2)) {
        bitmap.compression = one_in(choices, 8) ? 6 : 3;
        choose_masks(choices, &bitmap);
    }
    if (bitmap.bits == 24 && bitmap.header_size >= 40 && one_in(choices, 4)) {
        bitmap.compression = 3;
        for (size_t c = 0; c < 3; c++)
            bitmap.masks[c] = 0xFF0000U >> 8 * c;
    }

    uint32_t values[WIDEST_ROWS * MOST_ROWS];
    const uint32_t top_bytes = one_in(choices, 2) ? 256 : 1;
    for (uint32_t i = 0; i < bitmap.width * bitmap.height; i++) {
        if (bitmap.bits <= 8) {
            values[i] = choose(choices, bitmap.colours != 0 ? bitmap.colours : 1U << bitmap.bits);
        } else {
            values[i] = choose(choices, 1 << 24);
            values[i] |= choose(choices, top_bytes) << 24;
        }
    }
    struct bytes file = plain_bmp_file(bitmap, values);
    put_repeated(&file, 0, one_in(choices, 4) ? choose(choices, 40) : 0);
    set_le(&file, BMP_FILE_SIZE, 4,
           one_in(choices, 8) ? BMP_HEADER + bitmap.header_size : file.size);
    return finish(file, choices);
}

/* Ends a chunk, at times with a pad byte that could start a tag. */
static void end_with_any_pad(struct avi_builder *avi, size_t chunk)
{
    const size_t size = avi->file.size;
    end_chunk(&avi->file, chunk);
    if (avi->file.size > size && one_in(avi->choices, 2))
        avi->file.data[size] = (uint8_t)PICK(avi->choices, "0iLJ\xFF");
}

/* What a reader that has lost its place could take for a frame, a stream or a chunk to skip. */
static void put_decoy(struct avi_builder *avi)
{
    static const char *const tags[] = {"00dc", "00db", "00pc", "00wc", "JUNK", "ix00", "strh"};
    const char *tag = PICK(avi->choices, tags);
    if (strcmp(tag, "strh") == 0) {
        put_strh(&avi->file, "vids", 1);
        put_strf(&avi->file, (struct dib){5, 5, 8, 1, 0});
    } else {
        const size_t chunk = put_chunk(&avi->file, tag, BYTES(1, 1, 1, 0, END_OF_BITMAP));
        if (one_in(avi->choices, 2))
            set_le(&avi->file, chunk + 4, 4, choose(avi->choices, 100));
    }
}

static void put_metadata(struct avi_builder *avi, const char *tag)
{
    const size_t chunk = begin_chunk(&avi->file, tag);
    put_chosen_bytes(&avi->file, avi->choices, choose(avi->choices, 6));
    if (one_in(avi->choices, 8))
        put_decoy(avi);
    end_with_any_pad(avi, chunk);
}

static void put_metadata_list(struct avi_builder *avi)
{
    static const char *const tags[] = {"ISFT", "dmlh", "JUNK", "amvh", "vprp", "0abc"};
    const bool is_info = one_in(avi->choices, 2);
    const size_t list = begin_chunk(&avi->file, is_info ? "LISTINFO" : "LISTodml");
    for (uint32_t left = choose(avi->choices, 3); left > 0; left--) {
        if (one_in(avi->choices, 16))
            put_decoy(avi);
        else
            put_metadata(avi, one_in(avi->choices, 4) ? PICK(avi->choices, tags) : tags[!is_info]);
    }
    end_chunk(&avi->file, list);
}

static void put_padding(struct avi_builder *avi)
{
    /* The size 0x3030 reads as the number of stream 00. */
    static const size_t large_sizes[] = {0x3030, 600, 1200, 2000};
    const size_t chunk = begin_chunk(&avi->file, one_in(avi->choices, 2) ? "PAD " : "JUNK");
    put_repeated(&avi->file, 0,
                 one_in(avi->choices, 16) ? PICK(avi->choices, large_sizes)
                                          : choose(avi->choices, 9));
    end_with_any_pad(avi, chunk);
}

/* The chunks that may stand between any two others, outside a movi. */
static void put_extras(struct avi_builder *avi)
{
    static const char *const tags[] = {"strn", "strd", "vprp", "vedt", "IDIT", "DISP"};
    for (size_t i = 0; i < 3 && one_in(avi->choices, 5); i++) {
        const uint32_t kind = choose(avi->choices, 3);
        if (kind == 0)
            put_padding(avi);
        else if (kind == 1)
            put_metadata(avi, PICK(avi->choices, tags));
        else
            put_metadata_list(avi);
    }
}

/* Varies the avih or strh that was put last. Each has 14 fields of four bytes. */
static void vary_header(struct avi_builder *avi, size_t chunk)
{
    static const uint32_t values[] = {0, 1, 0x20, 0x110, 100000, INT32_MAX, UINT32_MAX};
    for (size_t i = 0; i < 4 && one_in(avi->choices, 3); i++) {
        const size_t field = 1 + choose(avi->choices, 13);
        set_le(&avi->file, chunk + 8 + 4 * field, 4, PICK(avi->choices, values));
    }
    if (one_in(avi->choices, 16)) {
        put_repeated(&avi->file, 0, 8);
        avi->file.size -= choose(avi->choices, 25);
        end_with_any_pad(avi, chunk);
    }
}

/* Returns the offset of the strh. */
static size_t put_hdrl(struct avi_builder *avi)
{
    struct bytes *file = &avi->file;
    const size_t hdrl = begin_chunk(file, "LISThdrl");
    put_extras(avi);
    const size_t avih = file->size;
    put_avih(file, avi->dib, 0);
    vary_header(avi, avih);
    put_extras(avi);

    const size_t strl = begin_chunk(file, "LISTstrl");
    const size_t strh = file->size;
    put_strh(file, "vids", 0);
    vary_header(avi, strh);
    put_extras(avi);
    const size_t header = file->size + 8;
    put_strf(file, avi->dib);
    if (one_in(avi->choices, 16))
        set_le(file, header, 4, file->size - header - choose(avi->choices, 3));
    if (one_in(avi->choices, 4))
        memcpy(file->data + header + 16, one_in(avi->choices, 2) ? "mrle" : "MrLE", 4);
    put_extras(avi);
    end_chunk(file, strl);
    put_extras(avi);
    end_chunk(file, hdrl);
    return strh;
}

static void end_indexed_chunk(struct avi_builder *avi, size_t chunk)
{
    put_data(&avi->index, avi->file.data + chunk, 4);
    put_le(&avi->index, 4, one_in(avi->choices, 2) ? 0x10 : 0);
    put_le(&avi->index, 4, chunk - avi->index_base);
    put_le(&avi->index, 4, avi->file.size - chunk - 8);
    end_with_any_pad(avi, chunk);
}

static void put_palette_change(struct avi_builder *avi)
{
    const size_t chunk = begin_chunk(&avi->file, "00pc");
    const uint32_t count = one_in(avi->choices, 16) ? 256 : 1 + choose(avi->choices, 4);
    put_le(&avi->file, 1, choose(avi->choices, at_most(257 - count, 24)));
    put_le(&avi->file, 1, count % 256);
    put_chosen_bytes(&avi->file, avi->choices, 2 + 4 * (size_t)count);
    end_indexed_chunk(avi, chunk);
}

static void put_frame(struct avi_builder *avi)
{
    static const char *const tags[] = {"00dc", "00db", "00dc", "00db", "00dc", "00db", "00wc"};
    const struct dib dib = avi->dib;
    if (one_in(avi->choices, 6))
        avi->frame_tag = PICK(avi->choices, tags);
    const size_t chunk = begin_chunk(&avi->file, avi->frame_tag);
    const uint32_t kind = choose(avi->choices, 10);
    if (kind == 9) {
        for (uint32_t i = 0; i < (dib.width * dib.bits + 31) / 32 * 4 * dib.height; i++)
            put_le(&avi->file, 1, choose_pixels(avi->choices, dib));
    } else if (kind != 8) {
        put_tokens(&avi->file, avi->choices, dib);
    }
    end_indexed_chunk(avi, chunk);
    avi->frames++;
}

static void put_movi(struct avi_builder *avi)
{
    const size_t movi = begin_chunk(&avi->file, "LISTmovi");
    avi->index_base = one_in(avi->choices, 3) ? 0 : movi + 8;
    for (uint32_t left = 1 + choose(avi->choices, 10); left > 0; left--) {
        const bool in_rec = one_in(avi->choices, 8);
        const size_t rec = in_rec ? begin_chunk(&avi->file, "LISTrec ") : 0;
        while (one_in(avi->choices, 8))
            put_palette_change(avi);
        if (one_in(avi->choices, 6))
            put_padding(avi);
        put_frame(avi);
        if (in_rec)
            end_chunk(&avi->file, rec);
    }
    end_chunk(&avi->file, movi);
}

struct bytes generate_avi(struct choices *choices)
{
    struct avi_builder avi = {.choices = choices, .dib = choose_dib(choices), .frame_tag = "00dc"};
    begin_chunk(&avi.file, "RIFFAVI ");
    put_extras(&avi);
    const size_t strh = put_hdrl(&avi);
    put_extras(&avi);
    put_movi(&avi);
    put_extras(&avi);
    if (!one_in(choices, 3))
        put_chunk(&avi.file, "idx1", avi.index);
    put_extras(&avi);
    end_chunk(&avi.file, 0);

    for (size_t i = 0; i < 2 && one_in(choices, 5); i++) {
        const size_t riff = begin_chunk(&avi.file, "RIFFAVIX");
        put_extras(&avi);
        put_movi(&avi);
        put_extras(&avi);
        end_chunk(&avi.file, riff);
    }
    put_repeated(&avi.file, 0, one_in(choices, 4) ? choose(choices, 40) : 0);
    set_le(&avi.file, strh + 8 + 32, 4, avi.frames);
    free_bytes(&avi.index);
    return finish(avi.file, choices);
}
