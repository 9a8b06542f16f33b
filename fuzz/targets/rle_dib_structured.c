/*
 * RLE-DIB from a recipe. The input chooses the header fields and every token; the sizes and the
 * row index are computed, so a mutation changes tokens and alpha runs instead of breaking the
 * frame around them. The file is known to be valid, or known not to be. It is written from the
 * specification alone, with none of the library's headers.
 *
 * If RLG_FUZZ_SAVE names a folder, each file of the later layout is also written there.
 * Seeds: bin
 */
#include <stdio.h>
#include <stdlib.h>

#include "harness/earlier_file.h"
#include "harness/extremes.h"

enum {
    CAPACITY = 1 << 21,
    /* For a whole file. Most are small, so that runs stay short. */
    FEW_PIXELS = 600,
    MANY_PIXELS = 8192,
    MOST_ROWS = 300,
    WIDEST = 8191,
    WIDEST_2007 = 4095,
    HIGHEST = 4095,
};

struct writer {
    uint8_t *bytes;
    size_t bits;
};

struct recipe {
    struct choices choices;
    struct writer *out;
    uint32_t pixels; /* at most, in the whole file */
    bool overshoots; /* runs may pass the end of their row, which is a warning */
    bool damaged;
    bool is_2007;

    /* Of the payload being written. */
    uint32_t width;
    uint32_t run_bits;
    uint32_t value_bits;
    uint32_t channels;
    uint32_t longest_run;
};

/* `count` is at most 32, and `value` has no more bits. */
static void put_bits(struct writer *out, uint32_t value, uint32_t count)
{
    REQUIRE(out->bits / 8 + 5 <= CAPACITY);
    uint8_t *byte = out->bytes + out->bits / 8;
    const uint32_t used = out->bits % 8;
    uint64_t word = ((uint64_t)value << used) | (*byte % (1U << used));
    for (uint32_t done = 0; done < used + count; done += 8, word >>= 8)
        *byte++ = (uint8_t)word;
    out->bits += count;
}

static size_t end_byte(struct writer *out)
{
    out->bits = (out->bits + 7) / 8 * 8;
    return out->bits / 8;
}

static void patch(struct writer *out, size_t at, size_t value, uint32_t width)
{
    for (uint32_t i = 0; i < width; i++, value >>= 8)
        out->bytes[at + i] = (uint8_t)value;
}

static uint32_t choose_run(struct recipe *recipe, uint32_t room)
{
    const uint32_t count = 1 + choose(&recipe->choices, recipe->longest_run);
    return count < room || recipe->overshoots ? count : room;
}

/* §9.6. Returns how many values it yields. */
static uint32_t put_token(struct recipe *recipe, uint32_t room)
{
    const uint32_t kind = choose(&recipe->choices, 4 * 8);
    const uint32_t type = kind % 4;
    const uint32_t count = choose_run(recipe, room);
    uint32_t field_bits = recipe->value_bits;
    put_bits(recipe->out, type | (count - 1) << 2, 2 + recipe->run_bits);
    if (type == 1 || type == 2) {
        field_bits = kind / 4 + 1;
        put_bits(recipe->out, field_bits - 1, 3);
    }
    /* One choice stands for all the fields: no branch of a decoder depends on them. */
    uint32_t field = choose(&recipe->choices, 256);
    for (uint32_t left = type == 0 ? 1 : count; left > 0; left--, field = (field * 77 + 1) % 257)
        put_bits(recipe->out, field % (1U << field_bits), field_bits);
    return count;
}

/*
 * §9.5: for each pixel from `from` to `to`, each channel that has no value left reads a token. It
 * may yield values up to `limit`, for the alpha runs that follow.
 */
static void put_colours(struct recipe *recipe, uint32_t *values, uint32_t from, uint32_t to,
                        uint32_t limit)
{
    for (uint32_t pixel = from; pixel < to;) {
        uint32_t next = to;
        for (uint32_t channel = 0; channel < recipe->channels; channel++) {
            if (values[channel] == pixel)
                values[channel] += put_token(recipe, (limit > to ? limit : to) - pixel);
            next = values[channel] < next ? values[channel] : next;
        }
        pixel = next;
    }
}

