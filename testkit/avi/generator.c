/* Samples of AVI: frames of tokens, raw and empty ones, and palette changes between them. */
#include <stdlib.h>
#include <string.h>

#include "avi/container.h"
#include "microsoft/tokens.h"

enum {
    AVI_AVIH = 24, /* offsets in a file that is not loose */
    AVI_SCALE = 128,
    AVI_RATE = 132,
    AVI_PALETTE = AVI_HEADER + 40,
    BOMB_SIDE = 8192,
    BOMB_FRAMES = 65, /* so that a reader has over 2^32 pixels to decode */
    FRAMES_OF_ONE_PALETTE = 3,
};

struct movie {
    const struct recipe *recipe;
    struct choices *choices;
    struct dib dib;
    size_t pixels; /* of a frame */
    struct container avi;
    const char *frame_tag;
    uint32_t *wanted; /* the indices of the next frame */
    uint32_t *canvas;
    uint32_t palette[256];
    bool has_new_colours;         /* A frame that follows a palette change must not be empty. */
    bool was_shown[MOST_COLOURS]; /* each colour of a recipe's picture */
    bool has_shown_black;
    struct sample sample;
};

/* ---- Palettes ---- */

static void put_palette_change(struct movie *movie, uint32_t first, uint32_t count, bool is_cut)
{
    struct bytes change = {0};
    PUT(&change, (uint8_t)first, (uint8_t)count, 0, 0);
    for (size_t i = first; i < first + count; i++)
        put_be(&change, 4, movie->palette[i % 256] * UINT64_C(256));
    /* Two bytes and the last are not colours. */
    if (takes_liberty(movie->recipe, 2))
        set_le(&change, 2, 2, choose(movie->choices, 1 << 16));
    if (takes_liberty(movie->recipe, 2))
        set_le(&change, change.size - 1, 1, choose(movie->choices, 256));
    if (is_cut)
        cut_end(&change, movie->choices, (size_t)4 * count);
    put_stream_chunk(&movie->avi, "00pc", change);
    movie->has_new_colours = true;
    add_variant(&movie->sample, "palette-change");
    free_bytes(&change);
}

static void change_some_colours(struct movie *movie, bool is_cut)
{
    const uint32_t entries = takes_liberty(movie->recipe, 4) ? 256 : movie->dib.colours;
    const uint32_t first = choose(movie->choices, entries);
    const uint32_t count = choose_length(movie->choices, entries - first, 256);
    uint64_t seed = choose(movie->choices, 256);
    for (size_t i = first; i < first + count; i++)
        movie->palette[i] = random_below(&seed, 1 << 24);
    put_palette_change(movie, first, count, is_cut);
}

/* It has all its bytes, but its entries end past the last that a palette can have. */
static void put_overlong_palette_change(struct movie *movie)
{
    const uint32_t count = 1 + choose_length(movie->choices, 255, 255);
    put_palette_change(movie, 256 - count + choose_length(movie->choices, count - 1, 255), count,
                       false);
}

/*
 * A clean copy keeps the entry in which a colour is first shown, if no colour had it before. So the
 * entries that have been shown are shuffled among themselves, and the others stay.
 */
static void shuffle_shown_entries(struct colours *colours, const bool *was_shown, uint64_t *seed)
{
    for (uint32_t i = 0; i < colours->count; i++) {
        const uint32_t other = random_below(seed, colours->count);
        if (was_shown[i] && was_shown[other]) {
            const uint8_t entry = colours->entry[i];
            colours->entry[i] = colours->entry[other];
            colours->entry[other] = entry;
        }
    }
}

/* ---- From the picture to the indices of a frame ---- */

/* Each frame of a recipe's picture gets a palette of its own. */
static void spell_frame(struct movie *movie, const uint32_t *pixels, uint32_t frame)
{
    const struct picture *picture = movie->recipe->picture;
    const uint32_t period = picture->variant % 2 ? frame / FRAMES_OF_ONE_PALETTE : 0;
    struct colours colours = colours_of(picture, MOST_COLOURS, period);
    uint64_t seed = choose(movie->choices, 256);
    shuffle_shown_entries(&colours, movie->was_shown, &seed);
    spell_indices(movie->choices, &colours, pixels, movie->pixels, movie->palette, MOST_COLOURS,
                  movie->wanted);
    /* Black may come again in another period. It has an entry then, and takes no second one. */
    for (size_t i = 0; i < movie->pixels; i++) {
        const uint32_t colour = pixels[i] % colours.count;
        const bool is_black = colours.rgb[colour] == 0;
        movie->was_shown[colour] |= !(is_black && movie->has_shown_black);
        movie->has_shown_black |= is_black;
    }
    if (frame == 0 && one_in(movie->choices, 2))
        set_palette(&movie->avi.file, AVI_PALETTE, 4, movie->palette, MOST_COLOURS);
    else
        put_palette_change(movie, 0, MOST_COLOURS, false);
}

