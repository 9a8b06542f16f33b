#include "tbmp/writer.h"

struct bytes tbmp_header(uint32_t width, uint32_t height, uint32_t row_bytes, uint32_t format)
{
    struct bytes file = {0};
    put_be(&file, 2, width);
    put_be(&file, 2, height);
    put_be(&file, 2, row_bytes);
    put_be(&file, 2, format);
    if (format == TBMP_24_BIT)
        return file;
    PUT(&file, 0x03, 0x04, 0x18, 0xFF);
    for (unsigned i = 0; i < 256; i++)
        PUT(&file, (uint8_t)(7 * i), (uint8_t)(255 - i), (uint8_t)i);
    if (format & 0x0400)
        put_be(&file, 4, (uint64_t)height * row_bytes + 300);
    return file;
}

struct bytes tbmp_pixels(const struct bytes *bitmap, uint32_t width, uint32_t height,
                         uint32_t row_bytes)
{
    struct bytes rgba = {0};
    for (size_t y = 0; y < height; y++) {
        for (size_t at = y * row_bytes; at < y * row_bytes + width; at++) {
            const unsigned i = at < bitmap->size ? bitmap->data[at] : 0;
            if (at < bitmap->size)
                PUT(&rgba, (uint8_t)i, (uint8_t)(255 - i), (uint8_t)(7 * i), 255);
            else
                put_repeated(&rgba, 0, 4);
        }
    }
    return rgba;
}

struct bytes packed_tbmp(uint32_t width, uint32_t height, uint32_t row_bytes,
                         const struct bytes *instructions)
{
    struct bytes file = tbmp_header(width, height, row_bytes, TBMP_PACKED);
    put_data(&file, instructions->data, instructions->size);
    PUT(&file, 0, 0);
    return file;
}

enum opcode_status set_1_status(unsigned opcode)
{
    const bool unused = opcode == 0x01 || (opcode >= 0x20 && opcode <= 0x40) ||
                        (opcode >= 0x60 && opcode <= 0x80) || (opcode >= 0xA0 && opcode <= 0xC0);
    return unused ? OPCODE_UNUSED : OPCODE_LISTED;
}

enum opcode_status set_2_status(unsigned opcode)
{
    static const uint8_t unused[] = {0x20, 0x30, 0x60, 0x70, 0x80, 0x90, 0xC0, 0xD0};
    static const uint8_t undefined[] = {0x00, 0x58, 0xA1, 0xA2, 0xA3, 0xB1, 0xB2, 0xB3, 0xE1,
                                        0xE2, 0xE3, 0xF1, 0xF2, 0xF3, 0xFD, 0xFE, 0xFF};
    for (size_t i = 0; i < sizeof undefined; i++) {
        if (opcode == undefined[i])
            return OPCODE_UNDEFINED;
        if (i < sizeof unused && opcode == unused[i])
            return OPCODE_UNUSED;
    }
    return OPCODE_LISTED;
}

/* [<back> + step] */
static void previous(struct tbmp_model *model, size_t back, int step)
{
    PUT(&model->bitmap, (uint8_t)(model->bitmap.data[model->bitmap.size - back] + step));
}

/* [<back>]{count} */
static void copy(struct tbmp_model *model, size_t back, size_t count)
{
    for (size_t i = 0; i < count; i++)
        previous(model, back, 0);
}

/* [X] */
static void literal(struct tbmp_model *model)
{
    const uint8_t value = (uint8_t)random_below(&model->seed, 256);
    PUT(&model->instructions, value);
    PUT(&model->bitmap, value);
}

/* One byte of a word, in the notation of `words` below. */
static void put_term(struct tbmp_model *model, char term, unsigned n)
{
    if (term == 'X' || (term == 'n' && n == 0))
        literal(model);
    else if (term == 'n' || term == 'w')
        previous(model, term == 'w' ? 2 * n : n, 0);
    else
        previous(model, 2, term == '=' ? 0 : (term == '+' ? 1 : -1) * (int)n);
}

/* Half of the distances are short, so that many copies overlap what they write. */
static size_t pick_distance(struct tbmp_model *model, size_t k)
{
    const size_t least = k == 0 ? 1 : 256 * k;
    size_t most = k == 0 && random_below(&model->seed, 2) ? 20 : 256 * k + 255;
    if (most > model->bitmap.size)
        most = model->bitmap.size;
    return least + random_below(&model->seed, (uint32_t)(most - least + 1));
}

