/* Spellings of an AVI. Each row of the picture is a frame. */
#include "microsoft/writer.h"
#include "spellers.h"

enum {
    AVI_SCALE = 128, /* offsets in the writer's file */
    AVI_RATE = 132,
    AVI_PALETTE = AVI_HEADER + 40,
    FRAMES_OF_ONE_PALETTE = 3,
};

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

static void put_palette_change(struct avi_writer *avi, const uint32_t *palette)
{
    struct bytes change = {0};
    PUT(&change, 0, MOST_COLOURS, 0, 0);
    for (size_t i = 0; i < MOST_COLOURS; i++)
        put_be(&change, 4, palette[i] * UINT64_C(256));
    put_indexed_chunk(avi, "00pc", change);
    free_bytes(&change);
}

static void put_frame(struct avi_writer *avi, struct dib dib, const uint8_t *indices,
                      const uint8_t *previous)
{
    struct bytes tokens = encode_indices(dib, indices, previous);
    /* A frame of an uncompressed one's size would be taken for that. */
    put_repeated(&tokens, 0, tokens.size == (dib.width * dib.bits + 31) / 32 * 4 ? 2 : 0);
    put_indexed_chunk(avi, "00dc", tokens);
    free_bytes(&tokens);
}

struct bytes spell_avi(struct choices *choices, const struct picture *picture)
{
    const struct dib dib = {picture->width, 1, one_in(choices, 2) ? 4 : 8, MOST_COLOURS, 0};
    const size_t key_frame_interval = 1 + choose(choices, 8);
    const uint32_t common_factor = 1 + choose(choices, 100);
    uint64_t seed = choose(choices, 256);
    struct avi_writer avi = begin_avi(dib, picture->height);
    set_le(&avi.file, AVI_SCALE, 4, common_factor);
    set_le(&avi.file, AVI_RATE, 4, (uint64_t)common_factor * (1 + picture->variant));

    bool was_shown[MOST_COLOURS] = {false};
    uint8_t frames[2][MOST_WIDTH];
    for (uint32_t frame = 0; frame < picture->height; frame++) {
        const uint32_t *pixels = picture->pixels + (size_t)frame * dib.width;
        const uint32_t period = picture->variant % 2 ? frame / FRAMES_OF_ONE_PALETTE : 0;
        struct colours colours = colours_of(picture, MOST_COLOURS, period);
        shuffle_shown_entries(&colours, was_shown, &seed);
        uint32_t palette[MOST_COLOURS];
        uint32_t indices[MOST_WIDTH];
        spell_indices(choices, &colours, pixels, dib.width, palette, MOST_COLOURS, indices);
        for (size_t x = 0; x < dib.width; x++) {
            frames[frame % 2][x] = (uint8_t)indices[x];
            was_shown[pixels[x] % colours.count] = true;
        }
        if (frame == 0 && one_in(choices, 2))
            set_palette(&avi.file, AVI_PALETTE, 4, palette, MOST_COLOURS);
        else
            put_palette_change(&avi, palette);
        put_frame(&avi, dib, frames[frame % 2],
                  frame % key_frame_interval == 0 ? NULL : frames[1 - frame % 2]);
    }
    if (one_in(choices, 2))
        free_bytes(&avi.index);
    return end_avi(&avi);
}