/* In a picture of our own choosing, a clear pixel stays as it was. */
static void choose_frame(struct movie *movie, const struct recipe *recipe, const uint32_t *pixels)
{
    const rlg_code flaw = recipe->flaw;
    if (flaw == RLG_AVI_PALETTE_CHANGE_INVALID && recipe->turn % 2)
        put_overlong_palette_change(movie);
    else if (flaw == RLG_AVI_PALETTE_CHANGE_INVALID || flaw == RLG_AVI_CHUNK_AMBIGUOUS)
        change_some_colours(movie, flaw == RLG_AVI_PALETTE_CHANGE_INVALID);
    else if (flaw == NO_FLAW && one_in(movie->choices, 8))
        change_some_colours(movie, false);
    if (takes_liberty(recipe, 16))
        change_some_colours(movie, false);
    for (size_t i = 0; i < movie->pixels; i++)
        movie->wanted[i] = is_clear(pixels[i]) ? movie->canvas[i] : pixels[i] % movie->dib.colours;
    add_stray_indices(recipe, movie->dib, movie->wanted);
}

/* ---- Frames ---- */

static size_t raw_row_size(struct dib dib)
{
    return ((size_t)dib.width * dib.bits + 31) / 32 * 4;
}

/*
 * With no index below 2 it holds no end-of-bitmap, and so cannot be taken for tokens. A loose one
 * may have any.
 */
static struct bytes raw_frame(struct movie *movie)
{
    const struct dib dib = movie->dib;
    struct bytes frame = {0};
    put_repeated(&frame, 0, raw_row_size(dib) * dib.height);
    for (size_t y = 0; y < dib.height; y++) {
        uint8_t *row = frame.data + raw_row_size(dib) * (dib.height - 1 - y);
        for (size_t x = 0; x < dib.width; x++) {
            uint32_t index = movie->wanted[y * dib.width + x];
            index += index < 2 && !movie->recipe->is_loose ? 2 : 0;
            movie->canvas[y * dib.width + x] = index;
            row[x * dib.bits / 8] |= (uint8_t)(dib.bits == 4 && x % 2 == 0 ? 16 * index : index);
        }
    }
    add_variant(&movie->sample, "coding-uncompressed");
    return frame;
}