/* §9.7. How many pixels take a colour is settled first, so that no value need be left over. */
static void put_alpha_row(struct recipe *recipe)
{
    const uint32_t total = recipe->width - recipe->width * choose(&recipe->choices, 9) / 8;
    uint32_t values[3] = {0};
    uint32_t coloured = 0;
    uint32_t clear = 0;
    while (coloured + clear < recipe->width) {
        uint32_t type = choose(&recipe->choices, 4);
        bool has_colour = type == 1 || type == 2;
        if (has_colour ? coloured >= total : clear >= recipe->width - total) {
            type ^= 1;
            has_colour = !has_colour;
        }
        put_bits(recipe->out, type, 2);
        const uint32_t room = has_colour ? total - coloured : recipe->width - total - clear;
        const uint32_t count = type == 1 ? put_token(recipe, room) : choose_run(recipe, room);
        if (type != 1)
            put_bits(recipe->out, count - 1, recipe->run_bits);
        if (has_colour)
            put_colours(recipe, values, coloured, coloured + count, total);
        *(has_colour ? &coloured : &clear) += count;
    }
}

/* §9.2. False if an entry is too narrow for its row. */
static bool put_rows(struct recipe *recipe, uint32_t height, uint32_t index_width, bool alpha)
{
    struct writer *out = recipe->out;
    size_t entry = end_byte(out);
    out->bits += (size_t)8 * (height - 1) * index_width;
    bool fits = true;
    for (uint32_t y = 0; y < height; y++) {
        uint32_t values[3] = {0};
        if (y > 0) {
            const size_t distance = end_byte(out) - entry;
            fits = fits && distance < (uint64_t)1 << (8 * index_width);
            patch(out, entry, distance, index_width);
            entry += index_width;
        }
        if (alpha)
            put_alpha_row(recipe);
        else
            put_colours(recipe, values, 0, recipe->width, recipe->width);
    }
    return fits;
}

static uint32_t choose_up_to(struct choices *choices, uint32_t most)
{
    const uint32_t scale = 2U << choose(choices, 13);
    return 1 + choose(choices, scale < most ? scale : most);
}

/* Of a size field or an index entry. */
static uint32_t choose_width(struct choices *choices, uint32_t least)
{
    const uint32_t width = 1 + choose(choices, 4);
    return width > least ? width : least;
}

/* Sets the payload's width, and returns its height. A file of one record may have an extreme. */
static uint32_t choose_size(struct recipe *recipe, uint32_t records)
{
    struct choices *choices = &recipe->choices;
    const uint32_t widest = recipe->is_2007 ? WIDEST_2007 : WIDEST;
    if (records == 1 && one_in(choices, 16)) {
        const bool is_tall = one_in(choices, 8);
        const uint32_t few = 1 + choose(choices, 2);
        const uint32_t extreme = choose_extreme(choices, is_tall ? HIGHEST : widest);
        recipe->width = is_tall ? few : extreme;
        return is_tall ? extreme : few;
    }
    const uint32_t pixels = recipe->pixels / records;
    recipe->width = choose_up_to(choices, pixels < widest ? pixels : widest);
    const uint32_t rows = pixels / recipe->width;
    const uint32_t most_rows = MOST_ROWS / records;
    return choose_up_to(choices, rows < most_rows ? rows : most_rows);
}

/* §8.1. False if an index entry is too narrow. */
static bool put_payload(struct recipe *recipe, uint32_t records, uint32_t least_index_width)
{
    struct choices *choices = &recipe->choices;
    const uint32_t mode = choose(choices, 16);
    const bool palette_mode = (mode & 1) && !recipe->is_2007;
    const bool is_8_bit = mode & 2;
    const bool alpha = mode & 8;
    const uint32_t index_width = choose_width(choices, least_index_width);
    const uint32_t height = choose_size(recipe, records);

    for (recipe->run_bits = 1; recipe->run_bits < 8 && 1U << recipe->run_bits < recipe->width;)
        recipe->run_bits++;
    recipe->longest_run = 1U << (recipe->run_bits - choose(choices, recipe->run_bits));
    recipe->value_bits = is_8_bit ? 8 : 5;
    recipe->channels = palette_mode ? 1U + is_8_bit : 3;
    if (recipe->is_2007) {
        put_bits(recipe->out, recipe->width | mode / 2 << 13, 16);
        put_bits(recipe->out, height | (index_width - 1) << 12, 16);
    } else {
        put_bits(recipe->out, mode % 8 | recipe->width << 3, 16);
        put_bits(recipe->out, alpha | (index_width - 1) << 2 | height << 4, 16);
    }
    return put_rows(recipe, height, index_width, alpha);
}

