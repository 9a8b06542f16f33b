/* What a clean tBMP looks like. */
#include <string.h>

#include "support/cleaning.h"
#include "tbmp/writer.h"

enum {
    AT_ROW_BYTES = 4,
    AT_TABLE = 12,
};

static struct bytes one_pixel(void)
{
    struct bytes file = tbmp_header(1, 1, 8, TBMP_PLAIN);
    PUT(&file, 5, 'p', 'a', 'd', 'd', 'i', 'n', 'g');
    return file;
}

static void padding_and_unused_colours_go(void **state)
{
    (void)state;
    const struct bytes *file = cleaned(one_pixel());
    assert_no_findings();
    assert_int_equal(file->size, TBMP_AT_BUFFER_SIZE + 4);
    ASSERT_ENDS_WITH(file, 5, 0, 0, 0);
    for (size_t i = 0; i < 256; i++)
        assert_int_equal(field_of(file, AT_TABLE + 3 * i, 3) != 0, i == 5);
    assert_int_equal(last_losses(), RLG_LOSS_HIDDEN_BYTES | RLG_LOSS_PALETTE);
    assert_int_equal(field_of(cleaned_with_palette(one_pixel()), AT_TABLE, 3), 0xFF00);
}

/* A row of four pixels, with a palette that is all of one colour. */
static struct bytes flat_row(uint8_t colour, const char *indices)
{
    struct bytes file = tbmp_header(4, 1, 4, TBMP_PLAIN);
    memset(file.data + AT_TABLE, colour, 3 * 256);
    put_data(&file, indices, 4);
    return file;
}

static void indices_of_one_colour_merge(void **state)
{
    (void)state;
    for (size_t is_white = 0; is_white < 2; is_white++) {
        const uint8_t colour = is_white ? 255 : 0;
        assert_clean_alike(flat_row(colour, "\0\0\0\0"), flat_row(colour, "PK\3\0"));
        assert_int_equal(last_losses(), RLG_LOSS_PALETTE);
    }
}

static void an_empty_picture_of_24_bits_is_cleaned_if_its_format_is_named(void **state)
{
    (void)state;
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    assert_int_equal(cleaned(tbmp_header(0, 2, 0, TBMP_24_BIT))->size, 8);
}

static void pixels_of_24_bits_stay_so(void **state)
{
    (void)state;
    struct bytes input = tbmp_header(1, 2, 4, TBMP_24_BIT);
    PUT(&input, 1, 2, 3, 'x', 4, 5, 6, 'y');
    ASSERT_ENDS_WITH(cleaned(input), 0, 1, 0, 2, 0, 4, 0, 4, 1, 2, 3, 0, 4, 5, 6, 0);
    assert_no_findings();
}

static void the_widest_rows_are_only_made_even(void **state)
{
    (void)state;
    struct bytes input = tbmp_header(16381, 1, 16382, TBMP_PLAIN);
    put_repeated(&input, 1, 16382);
    assert_int_equal(field_of(cleaned(input), AT_ROW_BYTES, 2), 0xFE3F);
}

static void streams_of_every_instruction_are_compressed_again(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 40; seed++) {
        const uint32_t width = 4 + 12 * seed;
        struct tbmp_model model = {.seed = seed};
        fill_tbmp_model(&model, (size_t)width * 6);
        const struct bytes *file = cleaned(packed_tbmp(width, 6, width, &model.instructions));
        assert_no_findings();
        assert_int_equal(file->data[6], TBMP_PACKED >> 8);
        free_tbmp_model(&model);
    }
}

static void a_flat_picture_takes_few_bytes(void **state)
{
    (void)state;
    struct bytes instructions = {0};
    for (size_t i = 0; i < 1000; i++)
        PUT(&instructions, 2, 7, 7, 7, 7);
    assert_in_range(cleaned(packed_tbmp(100, 40, 100, &instructions))->size, TBMP_AT_STREAM,
                    TBMP_AT_STREAM + 50);
    free_bytes(&instructions);
}

static void noise_grows_by_a_sixth_at_most(void **state)
{
    (void)state;
    struct bytes instructions = {0};
    uint64_t seed = 1;
    for (size_t i = 0; i < 5000; i++)
        put_le(&instructions, 1, i % 5 == 0 ? 2 : random_below(&seed, 256));
    assert_in_range(cleaned(packed_tbmp(100, 40, 100, &instructions))->size, 4000,
                    TBMP_AT_STREAM + 4000 * 7 / 6);
    free_bytes(&instructions);
}

static void a_gradient_fills_whole_groups(void **state)
{
    (void)state;
    struct bytes instructions = {0};
    uint64_t seed = 1;
    uint8_t value = 0;
    for (size_t i = 0; i < 5000; i++) {
        value = (uint8_t)(value + random_below(&seed, 4));
        put_le(&instructions, 1, i % 5 == 0 ? 2 : value);
    }
    assert_in_range(cleaned(packed_tbmp(100, 40, 100, &instructions))->size, 2000,
                    TBMP_AT_STREAM + 4000 * 7 / 6);
    free_bytes(&instructions);
}