static struct bytes token_frame(struct movie *movie, const struct recipe *recipe)
{
    struct bytes tokens = generate_tokens(recipe, movie->dib, movie->wanted, movie->canvas);
    put_repeated(&tokens, 0, takes_liberty(recipe, 4) ? choose(movie->choices, 4) : 0);
    /* At a raw frame's size it would be taken for one. So its size is changed. */
    if (tokens.size != raw_row_size(movie->dib) * movie->dib.height || recipe->is_loose)
        return tokens;
    if (recipe->flaw == RLG_PIXEL_DATA_TRUNCATED)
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

static void put_frame(struct movie *movie, const struct recipe *recipe)
{
    static const char *const tags[] = {"00dc", "00db", "00dc", "00db", "00dc", "00db", "00wc"};
    const rlg_code flaw = recipe->flaw;
    const uint32_t kind = flaw == NO_FLAW && recipe->picture == NULL
                              ? choose(movie->choices, movie->has_new_colours ? 7 : 8)
                              : 0;
    movie->has_new_colours = false;
    struct bytes frame = {0};
    /* A palette change that is cut short is then the file's last chunk. */
    if (flaw == RLG_AVI_PALETTE_CHANGE_INVALID && ends_at_flaw(recipe))
        return;
    if (flaw == RLG_AVI_DATA_UNCHECKED)
        put_chunk(&movie->avi.file, "ix00", BYTES(2, 0, 0, 1));
    if (kind == 6 || flaw == RLG_AVI_RAW_FRAME)
        frame = raw_frame(movie);
    else if (flaw == RLG_AVI_FRAME_AMBIGUOUS)
        frame = ambiguous_frame(movie);
    else if (kind != 7 && flaw != RLG_AVI_CHUNK_AMBIGUOUS)
        frame = token_frame(movie, recipe);
    else
        add_variant(&movie->sample, "empty-frame");
    if (takes_liberty(recipe, 6))
        movie->frame_tag = PICK(movie->choices, tags);
    put_stream_chunk(&movie->avi, flaw == RLG_AVI_TAG_UNUSUAL ? "00wc" : movie->frame_tag, frame);
    free_bytes(&frame);

    for (size_t i = 0; i < movie->pixels; i++)
        put_be(&movie->sample.rgba, 4, movie->palette[movie->canvas[i]] * 256 + 255);
    add_image_size(&movie->sample, (struct image_size){movie->dib.width, movie->dib.height});
}

/* The frames lie one below the other in the picture. The last one gets the flaw. */
static void put_frames(struct movie *movie, uint32_t frames)
{
    struct recipe recipe = *movie->recipe;
    const struct picture picture =
        picture_for(&recipe, (struct image_size){movie->dib.width, movie->dib.height * frames});
    movie->wanted = must_allocate(4 * movie->pixels);
    movie->canvas = memset(must_allocate(4 * movie->pixels), 0, 4 * movie->pixels);
    get_writers_palette(movie->dib.colours, movie->palette);
    for (uint32_t frame = 0; frame < frames; frame++) {
        const uint32_t *pixels = picture.pixels + frame * movie->pixels;
        recipe.flaw = frame + 1 == frames ? movie->recipe->flaw : NO_FLAW;
        if (frame > 0)
            maybe_extend(&movie->avi);
        if (recipe.picture != NULL)
            spell_frame(movie, pixels, frame);
        else
            choose_frame(movie, &recipe, pixels);
        put_frame(movie, &recipe);
    }
    free(movie->canvas);
    free(movie->wanted);
    free(picture.pixels);
}

/* ---- The file ---- */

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

/* Its frames are empty, or have only their end. */
static struct bytes bomb(const struct recipe *recipe, struct dib dib)
{
    dib.width = dib.height = BOMB_SIDE;
    struct container avi = begin_container(recipe, dib, BOMB_FRAMES, false);
    for (size_t i = 0; i < BOMB_FRAMES; i++)
        put_stream_chunk(&avi, "00dc", recipe->turn % 2 ? (struct bytes){0} : BYTES(END_OF_BITMAP));
    return end_container(&avi);
}

/* A small picture gives many low frames, and a higher one two or three high frames. */
static uint32_t frame_height_for(const struct picture *picture)
{
    const uint32_t choice = picture->variant / 2 % 2;
    if (picture->height > SMALL_SIDE)
        return picture->height / (2 + choice);
    return picture->height % 2 == 0 ? 1 + choice : 1;
}

static struct dib choose_dib(const struct recipe *recipe)
{
    const struct picture *picture = recipe->picture;
    if (picture != NULL)
        return (struct dib){picture->width, frame_height_for(picture),
                            one_in(recipe->choices, 2) ? 4 : 8, MOST_COLOURS, 0};
    const struct dib dib = choose_indexed_dib(recipe);
    return recipe->flaw == RLG_AVI_FRAME_AMBIGUOUS ? (struct dib){4, 2, 8, dib.colours, 0} : dib;
}

static uint32_t choose_frame_count(const struct movie *movie)
{
    static const uint32_t many[] = {64, 65, 66, 129, 257};
    const struct recipe *recipe = movie->recipe;
    if (recipe->picture != NULL)
        return recipe->picture->height / movie->dib.height;
    if (recipe->flaw == RLG_PALETTE_INDEX_OUT_OF_RANGE && ends_at_flaw(recipe))
        return 1;
    if (!recipe->is_tiny && movie->pixels <= 128 && one_in(recipe->choices, 8))
        return PICK(recipe->choices, many);
    return 1 + choose(recipe->choices, recipe->is_tiny || movie->pixels > 4096 ? 2 : 6);
}

static struct sample generate(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    struct movie movie = {
        .recipe = recipe, .choices = choices, .dib = choose_dib(recipe), .frame_tag = "00dc"};
    movie.pixels = (size_t)movie.dib.width * movie.dib.height;
    add_numbered_variant(&movie.sample, "header", 40);
    add_numbered_variant(&movie.sample, "depth", movie.dib.bits);
    add_variant(&movie.sample, movie.dib.bits == 4 ? "coding-rle4" : "coding-rle8");
    if (recipe->flaw == RLG_LIMIT_TOTAL_PIXELS) {
        movie.sample.file = bomb(recipe, movie.dib);
        return movie.sample;
    }
    const uint32_t frames = choose_frame_count(&movie);
    const bool has_placeholders = !recipe->is_tiny && one_in(choices, 8);
    movie.sample.unchecked = has_placeholders ? 2 * (8 + 12) : 0; /* all but their zeros */
    movie.avi = begin_container(recipe, movie.dib, frames, has_placeholders);
    if (recipe->picture != NULL) {
        const uint32_t common_factor = 1 + choose(choices, 100);
        set_le(&movie.avi.file, AVI_SCALE, 4, common_factor);
        set_le(&movie.avi.file, AVI_RATE, 4,
               (uint64_t)common_factor * (1 + recipe->picture->variant));
    }
    /* Without an index, the last token is at the input's very end. */
    movie.avi.has_index =
        recipe->flaw == RLG_AVI_INDEX_MISMATCH || (!ends_at_flaw(recipe) && one_in(choices, 2));
    put_frames(&movie, frames);
    movie.sample.file = end_container(&movie.avi);
    damage(&movie.sample.file, recipe);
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
