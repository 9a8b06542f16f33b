/* The file header, the records and the grid of tiles: §5 to §8. */
#include "rle_dib/encoder.h"
#include "support/rle_dib_check.h"

static struct bytes cut(struct bytes bytes, size_t size)
{
    bytes.size = size;
    return bytes;
}

static void short_header_is_reported_at_byte_0(void **state)
{
    (void)state;
    for (size_t size = 3; size < 6; size++) {
        check_file(cut(flat_file(1, 1), size));
        assert_values(assert_only_finding(RLG_HEADER_TRUNCATED, 0), 6, size);
        assert_verdict(RLG_INVALID);
    }
    keep_in_corpus("invalid/header-truncated.rle-dib.bin", last_file());
}

static void image_count_zero_is_reported_at_byte_3(void **state)
{
    (void)state;
    check_file(rle_dib_header(0x80, 1, 15, 0));
    assert_only_finding(RLG_IMAGE_COUNT_ZERO, 3);
    check_file(rle_dib_header(0, 1, 0, 0));
    assert_values(assert_only_finding(RLG_IMAGE_COUNT_ZERO, 3), 1, 0);
    assert_verdict(RLG_INVALID);
    keep_in_corpus("invalid/image-count-zero.bin", last_file());
}

static void each_reserved_bit_is_a_note_at_its_byte(void **state)
{
    (void)state;
    static const uint8_t bits[][2] = {
        {3, 7}, {4, 6}, {4, 7}, {5, 3}, {5, 4}, {5, 5}, {5, 6}, {5, 7}, {SINGLE_PAYLOAD + 2, 1}};
    set_option(RLG_STRICT, 1);
    for (size_t i = 0; i < sizeof bits / sizeof bits[0]; i++) {
        struct bytes file = flat_file(1, 1);
        file.data[bits[i][0]] |= (uint8_t)(1 << bits[i][1]);
        assert_int_equal(check_file(file)->images[0].dpi, 96);
        assert_values(assert_only_finding(RLG_RESERVED_BITS_SET, bits[i][0]), 0, 1U << bits[i][1]);
        assert_verdict(RLG_VALID);
        ASSERT_PIXELS(GREY(8));
    }
    keep_in_corpus("invalid/reserved-bits-set.rle-dib.bin", last_file());
}

static void each_dpi_code_gives_its_design_dpi(void **state)
{
    (void)state;
    static const uint32_t dpi[] = {96, 120, 144, 168, 192, 216, 240, 0};
    for (uint32_t code = 0; code < 8; code++) {
        struct bytes file = rle_dib_header(1, 1, 0, code);
        rle_dib_record(&file, sub_flat_payload(1, 1, 0));
        assert_int_equal(check_file(file)->images[0].dpi, dpi[code]);
        assert_no_findings();
    }
}

static void each_size_width_is_read_whole(void **state)
{
    (void)state;
    for (uint32_t width = 1; width <= 4; width++) {
        struct bytes file = rle_dib_header(1, width, 0, 0);
        rle_dib_record(&file, sub_flat_payload(1, 1, 0));
        assert_int_equal(check(&file)->images[0].offset, 6 + width);
        assert_no_findings();

        const uint64_t size = file.size - 6 - width;
        file.data[6 + width - 1] |= 0x80;
        check_file(file);
        assert_values(assert_only_finding(RLG_RECORD_PAYLOAD_TRUNCATED, 6 + width),
                      size + (UINT64_C(0x80) << (8 * (width - 1))), size);
    }
}

static void cut_size_field_is_reported_at_the_field(void **state)
{
    (void)state;
    for (size_t present = 0; present < 4; present++) {
        struct bytes file = flat_file(1, 1);
        const size_t field = file.size;
        file.data[3] = 2;
        put_repeated(&file, 0, present);
        assert_int_equal(check_file(file)->report->images, 1);
        const rlg_finding *finding = assert_only_finding(RLG_RECORD_SIZE_TRUNCATED, field);
        assert_values(finding, 4, present);
        assert_int_equal(finding->image, RLG_NONE);
        assert_verdict(RLG_INVALID);
    }
    keep_in_corpus("invalid/record-size-truncated.bin", last_file());
}

