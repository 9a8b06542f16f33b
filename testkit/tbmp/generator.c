/* Samples of tBMP. */
#include <stdlib.h>
#include <string.h>

#include "picture.h"
#include "tbmp/writer.h"

enum {
    WIDEST_ROW = 16380, /* that is a multiple of 4 */
    WIDEST_EVEN_ROW = 16382,
    HISTORY = 30,       /* the bytes that put_set_1 and put_set_2 need before them */
    FAR_HISTORY = 1024, /* enough for a copy from any distance */
    LARGEST_COUNT = 31, /* that the specification lists for an instruction that is no group */
    LARGEST_GROUP = 63,
    LONG_COPY = 0xFC, /* the opcode of set 2 that has the longest input and output */
    /* Offsets in a header. */
    AT_HEIGHT = 2,
    AT_ROW_BYTES = 4,
    AT_FORMAT = 6,
    AT_PALETTE_HEADER = 8,
    AT_PALETTE = 12,
};

/* An instruction of set 1 that the recipe has picked. */
struct instruction {
    unsigned opcode;
    unsigned member; /* of a group: the one opcode of set 2 that it repeats */
    uint64_t seed;   /* of the operands, which are the same for each member */
    bool is_longest; /* of all instructions, both in the file and in the bitmap */
};

static void put_instruction(struct tbmp_model *model, struct instruction instruction)
{
    model->seed = instruction.seed;
    if (instruction.opcode < TBMP_GROUP) {
        put_set_1(model, instruction.opcode);
        return;
    }
    PUT(&model->instructions, (uint8_t)instruction.opcode);
    model->longest_copies = instruction.is_longest;
    for (unsigned i = TBMP_GROUP; i < instruction.opcode; i++) {
        model->seed = instruction.seed;
        put_set_2(model, instruction.member);
    }
    model->longest_copies = false;
}

static struct instruction choose_instruction(struct choices *choices, size_t size)
{
    static const unsigned kinds[] = {0, 0x40, 0x80, TBMP_GROUP, TBMP_GROUP, TBMP_GROUP};
    if (one_in(choices, 4))
        return (struct instruction){TBMP_GROUP + LARGEST_GROUP, LONG_COPY, choose(choices, 256),
                                    true};
    struct instruction instruction = {.opcode = PICK(choices, kinds)};
    if (instruction.opcode < TBMP_GROUP)
        instruction.opcode += LARGEST_COUNT;
    else
        instruction.opcode += choose_length(choices, LARGEST_GROUP, LARGEST_GROUP);
    instruction.member = one_in(choices, 2) ? LONG_COPY : choose(choices, 256);
    if (set_2_status(instruction.member) != OPCODE_LISTED ||
        (instruction.member >= 0xA0 && size < 2 * FAR_HISTORY))
        instruction.member = LONG_COPY;
    instruction.seed = choose(choices, 256);
    return instruction;
}

static size_t output_size(struct instruction instruction)
{
    struct tbmp_model trial = {0};
    put_repeated(&trial.bitmap, 0, FAR_HISTORY);
    put_instruction(&trial, instruction);
    const size_t size = trial.bitmap.size - FAR_HISTORY;
    free_tbmp_model(&trial);
    return size;
}

/*
 * Fills the bitmap to `size` bytes. If there is room, the recipe picks the last instruction,
 * which at times is repeated as often as it fits. Returns its length in the stream, or else 4.
 */
static size_t fill_with_chosen_end(struct tbmp_model *model, struct choices *choices, size_t size)
{
    const size_t room = size - model->bitmap.size;
    const struct instruction last = choose_instruction(choices, room);
    const size_t length = output_size(last);
    const bool is_far = last.member >= 0xA0 && last.member != LONG_COPY;
    const size_t history = is_far ? FAR_HISTORY : HISTORY;
    if (room < history + length) {
        fill_tbmp_model(model, size);
        return 4;
    }
    const bool is_repeated = one_in(choices, 2);
    size_t repeats = 1;
    while (is_repeated && history + (repeats + 1) * length <= room)
        repeats++;
    fill_tbmp_model(model, size - repeats * length);
    const size_t start = model->instructions.size;
    for (size_t i = 0; i < repeats; i++)
        put_instruction(model, last);
    return (model->instructions.size - start) / repeats;
}

/* Where in the bitmap the stream's flaw is, or else a chosen instruction. 0 is before the first. */
static size_t choose_middle(struct choices *choices, size_t size)
{
    if (size < 16 || !one_in(choices, 2))
        return 0;
    return 4 + 2 * (size_t)choose(choices, (uint32_t)(size - 10) / 2);
}

/* After `produced` bytes of the bitmap, an instruction that reaches back a little too far. */
static void put_copy_from_before_start(struct bytes *stream, size_t produced)
{
    const size_t distance = produced + 1;
    if (produced == 0)
        PUT(stream, 0x41);
    else
        PUT(stream, TBMP_GROUP + 1, (uint8_t)(0xA8 + distance / 256), (uint8_t)distance);
}

