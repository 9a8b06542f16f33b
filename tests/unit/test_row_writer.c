/* The row writer, and the fast loop of Microsoft RLE that paints through it. */
#include <string.h>

#include "formats/microsoft/fast.h"
#include "microsoft/writer.h"
#include "pixels/row_writer.h"
#include "support/check.h"

static void writes_follow_each_other_and_skipped_bytes_stay(void **state)
{
    (void)state;
    uint8_t bytes[] = "..........";
    struct row_writer row = row_writer_of(bytes + 1, 8);
    row_fill(&row, 'a', 2);
    row_skip(&row, 1);
    row_copy(&row, (const uint8_t *)"xyz", 3);
    assert_int_equal(row_room(&row), 2);
    row_seek(&row, 1);
    row_fill(&row, 'b', 1);
    assert_string_equal((const char *)bytes, ".ab.xyz...");
}

static void every_write_is_clipped_to_the_row(void **state)
{
    (void)state;
    static const size_t sizes[] = {0, 1, 2, 3, 4, 5, SIZE_MAX};
    for (size_t start = 0; start < COUNT_OF(sizes); start++) {
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            const size_t from = min_size(sizes[start], 4);
            const size_t fit = min_size(sizes[i], 4 - from);
            uint8_t expected[] = "......";
            memset(expected + 1 + from, 'a', fit);

            uint8_t filled[] = "......";
            struct row_writer row = row_writer_of(filled + 1, 4);
            row_seek(&row, sizes[start]);
            row_fill(&row, 'a', sizes[i]);
            assert_memory_equal(filled, expected, sizeof expected);
            assert_int_equal(row_room(&row), 4 - from - fit);

            uint8_t copied[] = "......";
            row = row_writer_of(copied + 1, 4);
            row_skip(&row, sizes[start]);
            row_copy(&row, (const uint8_t *)"aaaaa", min_size(sizes[i], 5));
            assert_memory_equal(copied, expected, sizeof expected);
        }
    }
}

static void only_whole_pixels_are_handed_over(void **state)
{
    (void)state;
    uint8_t bytes[15];
    struct row_writer row = row_writer_of(bytes, sizeof bytes);
    assert_int_equal(row_take(&row, 1, 4).count, 1);
    const struct row_part part = row_take(&row, SIZE_MAX, 4);
    assert_ptr_equal(part.bytes, bytes + 4);
    assert_int_equal(part.count, 2);
    assert_null(row_take(&row, 1, 4).bytes);
    assert_int_equal(row_room(&row), 3);
}

static void a_writer_without_a_row_paints_nothing(void **state)
{
    (void)state;
    struct row_writer none = {0};
    row_fill(&none, 1, SIZE_MAX);
    row_seek(&none, 1);
    row_skip(&none, 1);
    row_copy(&none, (const uint8_t *)"a", 1);
    assert_int_equal(row_take(&none, 1, 4).count, 0);
    assert_int_equal(none.at, 0);
}

static void a_surface_gives_its_rows_and_no_other(void **state)
{
    (void)state;
    uint8_t bytes[] = "..........";
    const struct surface bottom_up = {bytes + 5, -5, 1, 2, RLG_RGBA8};
    for (size_t y = 0; y < 3; y++) {
        struct row_writer row = surface_row_writer(&bottom_up, y);
        row_fill(&row, (uint8_t)('0' + y), SIZE_MAX);
    }
    assert_string_equal((const char *)bytes, "1111.0000.");
}

static void the_fast_loop_takes_a_whole_row_of_microsoft_runs(void **state)
{
    (void)state;
    const size_t width = 64;
    for (uint32_t bits = 4; bits <= 8; bits += 4) {
        struct bytes tokens = {0};
        for (size_t x = 0; x < width; x += 8) {
            put_absolute(&tokens, bits, 4, (const uint8_t[]){1, 2, 3, 4});
            PUT(&tokens, 4, 1);
        }
        put_repeated(&tokens, 0, TOKEN_HEAD_SIZE + OVERSHOOT);
        struct rle_decoder decoder = {.data = reader_of(tokens.data, tokens.size),
                                      .bits = bits,
                                      .width = width,
                                      .height = 2,
                                      .palette_entries = 16};
        struct rle_painter none = {0};
        decode_runs_fast(&decoder, &none);
        assert_int_equal(decoder.x, width);
        free_bytes(&tokens);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(writes_follow_each_other_and_skipped_bytes_stay),
        TEST(every_write_is_clipped_to_the_row),
        TEST(only_whole_pixels_are_handed_over),
        TEST(a_writer_without_a_row_paints_nothing),
        TEST(a_surface_gives_its_rows_and_no_other),
        TEST(the_fast_loop_takes_a_whole_row_of_microsoft_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