static void cut_payload_is_reported_at_its_start(void **state)
{
    (void)state;
    const struct bytes file = flat_file(2, 2);
    const size_t size = file.size - SINGLE_PAYLOAD;
    assert_int_equal(check_file(cut(file, file.size - 1))->report->images, 0);
    assert_values(assert_only_finding(RLG_RECORD_PAYLOAD_TRUNCATED, SINGLE_PAYLOAD), size,
                  size - 1);
    assert_verdict(RLG_INVALID);
    keep_in_corpus("invalid/record-payload-truncated.bin", last_file());
}

static void payload_without_a_header_is_reported_and_the_next_is_walked(void **state)
{
    (void)state;
    for (size_t size = 0; size < 4; size++) {
        struct bytes file = rle_dib_header(2, 1, 0, 0);
        rle_dib_record(&file, cut(sub_flat_payload(1, 1, 0), size));
        rle_dib_record(&file, sub_flat_payload(1, 1, 0));
        assert_int_equal(check_file(file)->images[1].index, 1);
        assert_values(assert_only_finding(RLG_PAYLOAD_TOO_SHORT, 7), 4, size);
        assert_verdict(RLG_INVALID);
        ASSERT_PIXELS(GREY(8));
    }
    keep_in_corpus("invalid/payload-too-short.bin", last_file());
}

static void byte_after_the_last_record_is_trailing_data(void **state)
{
    (void)state;
    struct bytes file = flat_file(1, 1);
    PUT(&file, 0xFE);
    check_file(file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, file.size - 1)->length, 1);
    assert_verdict(RLG_VALID);
    keep_in_corpus("invalid/trailing-data.rle-dib.bin", last_file());
}

static struct bytes file_with_trailing_zeros(size_t count)
{
    struct bytes file = flat_file(1, 1);
    put_repeated(&file, 0, count);
    return file;
}

static void zeros_after_the_last_record_are_padding_and_strictly_valid(void **state)
{
    (void)state;
    set_option(RLG_STRICT, 1);
    check_file(file_with_trailing_zeros(5));
    assert_int_equal(assert_only_finding(RLG_ZERO_PADDING, last_file()->size - 5)->length, 5);
    assert_verdict(RLG_VALID);
    keep_in_corpus("invalid/zero-padding.bin", last_file());
}

static void one_other_byte_among_trailing_zeros_makes_them_all_trailing_data(void **state)
{
    (void)state;
    for (size_t i = 1; i <= 5; i++) {
        struct bytes file = file_with_trailing_zeros(5);
        file.data[file.size - i] = 1;
        check_file(file);
        assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, file.size - 5)->length, 5);
    }
}

static void zero_padding_follows_the_policy_for_trailing_data_unless_it_has_its_own(void **state)
{
    (void)state;
    static const struct {
        rlg_policy trailing_data;
        rlg_policy zero_padding;
        rlg_verdict verdict;
    } cases[] = {
        {RLG_DENY, RLG_BY_SEVERITY, RLG_INVALID}, {RLG_DENY, RLG_ALLOW, RLG_VALID},
        {RLG_ALLOW, RLG_BY_SEVERITY, RLG_VALID},  {RLG_ALLOW, RLG_DENY, RLG_INVALID},
        {RLG_BY_SEVERITY, RLG_DENY, RLG_INVALID},
    };
    rlg_context *context = test_context();
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        assert_int_equal(rlg_set_policy(context, RLG_TRAILING_DATA, cases[i].trailing_data),
                         RLG_OK);
        assert_int_equal(rlg_set_policy(context, RLG_ZERO_PADDING, cases[i].zero_padding), RLG_OK);
        check_file(file_with_trailing_zeros(1));
        assert_int_equal(assert_only_finding(RLG_ZERO_PADDING, last_file()->size - 1)->rejects,
                         cases[i].verdict == RLG_INVALID);
        assert_verdict(cases[i].verdict);
    }
}