/* Adds the instructions and their stop to the file, and returns the bitmap that they mean. */
static struct bytes put_stream(struct bytes *file, const struct recipe *recipe, size_t size)
{
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    struct tbmp_model model = {.seed = choose(choices, 1 << 16)};
    struct bytes *stream = &model.instructions;
    if (flaw == RLG_OPCODE_UNUSED)
        put_set_1(&model, 1);

    size_t middle = flaw == RLG_OPCODE_UNUSED ? 0 : choose_middle(choices, size);
    if (flaw == RLG_REFERENCE_BEFORE_START && middle >= FAR_HISTORY)
        middle = FAR_HISTORY - 2;
    size_t last_size = middle > 0 ? fill_with_chosen_end(&model, choices, middle) : 0;
    if (flaw == RLG_REFERENCE_BEFORE_START)
        put_copy_from_before_start(stream, middle);
    if (flaw == RLG_REFERENCE_DISTANCE_ZERO || flaw == RLG_OPCODE_UNDEFINED) {
        if (middle == 0)
            PUT(stream, 2, 1, 2, 3, 4);
        PUT(stream, TBMP_GROUP + 1, flaw == RLG_OPCODE_UNDEFINED ? 0xFF : 0xA8, 0);
    }
    const bool is_short = flaw == RLG_OUTPUT_SHORT || flaw == RLG_OUTPUT_OVERRUN;
    if (middle == 0 || flaw != RLG_BITMAP_TRUNCATED)
        last_size = fill_with_chosen_end(&model, choices, is_short ? size - 2 : size);
    if (flaw == RLG_OUTPUT_OVERRUN) {
        put_set_1(&model, 2 + choose(choices, 30));
        if (!ends_at_flaw(recipe))
            put_tail(stream, choices);
    }
    put_data(file, stream->data, stream->size);
    if (flaw == RLG_BITMAP_TRUNCATED)
        cut_end(file, choices, last_size);
    else if (flaw != RLG_STOP_MISSING)
        put_repeated(file, 0, 1 + choose(choices, 2));
    free_bytes(stream);
    return model.bitmap;
}

/* The picture's rows. For the recipe's own picture, the file also gets a palette of its colours. */
static struct bytes rows_of_picture(struct bytes *file, const struct recipe *recipe,
                                    struct image_size size, size_t pixel_size, size_t row_bytes)
{
    const struct picture picture = picture_for(recipe, size);
    uint8_t padding = recipe->flaw == RLG_UNUSED_BYTES;
    if (recipe->picture != NULL)
        padding = (uint8_t)choose(recipe->choices, 256);
    if (recipe->picture != NULL && pixel_size == 1) {
        const struct colours colours = colours_of(&picture, 256, 0);
        uint32_t palette[256];
        spell_indices(recipe->choices, &colours, recipe->picture->pixels, pixels_in(&picture),
                      palette, 256, picture.pixels);
        set_palette(file, AT_PALETTE, 3, palette, 256);
    }
    struct bytes bitmap = {0};
    for (size_t i = 0; i < pixels_in(&picture); i++) {
        put_le(&bitmap, pixel_size, picture.pixels[i]);
        if ((i + 1) % size.width == 0)
            put_repeated(&bitmap, padding, row_bytes - pixel_size * size.width);
    }
    free(picture.pixels);
    return bitmap;
}

/* A stream for a given bitmap: each pair of words is stored as it is, or repeats the last pair. */
static void put_words(struct bytes *file, struct choices *choices, const struct bytes *bitmap)
{
    const bool repeats = one_in(choices, 2);
    for (size_t at = 0; at < bitmap->size; at += 4) {
        const uint8_t *pair = bitmap->data + at;
        if (bitmap->size - at < 4)
            PUT(file, 1, pair[0], pair[1]);
        else if (repeats && at > 0 && memcmp(pair, pair - 4, 4) == 0)
            PUT(file, 0x81);
        else
            PUT(file, 2, pair[0], pair[1], pair[2], pair[3]);
    }
    put_repeated(file, 0, 1 + choose(choices, 2));
}

static void put_pixels(struct sample *sample, const struct bytes *bitmap, struct image_size size,
                       size_t pixel_size, size_t row_bytes)
{
    add_image_size(sample, size);
    if (bitmap->data == NULL)
        return;
    for (size_t y = 0; y < size.height && (y + 1) * row_bytes <= bitmap->size; y++) {
        for (size_t x = 0; x < size.width; x++) {
            const uint8_t *stored = bitmap->data + y * row_bytes + x * pixel_size;
            const uint8_t *bgr =
                pixel_size == 3 ? stored : sample->file.data + AT_PALETTE + (size_t)3 * *stored;
            PUT(&sample->rgba, bgr[2], bgr[1], bgr[0], 255);
        }
    }
}