/* Cleans a compressed image of this one row, whose size is a multiple of 4. */
static const struct bytes *cleaned_row(const uint8_t *row, uint32_t size)
{
    struct bytes instructions = {0};
    for (size_t x = 0; x < size; x += 4)
        PUT(&instructions, 2, row[x], row[x + 1], row[x + 2], row[x + 3]);
    const struct bytes *file = cleaned(packed_tbmp(size, 1, size, &instructions));
    assert_no_findings();
    free_bytes(&instructions);
    return file;
}

static void short_rows_take_exactly_these_instructions(void **state)
{
    (void)state;
    static const struct {
        uint32_t size;
        uint8_t row[12];
        uint32_t stream_size;
        uint8_t stream[11];
    } cases[] = {
        /* The shortest repeats, of one word and of two. */
        {12, {1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2}, 6, {2, 1, 2, 1, 2, 0x44}},
        {12, {1, 2, 3, 4, 1, 2, 3, 4, 1, 2, 3, 4}, 6, {2, 1, 2, 3, 4, 0x82}},
        /* Three bytes are copied, even at the end. Two are not. */
        {8, {0, 99, 200, 50, 99, 200, 50, 9}, 9, {2, 0, 99, 200, 50, 0xC1, 0xA4, 3, 9}},
        {8, {0, 99, 200, 50, 0, 99, 70, 9}, 11, {3, 0, 99, 200, 50, 0, 99, 0xC1, 0x50, 70, 9}},
        /* A step is at most 15 either way. */
        {8, {9, 9, 50, 50, 65, 35, 81, 19}, 11, {2, 9, 9, 50, 50, 0xC2, 0xB0, 0xFF, 0x50, 81, 19}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct bytes *file = cleaned_row(cases[i].row, cases[i].size);
        assert_int_equal(file->size, TBMP_AT_STREAM + cases[i].stream_size + 2);
        assert_memory_equal(file->data + TBMP_AT_STREAM, cases[i].stream, cases[i].stream_size);
    }
}

static void a_repeat_takes_two_words_at_a_time_from_32_words_on(void **state)
{
    (void)state;
    uint8_t row[4 + 64] = {0};
    ASSERT_ENDS_WITH(cleaned_row(row, sizeof row), 2, 0, 0, 0, 0, 0x80 + 16, 0, 0);
    row[sizeof row - 1] = 1;
    ASSERT_ENDS_WITH(cleaned_row(row, sizeof row), 2, 0, 0, 0, 0, 0x40 + 31, 0xC1, 0x21, 0, 0);
}

/* The last 14 bytes start with 1 to `count`, which also lie `distance` before them. */
static const struct bytes *cleaned_echo(size_t count, size_t distance)
{
    uint8_t row[1100] = {0};
    uint8_t *echo = row + sizeof row - 14;
    uint8_t *source = echo - distance;
    source[-1] = 0xFF;
    echo[13] = 0xEE;
    for (size_t i = 0; i < count; i++)
        source[i] = echo[i] = (uint8_t)(1 + i);
    return cleaned_row(row, sizeof row);
}

static void a_copy_is_long_from_14_bytes_on_and_reaches_back_1023(void **state)
{
    (void)state;
    ASSERT_ENDS_WITH(cleaned_echo(13, 1023), 0xF8 + 3, 0xFF, 0xEE, 0, 0);
    ASSERT_ENDS_WITH(cleaned_echo(14, 1023), 0xFC, 4 * (14 - 3) + 3, 0xFF, 0, 0);
    ASSERT_ENDS_WITH(cleaned_echo(14, 1024), 0xA0, 0x22, 0xA0, 0x22, 0, 0);
}

static void a_copy_takes_up_to_66_bytes(void **state)
{
    (void)state;
    uint8_t row[70 + 66];
    for (size_t x = 0; x < sizeof row; x++)
        row[x] = (uint8_t)(x % 70 * 37);
    ASSERT_ENDS_WITH(cleaned_row(row, sizeof row), 0xFC, 4 * (66 - 3), 70, 0, 0);
}

static void the_buffer_is_300_bytes_larger_than_the_bitmap_as_in_the_game(void **state)
{
    (void)state;
    const uint8_t row[12] = {0};
    const uint8_t size[4] = {0, 0, 312 / 256, 312 % 256};
    assert_memory_equal(cleaned_row(row, sizeof row)->data + TBMP_AT_BUFFER_SIZE, size, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(padding_and_unused_colours_go),
        TEST(indices_of_one_colour_merge),
        TEST(an_empty_picture_of_24_bits_is_cleaned_if_its_format_is_named),
        TEST(pixels_of_24_bits_stay_so),
        TEST(the_widest_rows_are_only_made_even),
        TEST(streams_of_every_instruction_are_compressed_again),
        TEST(a_flat_picture_takes_few_bytes),
        TEST(noise_grows_by_a_sixth_at_most),
        TEST(a_gradient_fills_whole_groups),
        TEST(short_rows_take_exactly_these_instructions),
        TEST(a_repeat_takes_two_words_at_a_time_from_32_words_on),
        TEST(a_copy_is_long_from_14_bytes_on_and_reaches_back_1023),
        TEST(a_copy_takes_up_to_66_bytes),
        TEST(the_buffer_is_300_bytes_larger_than_the_bitmap_as_in_the_game),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
