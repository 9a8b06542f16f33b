/* Samples of AVI: frames of tokens, raw and empty ones, and palette changes between them. */
#include <stdlib.h>
#include <string.h>

#include "microsoft/tokens.h"

enum {
    AVI_AVIH = 24, /* the offset of that chunk */
    BOMB_SIDE = 8192,
    BOMB_FRAMES = 65, /* so that a reader has over 2^32 pixels to decode */
};

struct movie {
    struct choices *choices;
    struct dib dib;
    struct avi_writer avi;
    uint32_t *canvas;
    struct bytes palette;
    struct sample sample;
};

static size_t raw_row_size(struct dib dib)
{
    return ((size_t)dib.width * dib.bits + 31) / 32 * 4;
}

/* With no index below 2 it holds no end-of-bitmap, and so cannot be taken for tokens. */
static struct bytes raw_frame(struct movie *movie)
{
    const struct dib dib = movie->dib;
    struct bytes frame = {0};
    uint64_t seed = choose(movie->choices, 256);
    put_repeated(&frame, 0, raw_row_size(dib) * dib.height);
    for (size_t y = 0; y < dib.height; y++) {
        uint8_t *row = frame.data + raw_row_size(dib) * (dib.height - 1 - y);
        for (size_t x = 0; x < dib.width; x++) {
            const uint32_t index = 2 + random_below(&seed, dib.colours - 2);
            movie->canvas[y * dib.width + x] = index;
            row[x * dib.bits / 8] |= (uint8_t)(dib.bits == 4 && x % 2 == 0 ? 16 * index : index);
        }
    }
    return frame;
}

static struct bytes token_frame(struct movie *movie, rlg_code flaw)
{
    const struct recipe recipe = {
        .choices = movie->choices, .format = RLG_FORMAT_AVI, .flaw = flaw};
    struct bytes tokens = generate_tokens(&recipe, movie->dib, movie->canvas);
    /* At a raw frame's size it would be taken for one. So its size is changed. */
    if (tokens.size != raw_row_size(movie->dib) * movie->dib.height)
        return tokens;
    if (flaw == RLG_PIXEL_DATA_TRUNCATED)
        tokens.size--;
    else
        put_repeated(&tokens, 0, 2);
    return tokens;
}

/* For 4 by 2 pixels of 8 bits. */
static struct bytes ambiguous_frame(struct movie *movie)
{
    struct bytes tokens = {0};
    PUT(&tokens, 4, 2, END_OF_LINE, 4, 2, END_OF_BITMAP);
    for (size_t i = 0; i < 8; i++)
        movie->canvas[i] = 2;
    return tokens;
}

static void put_palette_change(struct movie *movie, bool is_cut)
{
    const uint32_t first = choose(movie->choices, movie->dib.colours);
    const uint32_t count = choose_length(movie->choices, movie->dib.colours - first, 256);
    struct bytes change = {0};
    PUT(&change, (uint8_t)first, (uint8_t)count, 0, 0);
    put_noise(&change, movie->choices, (size_t)4 * count, 256);
    for (size_t i = 0; i < count; i++) {
        memcpy(movie->palette.data + 4 * (first + i), change.data + 4 + 4 * i, 3);
        change.data[4 + 4 * i + 3] = 0;
    }
    if (is_cut)
        cut_end(&change, movie->choices, (size_t)4 * count);
    put_indexed_chunk(&movie->avi, "00pc", change);
    free_bytes(&change);
}

/* It has all its bytes, but its entries end past the last that a palette can have. */
static void put_overlong_palette_change(struct movie *movie)
{
    const uint32_t count = 1 + choose_length(movie->choices, 255, 255);
    const uint32_t first = 256 - count + choose_length(movie->choices, count - 1, 255);
    struct bytes change = {0};
    PUT(&change, (uint8_t)first, (uint8_t)count, 0, 0);
    put_repeated(&change, 0, (size_t)4 * count);
    put_indexed_chunk(&movie->avi, "00pc", change);
    free_bytes(&change);
}

static void put_frame(struct movie *movie, rlg_code flaw)
{
    const uint32_t kind = flaw == NO_FLAW ? choose(movie->choices, 8) : 0;
    struct bytes frame = {0};
    if (flaw == RLG_AVI_PALETTE_CHANGE_INVALID && one_in(movie->choices, 2))
        put_overlong_palette_change(movie);
    else if (kind == 5 || flaw == RLG_AVI_PALETTE_CHANGE_INVALID || flaw == RLG_AVI_CHUNK_AMBIGUOUS)
        put_palette_change(movie, flaw == RLG_AVI_PALETTE_CHANGE_INVALID);
    if (flaw == RLG_AVI_DATA_UNCHECKED)
        put_chunk(&movie->avi.file, "ix00", BYTES(2, 0, 0, 1));
    if (kind == 6 || flaw == RLG_AVI_RAW_FRAME)
        frame = raw_frame(movie);
    else if (flaw == RLG_AVI_FRAME_AMBIGUOUS)
        frame = ambiguous_frame(movie);
    else if (kind != 7 && flaw != RLG_AVI_CHUNK_AMBIGUOUS)
        frame = token_frame(movie, flaw);
    put_indexed_chunk(&movie->avi, flaw == RLG_AVI_TAG_UNUSUAL ? "00wc" : "00dc", frame);
    free_bytes(&frame);

    struct bytes *rgba = &movie->sample.rgba;
    const size_t pixels = (size_t)movie->dib.width * movie->dib.height;
    put_repeated(rgba, 0, 4 * pixels);
    uint8_t *out = rgba->data + rgba->size - 4 * pixels;
    for (size_t i = 0; i < pixels; i++)
        memcpy(out + 4 * i, movie->palette.data + 4 * movie->canvas[i], 4);
    add_image_size(&movie->sample, (struct image_size){movie->dib.width, movie->dib.height});
}