static void image_without_width_or_height_is_empty_and_still_counts(void **state)
{
    (void)state;
    static const uint32_t sizes[][2] = {{0, 0}, {8191, 0}, {0, 4095}};
    for (size_t i = 0; i < 3; i++) {
        struct bytes file = rle_dib_header(2, 1, 0, 0);
        rle_dib_record(&file, sub_flat_payload(sizes[i][0], sizes[i][1], 0));
        rle_dib_record(&file, sub_flat_payload(1, 1, 0));
        const rlg_report *report = check_file(file)->report;
        assert_int_equal(assert_only_finding(RLG_EMPTY_IMAGE, 7)->image, 0);
        assert_int_equal(report->images, 2);
        assert_int_equal(report->width, sizes[i][0]);
        assert_int_equal(report->height, sizes[i][1]);
        assert_int_equal(report->total_pixels, 1);
        assert_verdict(RLG_VALID);
        ASSERT_PIXELS(GREY(8));
    }
    keep_in_corpus("invalid/empty-image.rle-dib.bin", last_file());
}

static void header_flags_reach_the_caller(void **state)
{
    (void)state;
    static const uint32_t flags[][2] = {
        {SUB_8_BIT, 0},
        {0, RLG_IMAGE_5_BIT},
        {SUB_8_BIT | SUB_HINT, RLG_IMAGE_HINT},
        {SUB_8_BIT | SUB_ALPHA, RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED},
        {SUB_8_BIT | SUB_PALETTE, RLG_IMAGE_PALETTE_MODE},
        {SUB_PALETTE, RLG_IMAGE_PALETTE_MODE | RLG_IMAGE_5_BIT | RLG_IMAGE_INDEXED},
        {SUB_PALETTE | SUB_ALPHA,
         RLG_IMAGE_PALETTE_MODE | RLG_IMAGE_5_BIT | RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED},
    };
    for (size_t i = 0; i < sizeof flags / sizeof flags[0]; i++) {
        const struct outcome *outcome =
            check_file(rle_dib_single(sub_flat_payload(1, 1, flags[i][0])));
        assert_int_equal(outcome->images[0].flags, flags[i][1]);
    }
}

static void each_tile_type_has_its_grid(void **state)
{
    (void)state;
    /* Table 2 */
    static const uint32_t columns[] = {1, 2, 1, 2, 2, 3, 2, 3, 1, 2, 1, 2, 2, 3, 2, 3};
    static const uint32_t rows[] = {1, 1, 2, 2, 1, 1, 2, 2, 2, 2, 3, 3, 2, 2, 3, 3};
    for (uint32_t type = 0; type < 16; type++) {
        const uint32_t tiles = columns[type] * rows[type];
        struct bytes file = rle_dib_header(2, 1, type, 0);
        for (uint32_t i = 0; i < 2 * tiles; i++)
            rle_dib_record(&file, sub_flat_payload(1 + i % columns[type] + i / tiles,
                                                   1 + i / columns[type], 0));
        const struct outcome *outcome = check_file(file);
        assert_no_findings();
        assert_int_equal(outcome->report->images, 2 * tiles);
        for (uint32_t i = 0; i < 2 * tiles; i++) {
            const rlg_image *image = &outcome->images[i];
            assert_int_equal(image->format, RLG_FORMAT_RLE_DIB);
            assert_null(image->member);
            assert_int_equal(image->picture, i / tiles);
            assert_int_equal(image->tile, i % tiles);
            assert_int_equal(image->tile_type, type);
            assert_int_equal(image->tile_columns, columns[type]);
            assert_int_equal(image->tile_rows, rows[type]);
        }
    }
}