static void damage(struct bytes *file, const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    const uint32_t amount = choose(recipe->choices, 256);
    if (flaw == RLG_HEADER_TRUNCATED)
        file->size = TBMP_AT_STREAM - 1 - amount;
    else if (flaw == RLG_DIMENSION_TOO_LARGE)
        set_be(file, AT_HEIGHT, 2, 16384 + amount);
    else if (flaw == RLG_ROW_BYTES_INVALID)
        set_be(file, AT_ROW_BYTES, 2, amount % 4);
    else if (flaw == RLG_PALETTE_FLAG_CLEAR || flaw == RLG_UNSUPPORTED_VARIANT)
        set_be(file, AT_FORMAT, 2, flaw == RLG_PALETTE_FLAG_CLEAR ? 0x0402 : 0x010A);
    else if (flaw == RLG_PALETTE_HEADER_INVALID)
        file->data[AT_PALETTE_HEADER + amount % 4] ^= 0x40;
    else if (flaw == RLG_BUFFER_SIZE_TOO_SMALL)
        set_be(file, TBMP_AT_BUFFER_SIZE, 4, amount % 8);
    put_trailer(file, recipe);
}

static uint32_t choose_format(const struct recipe *recipe)
{
    static const uint32_t formats[] = {TBMP_PACKED, TBMP_PACKED, TBMP_PLAIN, TBMP_24_BIT};
    if (recipe->picture != NULL) {
        const bool has_room_for_24_bits = 3 * recipe->picture->width <= WIDEST_EVEN_ROW;
        return formats[recipe->picture->variant % (has_room_for_24_bits ? 4 : 3)];
    }
    if (recipe->flaw != NO_FLAW)
        return recipe->flaw == RLG_UNUSED_BYTES ? TBMP_PLAIN : TBMP_PACKED;
    return recipe->is_tiny ? TBMP_24_BIT : PICK(recipe->choices, formats);
}

static struct sample generate(const struct recipe *recipe)
{
    const rlg_code flaw = recipe->flaw;
    const struct picture *picture = recipe->picture;
    const uint32_t format = choose_format(recipe);
    const uint32_t pixel_size = format == TBMP_24_BIT ? 3 : 1;
    const uint32_t widest = WIDEST_ROW / pixel_size - (flaw != NO_FLAW ? 4U : 0U);
    const struct image_size size = picture != NULL
                                       ? (struct image_size){picture->width, picture->height}
                                       : choose_size(recipe, widest, 16383);
    const bool is_padded = flaw == RLG_ROW_BYTES_UNUSUAL || flaw == RLG_UNUSED_BYTES ||
                           ((picture != NULL || recipe->is_loose) && one_in(recipe->choices, 2));
    const uint32_t row_bytes =
        at_most((pixel_size * size.width + 3) / 4 * 4 + (is_padded ? 4 : 0), WIDEST_EVEN_ROW);

    struct sample sample = {.file = tbmp_header(size.width, size.height, row_bytes, format)};
    add_numbered_variant(&sample, "depth", 8 * pixel_size);
    add_variant(&sample, format == TBMP_PACKED ? "coding-packed" : "coding-uncompressed");

    /* Few instructions fit a given picture, so without one the instructions are picked first. */
    struct bytes bitmap = format == TBMP_PACKED && picture == NULL
                              ? put_stream(&sample.file, recipe, (size_t)row_bytes * size.height)
                              : rows_of_picture(&sample.file, recipe, size, pixel_size, row_bytes);
    if (format != TBMP_PACKED)
        put_data(&sample.file, bitmap.data, bitmap.size);
    else if (picture != NULL)
        put_words(&sample.file, recipe->choices, &bitmap);
    put_pixels(&sample, &bitmap, size, pixel_size, row_bytes);
    free_bytes(&bitmap);
    damage(&sample.file, recipe);
    return sample;
}

const struct generator tbmp_generator = {
    generate, (const rlg_code[]){RLG_STOP_MISSING,           RLG_BITMAP_TRUNCATED,
                                 RLG_HEADER_TRUNCATED,       RLG_TRAILING_DATA,
                                 RLG_ZERO_PADDING,           RLG_UNUSED_BYTES,
                                 RLG_UNSUPPORTED_VARIANT,    RLG_DIMENSION_TOO_LARGE,
                                 RLG_ROW_BYTES_INVALID,      RLG_PALETTE_HEADER_INVALID,
                                 RLG_OUTPUT_SHORT,           RLG_OUTPUT_OVERRUN,
                                 RLG_REFERENCE_BEFORE_START, RLG_REFERENCE_DISTANCE_ZERO,
                                 RLG_OPCODE_UNDEFINED,       RLG_OPCODE_UNUSED,
                                 RLG_ROW_BYTES_UNUSUAL,      RLG_PALETTE_FLAG_CLEAR,
                                 RLG_BUFFER_SIZE_TOO_SMALL,  NO_FLAW}};
