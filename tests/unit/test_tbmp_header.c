/* tBMP: recognition, the header, and the bitmaps that are not compressed. */
#include "support/check.h"
#include "tbmp/writer.h"

static struct bytes file;

static void begin(uint32_t width, uint32_t height, uint32_t row_bytes, uint32_t format)
{
    free_bytes(&file);
    file = tbmp_header(width, height, row_bytes, format);
}

/* A whole image of zeros, not compressed. */
static const struct outcome *check_blank(uint32_t width, uint32_t height, uint32_t row_bytes,
                                         uint32_t format)
{
    begin(width, height, row_bytes, format);
    put_repeated(&file, 0, (size_t)height * row_bytes);
    return check(&file);
}

static void begin_packed(void)
{
    begin(4, 1, 4, TBMP_PACKED);
    PUT(&file, 0x02, 1, 2, 3, 4, 0);
}

static void accept_only_tbmp(void)
{
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
}

static void plain_rows_lose_their_padding_and_the_table_is_blue_first(void **state)
{
    (void)state;
    begin(1, 2, 4, TBMP_PLAIN);
    PUT(&file, 1, 0, 0, 0, 255, 0, 0, 0);
    assert_prefixes_refused(&file);
    const struct outcome *outcome = check(&file);
    assert_no_findings();
    assert_int_equal(outcome->report->format, RLG_FORMAT_TBMP);
    assert_int_equal(outcome->images[0].flags, RLG_IMAGE_INDEXED);
    assert_pixels("\x01\xFE\x07\xFF\xFF\x00\xF9\xFF", 8);
    keep_in_corpus("valid/tbmp-plain.tbmp", &file);
}

static void rows_of_24_bits_are_blue_first_and_have_no_table(void **state)
{
    (void)state;
    begin(2, 2, 8, TBMP_24_BIT);
    PUT(&file, 3, 2, 1, 6, 5, 4, 0, 0, 7, 7, 7, 1, 1, 2, 0, 0);
    assert_prefixes_refused(&file);
    assert_int_equal(check(&file)->images[0].flags, 0);
    assert_no_findings();
    assert_pixels("\1\2\3\xFF\4\5\6\xFF\7\7\7\xFF\2\1\1\xFF", 16);
    keep_in_corpus("valid/tbmp-24-bit.tbmp", &file);

    file.data[23] = 1;
    check(&file);
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, 22)->length, 2);
}

static void an_image_of_24_bits_is_recognised_only_if_all_its_sizes_fit(void **state)
{
    (void)state;
    check_blank(1, 16383, 4, TBMP_24_BIT);
    assert_no_findings();
    check_blank(2, 1, 6, TBMP_24_BIT);
    assert_no_findings();
    PUT(&file, 0);
    check(&file);
    assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
    file.size -= 2;
    check(&file);
    assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
    file.size++;
    file.data[6] = 1;
    check(&file);
    assert_only_finding(RLG_UNKNOWN_FORMAT, 0);

    static const uint32_t sizes[][3] = {{0, 1, 2}, {1, 0, 4},     {1, 1, 3},
                                        {1, 1, 2}, {1, 1, 16384}, {1, 16384, 4}};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        check_blank(sizes[i][0], sizes[i][1], sizes[i][2], TBMP_24_BIT);
        assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
    }
}

static void a_wrong_table_header_is_found_only_when_tbmp_is_asked_for(void **state)
{
    (void)state;
    for (size_t at = 8; at < 12; at++) {
        begin_packed();
        file.data[at]--;
        reset_context(NULL);
        check(&file);
        assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
        accept_only_tbmp();
        check(&file);
        assert_only_finding(RLG_PALETTE_HEADER_INVALID, 8);
        file.size = 12;
        check(&file);
        assert_only_finding(RLG_PALETTE_HEADER_INVALID, 8);
    }
}