/* Offsets may count from movi or from the file's start. An odd one is wrong either way. */
static void damage_last_index_entry(struct bytes *file, struct choices *choices)
{
    uint8_t *offset_and_size = file->data + file->size - 8;
    const uint32_t byte = choose(choices, 8);
    offset_and_size[byte] ^= 1;
    if (byte < 4)
        offset_and_size[0] |= 1;
}

static void damage(struct bytes *file, const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    if (flaw == RLG_AVI_METADATA || flaw == RLG_AVI_CHUNK_MISPLACED) {
        const size_t list = begin_chunk(file, flaw == RLG_AVI_METADATA ? "LISTINFO" : "LISTmovi");
        put_chunk(file, "ISFT", BYTES('r', 'l', 'e', 0));
        end_chunk(file, list);
        end_chunk(file, 0);
    } else if (flaw == RLG_AVI_CHUNK_MISSING) {
        memcpy(file->data + AVI_AVIH, "JUNK", 4);
    } else if (flaw == RLG_AVI_CHUNK_TRUNCATED) {
        file->size -= 2 + choose(recipe->choices, 8);
    } else if (flaw == RLG_AVI_SIZE_UNKNOWN) {
        set_le(file, 4, 4, UINT32_MAX);
    } else if (flaw == RLG_AVI_INDEX_MISMATCH) {
        damage_last_index_entry(file, recipe->choices);
    } else if (flaw == RLG_AVI_FRAME_COUNT_MISMATCH) {
        set_le(file, AVI_FRAME_COUNT, 4, 1000 + choose(recipe->choices, 1 << 16));
    }
    put_trailer(file, recipe);
}

/* FFmpeg keeps room before the frames for an OpenDML index and an odml list. */
static void put_placeholders(struct movie *movie)
{
    struct avi_writer *avi = &movie->avi;
    struct bytes junk = {0};
    put_chunk(&junk, "JUNK", (struct bytes){(uint8_t[32]){4, [8] = '0', '0', 'd', 'c'}, 32, 0});
    put_chunk(&junk, "JUNK", (struct bytes){(uint8_t[260]){"odmldmlh\xF8"}, 260, 0});
    insert_data(&avi->file, avi->movi, junk.data, junk.size);
    avi->movi += junk.size;
    movie->sample.unchecked = 2 * (8 + 12); /* all but their zeros */
    free_bytes(&junk);
}

static struct sample generate_bomb(struct dib dib)
{
    dib.width = dib.height = BOMB_SIDE;
    struct avi_writer avi = begin_avi(dib, BOMB_FRAMES);
    for (size_t i = 0; i < BOMB_FRAMES; i++)
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    return (struct sample){.file = end_avi(&avi)};
}

static uint32_t choose_frame_count(const struct recipe *recipe, size_t pixels)
{
    static const uint32_t many[] = {64, 65, 66, 129, 257};
    if (!recipe->is_tiny && pixels <= 128 && one_in(recipe->choices, 8))
        return PICK(recipe->choices, many);
    return 1 + choose(recipe->choices, recipe->is_tiny || pixels > 4096 ? 2 : 6);
}

static struct sample generate(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    struct movie movie = {.choices = choices, .dib = choose_indexed_dib(recipe)};
    if (recipe->flaw == RLG_LIMIT_TOTAL_PIXELS)
        return generate_bomb(movie.dib);
    if (recipe->flaw == RLG_AVI_FRAME_AMBIGUOUS)
        movie.dib = (struct dib){4, 2, 8, movie.dib.colours, 0};
    const size_t pixels = (size_t)movie.dib.width * movie.dib.height;
    const uint32_t frames = choose_frame_count(recipe, pixels);
    movie.avi = begin_avi(movie.dib, frames);
    if (!recipe->is_tiny && one_in(choices, 8))
        put_placeholders(&movie);
    movie.canvas = memset(must_allocate(4 * pixels), 0, 4 * pixels);
    movie.palette = writers_palette(movie.dib.colours);
    for (uint32_t frame = 1; frame <= frames; frame++)
        put_frame(&movie, frame == frames ? recipe->flaw : NO_FLAW);

    /* Without an index, the last token is at the input's very end. */
    if (one_in(choices, 2) && recipe->flaw != RLG_AVI_INDEX_MISMATCH)
        free_bytes(&movie.avi.index);
    movie.sample.file = end_avi(&movie.avi);
    damage(&movie.sample.file, recipe);
    free_bytes(&movie.palette);
    free(movie.canvas);
    return movie.sample;
}

const struct generator avi_generator = {
    generate,
    (const rlg_code[]){TOKEN_FLAWS, RLG_TRAILING_DATA, RLG_ZERO_PADDING, RLG_LIMIT_TOTAL_PIXELS,
                       RLG_AVI_CHUNK_TRUNCATED, RLG_AVI_CHUNK_MISSING, RLG_AVI_CHUNK_MISPLACED,
                       RLG_AVI_PALETTE_CHANGE_INVALID, RLG_AVI_SIZE_UNKNOWN, RLG_AVI_INDEX_MISMATCH,
                       RLG_AVI_FRAME_COUNT_MISMATCH, RLG_AVI_FRAME_AMBIGUOUS,
                       RLG_AVI_DATA_UNCHECKED, RLG_AVI_RAW_FRAME, RLG_AVI_METADATA,
                       RLG_AVI_TAG_UNUSUAL, RLG_AVI_CHUNK_AMBIGUOUS, NO_FLAW}};