/* §7.1. Returns the payload's size. */
static size_t put_record(struct recipe *recipe, uint32_t records, uint32_t size_width)
{
    struct writer *out = recipe->out;
    const size_t start = end_byte(out) + size_width;
    const struct choices before = recipe->choices;
    for (uint32_t index_width = 1;; index_width++) {
        out->bits = 8 * start;
        recipe->choices = before;
        if (put_payload(recipe, records, index_width))
            break;
    }
    size_t size = end_byte(out) - start;
    const uint32_t ending = choose(&recipe->choices, 32);
    if (ending < 16) {
        put_bits(out, 0xFE, 8);
        size++;
    } else if (ending == 31) {
        /* The last row loses bits that it needs, and the record's size agrees. */
        size -= 1 + choose(&recipe->choices, size < 16 ? (uint32_t)size : 16);
        out->bits = 8 * (start + size);
        recipe->damaged = true;
    }
    patch(out, start - size_width, size, size_width);
    return size;
}

/* §5. False if a size field is too narrow. */
static bool put_file(struct recipe *recipe, uint32_t least_size_width)
{
    struct choices *choices = &recipe->choices;
    const uint32_t size_width = choose_width(choices, least_size_width);
    const uint32_t tile_type = one_in(choices, 8) ? choose(choices, 16) : 0;
    const uint32_t pictures = 1U + one_in(choices, 8);
    const uint32_t columns = 1 + tile_type % 2 + tile_type / 4 % 2;
    const uint32_t records = pictures * columns * (1 + tile_type / 2 % 2 + tile_type / 8);
    recipe->overshoots = one_in(choices, 4);

    put_bits(recipe->out, 'R' | 'L' << 8 | 'E' << 16 | pictures << 24, 32);
    put_bits(recipe->out, (size_width - 1) | tile_type << 2, 8);
    const uint32_t dpi_code = choose(choices, 8);
    if (!recipe->is_2007)
        put_bits(recipe->out, dpi_code, 8);
    for (uint32_t record = 0; record < records; record++) {
        if (put_record(recipe, records, size_width) >= (uint64_t)1 << (8 * size_width))
            return false;
    }
    return true;
}

static void save(const char *folder, const uint8_t *bytes, size_t size)
{
    char path[4096];
    const unsigned long hash = (unsigned long)choices_from_hash(bytes, size).state;
    REQUIRE(snprintf(path, sizeof path, "%s/%lx-%zu.bin", folder, hash, size) < (int)sizeof path);
    FILE *file = fopen(path, "wb");
    REQUIRE(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void check_findings(const struct recipe *recipe, const rlg_context *context)
{
    bool failed = false;
    bool stopped = false;
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        const rlg_code code = finding->code;
        failed = failed || finding->severity == RLG_SEVERITY_ERROR;
        stopped = stopped || finding->severity == RLG_SEVERITY_STOP;
        REQUIRE(recipe->damaged || finding->severity == RLG_SEVERITY_STOP ||
                code == RLG_PATCH_SIZE_MISMATCH || code == RLG_PALETTE_INDEX_OUT_OF_RANGE ||
                (code == RLG_RUN_CLIPPED && recipe->overshoots));
    }
    REQUIRE(!recipe->damaged || failed || stopped);
}

static void check_input(const uint8_t *data, size_t size)
{
    static uint8_t bytes[CAPACITY];
    struct writer out = {bytes, 0};
    struct recipe recipe;
    struct choices choices = choices_from_bytes(data, size);
    const uint32_t pixels = one_in(&choices, 32) ? MANY_PIXELS : FEW_PIXELS;
    const bool is_2007 = one_in(&choices, 4);
    uint32_t size_width = 1;
    do {
        out.bits = 0;
        recipe =
            (struct recipe){.choices = choices, .out = &out, .pixels = pixels, .is_2007 = is_2007};
    } while (!put_file(&recipe, size_width++));

    const char *folder = getenv("RLG_FUZZ_SAVE");
    if (folder != NULL && !is_2007)
        save(folder, bytes, out.bits / 8);
    const rlg_format format = is_2007 ? RLG_FORMAT_RLE_DIB_2007 : RLG_FORMAT_RLE_DIB;
    check_findings(&recipe, check_file(bytes, out.bits / 8, RLG_FORMAT_BIT(format)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_in_turn(data, size, check_input);
    return 0;
}