static void put_copy(struct tbmp_model *model, unsigned opcode)
{
    static const uint8_t counts[64] = {[0xA4 / 4] = 3,  [0xA8 / 4] = 4,  [0xAC / 4] = 5,
                                       [0xB4 / 4] = 6,  [0xB8 / 4] = 7,  [0xBC / 4] = 8,
                                       [0xE4 / 4] = 9,  [0xE8 / 4] = 10, [0xEC / 4] = 11,
                                       [0xF4 / 4] = 12, [0xF8 / 4] = 13};
    size_t count = counts[opcode / 4];
    size_t k = opcode % 4;
    if (opcode == 0xFC) {
        const size_t m = model->longest_copies ? 31 : random_below(&model->seed, 32);
        const size_t even = model->longest_copies ? 0 : random_below(&model->seed, 2);
        k = model->bitmap.size < 768 ? 0 : random_below(&model->seed, 4);
        count = 2 * m + 3 + even;
        PUT(&model->instructions, (uint8_t)(8 * m + k + 4 * even));
    }
    const size_t distance = pick_distance(model, k);
    PUT(&model->instructions, (uint8_t)(distance % 256));
    copy(model, distance, count);
    if (count % 2 != 0)
        literal(model);
}

static bool has_two_steps(unsigned opcode)
{
    return opcode / 16 == 0xA || opcode / 16 == 0xB || opcode / 16 >= 0xE;
}

void put_set_2(struct tbmp_model *model, unsigned opcode)
{
    /* By the high digit: = is <2>, + and - step it, n is <n> or for 0 X, and w is <2n>. */
    static const char words[16][3] = {"ww", "=n", "=+", "=-", "n=", "nn", "X+", "X-",
                                      "+=", "+X", "++", "+-", "-=", "-X", "-+", "--"};
    unsigned first = opcode % 16;
    unsigned second = opcode % 16;
    model->used[1][opcode] = true;
    PUT(&model->instructions, (uint8_t)opcode);
    if (has_two_steps(opcode) && opcode % 16 != 0) {
        put_copy(model, opcode);
        return;
    }
    if (has_two_steps(opcode)) {
        first = 1 + random_below(&model->seed, 15);
        second = 1 + random_below(&model->seed, 15);
        PUT(&model->instructions, (uint8_t)(16 * first + second));
    } else if (opcode / 16 == 5) {
        first = opcode < 0x58 ? opcode - 0x50 : 0;
        second = opcode < 0x58 ? 0 : opcode - 0x58;
    }
    put_term(model, words[opcode / 16][0], first);
    put_term(model, words[opcode / 16][1], second);
}

static unsigned pick_set_2(struct tbmp_model *model)
{
    for (;;) {
        const unsigned opcode = random_below(&model->seed, 256);
        const bool too_far = has_two_steps(opcode) && 256 * (opcode % 4) > model->bitmap.size;
        if (set_2_status(opcode) == OPCODE_LISTED && !too_far)
            return opcode;
    }
}

void put_set_1(struct tbmp_model *model, unsigned opcode)
{
    model->used[0][opcode] = true;
    PUT(&model->instructions, (uint8_t)opcode);
    for (unsigned i = 0; i < opcode % 64; i++) {
        if (opcode < 0x40) {
            literal(model);
            literal(model);
        } else if (opcode < 0x80) {
            copy(model, 2, 2);
        } else if (opcode < 0xC0) {
            copy(model, 4, 4);
        } else {
            put_set_2(model, pick_set_2(model));
        }
    }
}

void fill_tbmp_model(struct tbmp_model *model, size_t size)
{
    static const size_t most_each[] = {2, 2, 4, 66};
    while (model->bitmap.size < size) {
        const unsigned opcode = 1 + random_below(&model->seed, 255);
        if (set_1_status(opcode) == OPCODE_LISTED &&
            model->bitmap.size >= (opcode < 0x40   ? 0
                                   : opcode < 0x80 ? 2
                                                   : 30) &&
            opcode % 64 * most_each[opcode / 64] <= size - model->bitmap.size)
            put_set_1(model, opcode);
    }
}

void free_tbmp_model(struct tbmp_model *model)
{
    free_bytes(&model->instructions);
    free_bytes(&model->bitmap);
}