/* A nine-patch of 2 by 2 tiles, but for one. */
static struct bytes nine_patch_with(size_t odd_tile, struct bytes odd_payload, size_t offsets[9])
{
    struct bytes file = rle_dib_header(1, 1, 15, 0);
    for (size_t tile = 0; tile < 9; tile++)
        offsets[tile] =
            rle_dib_record(&file, tile == odd_tile ? odd_payload : sub_flat_payload(2, 2, 0));
    return file;
}

static void assert_mismatches(size_t odd_tile, uint32_t width, uint32_t height, const char *tiles)
{
    size_t offsets[9];
    const struct outcome *outcome =
        check_file(nine_patch_with(odd_tile, sub_flat_payload(width, height, 0), offsets));
    size_t count = 0;
    for (; tiles[count] != '\0'; count++)
        assert_finding(RLG_PATCH_SIZE_MISMATCH, offsets[tiles[count] - '0']);
    assert_int_equal(outcome->report->findings, count);
    assert_verdict(RLG_VALID);
}

static void tile_that_does_not_fit_its_fixed_border_is_reported_once(void **state)
{
    (void)state;
    /* The first and the last tile set the borders, so there it is the neighbours that differ. */
    static const char *const wider[] = {"36", "", "2", "3", "", "5", "6", "", "25"};
    static const char *const higher[] = {"12", "1", "2", "", "", "", "6", "7", "67"};
    static const char *const both[] = {"1236", "1", "2", "3", "", "5", "6", "7", "2567"};
    for (size_t tile = 0; tile < 9; tile++) {
        assert_mismatches(tile, 3, 2, wider[tile]);
        assert_mismatches(tile, 2, 1, higher[tile]);
        assert_mismatches(tile, 1, 3, both[tile]);
    }
    assert_mismatches(5, 3, 2, "5");
    assert_values(find_finding(RLG_PATCH_SIZE_MISMATCH), 2, 3);
    keep_in_corpus("invalid/patch-size-mismatch.bin", last_file());
}

static void border_of_a_missing_tile_is_not_checked_against_the_others(void **state)
{
    (void)state;
    size_t offsets[9];
    for (size_t tile = 0; tile < 9; tile += 8) {
        check_file(nine_patch_with(tile, (struct bytes){0}, offsets));
        assert_only_finding(RLG_PAYLOAD_TOO_SHORT, offsets[tile]);
    }
    const struct bytes file = nine_patch_with(8, sub_flat_payload(3, 3, 0), offsets);
    check_file(cut(file, file.size - 1));
    assert_only_finding(RLG_RECORD_PAYLOAD_TRUNCATED, offsets[8]);
}

static void every_proper_prefix_is_refused(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < 12; i++) {
        struct generated generated = generate_rle_dib_file(&seed, STYLE_ORDINARY, 4);
        check(&generated.file);
        assert_no_findings();
        assert_prefixes_refused(&generated.file);
        free_generated(&generated);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(short_header_is_reported_at_byte_0),
        TEST(image_count_zero_is_reported_at_byte_3),
        TEST(each_reserved_bit_is_a_note_at_its_byte),
        TEST(each_dpi_code_gives_its_design_dpi),
        TEST(each_size_width_is_read_whole),
        TEST(cut_size_field_is_reported_at_the_field),
        TEST(cut_payload_is_reported_at_its_start),
        TEST(payload_without_a_header_is_reported_and_the_next_is_walked),
        TEST(byte_after_the_last_record_is_trailing_data),
        TEST(zeros_after_the_last_record_are_padding_and_strictly_valid),
        TEST(one_other_byte_among_trailing_zeros_makes_them_all_trailing_data),
        TEST(zero_padding_follows_the_policy_for_trailing_data_unless_it_has_its_own),
        TEST(image_without_width_or_height_is_empty_and_still_counts),
        TEST(header_flags_reach_the_caller),
        TEST(each_tile_type_has_its_grid),
        TEST(tile_that_does_not_fit_its_fixed_border_is_reported_once),
        TEST(border_of_a_missing_tile_is_not_checked_against_the_others),
        TEST(every_proper_prefix_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