static void only_four_format_words_are_supported_and_that_is_tested_first(void **state)
{
    (void)state;
    accept_only_tbmp();
    begin(65535, 1, 1, TBMP_24_BIT);
    for (uint32_t word = 0; word <= UINT16_MAX; word++) {
        set_be(&file, 6, 2, word);
        const bool supported = word == 0x000A || word == 0x040A || word == 0x0402 || word == 4;
        assert_int_equal(rlg_validate(test_context(), file.data, file.size),
                         supported ? RLG_INVALID : RLG_UNSUPPORTED);
    }
    reset_context(NULL);
    check_blank(1, 1, 4, 0x0002);
    assert_only_finding(RLG_UNSUPPORTED_VARIANT, 6);
    keep_in_corpus("invalid/unsupported-variant.tbmp.tbmp", &file);
}

static void a_clear_table_flag_is_a_warning(void **state)
{
    (void)state;
    begin_packed();
    set_be(&file, 6, 2, 0x0402);
    assert_int_equal(check(&file)->rgba.data[12], 4);
    assert_only_finding(RLG_PALETTE_FLAG_CLEAR, 6);
    keep_in_corpus("invalid/palette-flag-clear.tbmp", &file);
}

static void a_cut_is_reported_at_the_header_the_table_or_the_buffer_size(void **state)
{
    (void)state;
    accept_only_tbmp();
    begin_packed();
    for (file.size = 0; file.size < TBMP_AT_STREAM; file.size++) {
        check(&file);
        assert_only_finding(RLG_HEADER_TRUNCATED, file.size < 8 ? 0 : file.size < 780 ? 8 : 780);
    }
    check(&file);
    assert_only_finding(RLG_BITMAP_TRUNCATED, TBMP_AT_STREAM);
    file.size = 20;
    keep_in_corpus("invalid/header-truncated.tbmp.tbmp", &file);
}

static void no_size_is_above_16383(void **state)
{
    (void)state;
    check_blank(1, 16383, 4, TBMP_PLAIN);
    assert_no_findings();
    check_blank(16380, 1, 16380, TBMP_PLAIN);
    assert_no_findings();
    for (size_t at = 0; at < 6; at += 2) {
        begin_packed();
        set_be(&file, at, 2, 16383);
        check(&file);
        assert_null(find_finding(RLG_DIMENSION_TOO_LARGE));
        set_be(&file, at, 2, 16384);
        check(&file);
        assert_only_finding(RLG_DIMENSION_TOO_LARGE, at);
    }
    keep_in_corpus("invalid/dimension-too-large.tbmp", &file);
}

static void a_row_is_even_and_holds_the_width(void **state)
{
    (void)state;
    check_blank(3, 1, 3, TBMP_PLAIN);
    assert_only_finding(RLG_ROW_BYTES_INVALID, 4);
    check_blank(1, 1, 7, TBMP_PLAIN);
    assert_int_equal(assert_only_finding(RLG_ROW_BYTES_INVALID, 4)->expected, 8);
    check_blank(5, 1, 4, TBMP_PLAIN);
    assert_int_equal(assert_only_finding(RLG_ROW_BYTES_INVALID, 4)->expected, 6);
    keep_in_corpus("invalid/row-bytes-invalid.tbmp", &file);
    accept_only_tbmp();
    check_blank(3, 1, 8, TBMP_24_BIT);
    assert_only_finding(RLG_ROW_BYTES_INVALID, 4);
}

static void a_row_of_8_bits_is_usually_the_width_rounded_up_to_4(void **state)
{
    (void)state;
    check_blank(2, 1, 2, TBMP_PLAIN);
    assert_only_finding(RLG_ROW_BYTES_UNUSUAL, 4);
    check_blank(4, 1, 8, TBMP_PLAIN);
    assert_only_finding(RLG_ROW_BYTES_UNUSUAL, 4);
    keep_in_corpus("invalid/row-bytes-unusual.tbmp", &file);
}

static void an_image_without_pixels_is_a_warning(void **state)
{
    (void)state;
    check_blank(0, 16383, 0, TBMP_PLAIN);
    assert_only_finding(RLG_EMPTY_IMAGE, 0);
    begin(4, 0, 4, TBMP_PACKED);
    PUT(&file, 0);
    check(&file);
    assert_only_finding(RLG_EMPTY_IMAGE, 0);
    keep_in_corpus("invalid/empty-image.tbmp.tbmp", &file);

    /* Its padding is still walked. */
    begin(0, 1, 4, TBMP_PACKED);
    PUT(&file, 0);
    check(&file);
    assert_finding(RLG_OUTPUT_SHORT, TBMP_AT_STREAM);
}

