/* What the writers do at sizes that are slow to reach. Their sinks only count the bytes. */
#include "containers/avi/write.h"
#include "core/limits.h"
#include "formats/rle_dib/write_file.h"
#include "formats/tbmp/compress.h"
#include "support/check.h"

static void padding_is_added_to_just_those_films_that_are_too_short(void **state)
{
    (void)state;
    const uint64_t least = rlg_size_for_frames(1 << 24, 9);
    const uint64_t index_size = 8 + 9 * 16;
    for (uint64_t length = least - 1; length <= least; length++) {
        struct avi_writer writer = {
            .width = 4096, .height = 4096, .rate = 1, .scale = 1, .frames = 9};
        struct sink sink = sink_of(NULL, 0);
        sink_reserve(&sink, length - index_size);
        rlg_avi_end_file(&writer, &sink);
        assert_int_equal(sink_length(&sink), length < least ? length + 8 + 2 : length);
    }
    /* No size would get a longer film past that limit. */
    assert_true(rlg_size_for_frames(UINT64_C(1) << 32, 1) > 0);
    assert_int_equal(rlg_size_for_frames((UINT64_C(1) << 32) + 1, 1), 0);
}

/* The bytes that ending a file of one payload adds to it. */
static uint64_t size_field_width(uint32_t payload_size, bool is_2007)
{
    static struct file_writer writer;
    writer.records = 1;
    writer.is_2007 = is_2007;
    writer.payload_sizes[0] = payload_size;
    struct sink sink = sink_of(NULL, 0);
    rlg_rle_dib_end_file(&writer, &sink, 0, 0);
    return sink_length(&sink);
}

static void size_fields_of_an_rle_dib_are_as_narrow_as_they_can_be(void **state)
{
    (void)state;
    for (uint32_t width = 1; width < 4; width++) {
        assert_int_equal(size_field_width((1U << 8 * width) - 1, false), width);
        assert_int_equal(size_field_width(1U << 8 * width, false), width + 1);
    }
    /* Only its bytes tell whether a file of 2007 needs wider ones. */
    assert_int_equal(size_field_width(9, true), 4);
}

static void compressing_a_tbmp_stops_soon_after_the_limit(void **state)
{
    (void)state;
    static struct tbmp_match_table table;
    static uint8_t noise[1 << 16];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = (uint8_t)random_below(&seed, 256);
    struct sink sink = {.limit = 1};
    rlg_tbmp_compress(&sink, &table, noise, sizeof noise / 2);
    assert_in_range(sink_length(&sink), 2, sizeof noise / 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(padding_is_added_to_just_those_films_that_are_too_short),
        TEST(size_fields_of_an_rle_dib_are_as_narrow_as_they_can_be),
        TEST(compressing_a_tbmp_stops_soon_after_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
