/* tBMP: from the bitmap's bytes to pixels, without reading or writing one more. */
#include <string.h>

#include "formats/tbmp/paint.h"
#include "support/check.h"
#include "tbmp/writer.h"

static void a_piece_of_a_row_paints_only_its_own_pixels(void **state)
{
    (void)state;
    static const struct palette palette;
    uint8_t pixels[] = "........";
    const struct surface out = {pixels, 8, 8, 1, RLG_INDEX8};
    struct tbmp_painter painter;
    rlg_tbmp_start_painting(&painter, &out, 8, &palette);
    rlg_tbmp_paint(&painter, (const uint8_t *)"abcdefgh", 2);
    assert_string_equal((const char *)pixels, "ab......");
}

/* The input's last byte is a pixel, so a sanitizer sees any load that passes the row. */
static void rows_of_any_width_may_end_the_input(void **state)
{
    (void)state;
    for (uint32_t width = 4; width <= 48; width += 4) {
        struct bytes file = tbmp_header(width, 1, width, TBMP_PLAIN);
        put_repeated(&file, 9, width);
        const struct bytes bitmap = {file.data + file.size - width, width, 0};
        struct bytes rgba = tbmp_pixels(&bitmap, width, 1, width);
        check(&file);
        assert_pixels(rgba.data, rgba.size);
        free_bytes(&rgba);
        free_bytes(&file);
    }
}

static void count_rows(void *rows, uint64_t offset, unsigned bit, const char *text)
{
    (void)offset;
    (void)bit;
    *(size_t *)rows += strncmp(text, "row ", 4) == 0;
}

static void rows_of_no_bytes_are_not_walked(void **state)
{
    (void)state;
    for (uint32_t row_bytes = 0; row_bytes <= 4; row_bytes += 4) {
        struct bytes file = tbmp_header(row_bytes, 3, row_bytes, TBMP_PLAIN);
        put_repeated(&file, 0, (size_t)3 * row_bytes);
        size_t rows = 0;
        assert_int_equal(rlg_set_trace(test_context(), count_rows, &rows), RLG_OK);
        assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_VALID);
        assert_int_equal(rows, row_bytes > 0 ? 3 : 0);
        free_bytes(&file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_piece_of_a_row_paints_only_its_own_pixels),
        TEST(rows_of_any_width_may_end_the_input),
        TEST(rows_of_no_bytes_are_not_walked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