static void a_buffer_size_below_the_bitmap_is_a_note(void **state)
{
    (void)state;
    begin_packed();
    set_be(&file, TBMP_AT_BUFFER_SIZE, 4, 4);
    check(&file);
    assert_no_findings();
    set_be(&file, TBMP_AT_BUFFER_SIZE, 4, 3);
    check(&file);
    assert_only_finding(RLG_BUFFER_SIZE_TOO_SMALL, TBMP_AT_BUFFER_SIZE);
    keep_in_corpus("invalid/buffer-size-too-small.tbmp", &file);
}

static void plain_padding_must_be_zero(void **state)
{
    (void)state;
    begin(1, 2, 4, TBMP_PLAIN);
    PUT(&file, 1, 0, 0, 0, 2, 0, 0, 9);
    check(&file);
    const rlg_finding *finding = assert_only_finding(RLG_UNUSED_BYTES, 785);
    assert_int_equal(finding->length, 3);
    assert_int_equal(finding->row, 1);
    keep_in_corpus("invalid/unused-bytes.tbmp.tbmp", &file);
}

static void a_cut_row_is_reported_at_its_start_and_left_as_zeros(void **state)
{
    (void)state;
    begin(1, 2, 4, TBMP_PLAIN);
    PUT(&file, 1, 0, 0, 0, 2, 0, 0, 0);
    for (file.size = 784; file.size < 788; file.size++) {
        check(&file);
        assert_only_finding(RLG_BITMAP_TRUNCATED, 784);
        assert_pixels("\x01\xFE\x07\xFF\0\0\0\0", 8);
    }
    PUT(&file, 0);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_ZERO_PADDING, 788)->row, RLG_NONE);
    PUT(&file, 1);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, 788)->row, RLG_NONE);
}

static void the_limits_count_padding_too(void **state)
{
    (void)state;
    set_option(RLG_MAX_PIXELS, 8);
    assert_int_equal(check_blank(1, 2, 4, TBMP_PLAIN)->report->work, 788);
    assert_no_findings();
    set_option(RLG_MAX_PIXELS, 7);
    check(&file);
    assert_only_finding(RLG_LIMIT_PIXELS, 0);
    set_option(RLG_MAX_WORK, 787);
    check(&file);
    assert_only_finding(RLG_LIMIT_WORK, 0);
}

static void a_24_bit_image_of_one_pixel_is_recognised(void **state)
{
    (void)state;
    struct bytes pixel = tbmp_header(1, 1, 4, TBMP_24_BIT);
    PUT(&pixel, 1, 2, 3, 0);
    check(&pixel);
    assert_no_findings();
    assert_pixels("\3\2\1\xFF", 4);
    free_bytes(&pixel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(plain_rows_lose_their_padding_and_the_table_is_blue_first),
        TEST(rows_of_24_bits_are_blue_first_and_have_no_table),
        TEST(an_image_of_24_bits_is_recognised_only_if_all_its_sizes_fit),
        TEST(a_wrong_table_header_is_found_only_when_tbmp_is_asked_for),
        TEST(only_four_format_words_are_supported_and_that_is_tested_first),
        TEST(a_clear_table_flag_is_a_warning),
        TEST(a_cut_is_reported_at_the_header_the_table_or_the_buffer_size),
        TEST(no_size_is_above_16383),
        TEST(a_row_is_even_and_holds_the_width),
        TEST(a_row_of_8_bits_is_usually_the_width_rounded_up_to_4),
        TEST(an_image_without_pixels_is_a_warning),
        TEST(a_buffer_size_below_the_bitmap_is_a_note),
        TEST(plain_padding_must_be_zero),
        TEST(a_cut_row_is_reported_at_its_start_and_left_as_zeros),
        TEST(the_limits_count_padding_too),
        TEST(a_24_bit_image_of_one_pixel_is_recognised),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
