/* The headers, palette and profile of a BMP file and of a packed DIB. */
#include <string.h>

#include "support/microsoft_check.h"

#define TOKENS BYTES(2, 1, END_OF_LINE, 2, 0, END_OF_BITMAP)

enum {
    TOKENS_SIZE = 8,
    FIRST_TOKEN = BMP_PALETTE + 8,
    FILE_SIZE = FIRST_TOKEN + TOKENS_SIZE,

    /* With a header of 124 bytes. */
    COLOUR_SPACE = BMP_HEADER + 56,
    PROFILE_FIELD = BMP_HEADER + 112,
    PALETTE_END = BMP_HEADER + 124 + 8,
};

static const struct dib plain = {.width = 2, .height = 2, .bits = 8, .colours = 2};

/* A sound file with one field changed. */
static struct bytes *with_field(size_t offset, size_t width, uint64_t value)
{
    struct bytes *file = hold(bmp_file(plain, TOKENS));
    set_le(file, offset, width, value);
    return file;
}

/* A file with these bytes before and after its tokens. */
static struct bytes *surrounded(uint32_t header_size, struct bytes before, struct bytes after)
{
    struct dib dib = plain;
    dib.header_size = header_size;
    struct bytes *file = hold(bmp_file(dib, before));
    set_le(file, BMP_PIXEL_OFFSET, 4, file->size);
    put_data(file, TOKENS.data, TOKENS_SIZE);
    put_data(file, after.data, after.size);
    set_le(file, BMP_IMAGE_SIZE, 4, TOKENS_SIZE);
    set_le(file, BMP_FILE_SIZE, 4, file->size);
    return file;
}

static const struct bytes nothing = {0};

static struct bytes *with_profile(struct bytes *file, const char *kind, size_t start, size_t size)
{
    memcpy(file->data + COLOUR_SPACE, kind, 4);
    set_le(file, PROFILE_FIELD, 4, start - BMP_HEADER);
    set_le(file, PROFILE_FIELD + 4, 4, size);
    return file;
}

static void bmp_and_dib_are_told_apart(void **state)
{
    (void)state;
    const struct bytes *file = hold(bmp_file(plain, TOKENS));
    keep_valid("valid/bmp-rle8.bmp", file);
    const struct outcome *outcome = check(file);
    assert_int_equal(outcome->report->format, RLG_FORMAT_BMP);
    assert_int_equal(outcome->report->work, FILE_SIZE);
    assert_int_equal(outcome->images[0].palette_entries, 2);
    assert_prefixes_refused(file);

    file = hold(dib_file(plain, TOKENS));
    keep_valid("valid/dib-rle8.dib", file);
    assert_int_equal(check(file)->report->format, RLG_FORMAT_DIB);
    assert_picture("00 11");
    assert_prefixes_refused(file);
    keep_valid("valid/dib-rle4.dib", hold(dib_file((struct dib){2, 2, 4, 0, 108}, TOKENS)));
    assert_picture("00 01");
}

static void dib_is_known_only_by_a_sound_windows_header(void **state)
{
    (void)state;
    const size_t changes[][2] = {{0, 64}, {12, 2}, {14, 4}, {16, 5}, {16, 2}};
    for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++) {
        struct bytes *file = hold(dib_file(plain, TOKENS));
        set_le(file, changes[i][0], 2, changes[i][1]);
        assert_shows(RLG_UNKNOWN_FORMAT, 0, NULL, file);
    }
}

static void every_header_size_is_read_or_unsupported(void **state)
{
    (void)state;
    const uint8_t known[] = {20, 24, 28, 32, 36, 40, 42, 44, 46, 48, 52, 56, 60, 64, 108, 124};
    for (uint32_t size = 17; size <= 128; size++) {
        check_held(bmp_file((struct dib){2, 2, 4, 0, size}, TOKENS));
        if (memchr(known, (int)size, sizeof known) == NULL) {
            assert_only_finding(RLG_UNSUPPORTED_VARIANT, BMP_HEADER);
            continue;
        }
        assert_picture("00 01");
        if (size == 20) /* it has no image size, which then counts as 0 */
            assert_only_finding(RLG_IMAGE_SIZE_MISMATCH, BMP_HEADER);
        else
            assert_no_findings();
    }
}

static void assert_variant(const char *name, size_t offset, const struct bytes *file)
{
    assert_non_null(
        strstr(assert_shows(RLG_UNSUPPORTED_VARIANT, offset, NULL, file)->message, name));
    assert_verdict(RLG_UNSUPPORTED);
}

static void unsupported_variant_is_named(void **state)
{
    (void)state;
    assert_variant("(JPEG inside)", BMP_COMPRESSION, with_field(BMP_COMPRESSION, 4, 4));
    keep_in_corpus("invalid/unsupported-variant.bmp.bmp", with_field(BMP_COMPRESSION, 4, 4));
    assert_variant("(PNG inside)", BMP_COMPRESSION, with_field(BMP_COMPRESSION, 4, 5));
    assert_variant("(compression 11)", BMP_COMPRESSION, with_field(BMP_COMPRESSION, 4, 11));
    assert_variant("(header size 66)", BMP_HEADER, with_field(BMP_HEADER, 4, 66));
    assert_variant("(header size 8)", BMP_HEADER, with_field(BMP_HEADER, 4, 8));

    struct bytes *os2 = surrounded(64, nothing, nothing);
    set_le(os2, BMP_COMPRESSION, 4, 3);
    assert_variant("(Huffman)", BMP_COMPRESSION, os2);
    set_le(os2, BMP_COMPRESSION, 4, 6);
    assert_variant("(compression 6)", BMP_COMPRESSION, os2);
}

static void cut_header_is_reported_at_its_start(void **state)
{
    (void)state;
    const struct bytes *file = hold(bmp_file(plain, TOKENS));
    for (struct bytes cut = {file->data, 2, 0}; cut.size < BMP_PALETTE; cut.size++)
        assert_shows(RLG_HEADER_TRUNCATED, cut.size < BMP_HEADER ? 0 : BMP_HEADER,
                     cut.size == 30 ? "invalid/header-truncated.bmp.bmp" : NULL, &cut);

    file = hold(dib_file(plain, TOKENS));
    for (struct bytes cut = {file->data, 20, 0}; cut.size < 48; cut.size++)
        assert_shows(RLG_HEADER_TRUNCATED, cut.size < 40 ? 0 : 40,
                     cut.size == 47 ? "invalid/header-truncated.dib.dib" : NULL, &cut);
    assert_shows(RLG_PIXEL_DATA_TRUNCATED, 48, NULL, &(struct bytes){file->data, 48, 0});
}

static void wrong_geometry_is_reported_at_its_field(void **state)
{
    (void)state;
    assert_shows(RLG_BAD_DIMENSIONS, BMP_WIDTH, "invalid/bad-dimensions.bmp",
                 with_field(BMP_WIDTH, 4, 0x80000000));
    assert_shows(RLG_TOP_DOWN_RLE, BMP_HEIGHT, "invalid/top-down-rle.bmp",
                 with_field(BMP_HEIGHT, 4, 0xFFFFFFFE));
    assert_shows(RLG_TOP_DOWN_RLE, BMP_HEIGHT, NULL, with_field(BMP_HEIGHT, 4, 0x80000000));
    assert_shows(RLG_LIMIT_PIXELS, 0, NULL, with_field(BMP_WIDTH, 4, 0x7FFFFFFF));
    assert_shows(RLG_LIMIT_PIXELS, 0, NULL, with_field(BMP_HEIGHT, 4, 0x7FFFFFFF));
    assert_shows(RLG_BAD_PLANES, BMP_PLANES, "invalid/bad-planes.bmp",
                 with_field(BMP_PLANES, 2, 2));
    assert_shows(RLG_BAD_PLANES, BMP_PLANES, NULL, with_field(BMP_PLANES, 2, 0));
}

static void depth_must_fit_the_compression(void **state)
{
    (void)state;
    const rlg_finding *finding = assert_shows(
        RLG_DEPTH_MISMATCH, BMP_BITS, "invalid/depth-mismatch.bmp", with_field(BMP_BITS, 2, 4));
    assert_int_equal(finding->expected, 8);
    assert_int_equal(finding->actual, 4);
    assert_shows(RLG_DEPTH_MISMATCH, BMP_BITS, NULL, with_field(BMP_COMPRESSION, 4, 2));
    struct bytes *file = with_field(BMP_BITS, 2, 65535);
    set_le(file, BMP_COLOURS, 4, 0);
    assert_shows(RLG_DEPTH_MISMATCH, BMP_BITS, NULL, file);
    set_le(file, BMP_BITS, 2, 9);
    assert_shows(RLG_DEPTH_MISMATCH, BMP_BITS, NULL, file);
}

static void pixel_offset_must_leave_room_for_an_entry_and_stay_in_the_file(void **state)
{
    (void)state;
    assert_shows(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET,
                 "invalid/pixel-offset-out-of-bounds.bmp",
                 with_field(BMP_PIXEL_OFFSET, 4, FILE_SIZE + 1));
    check(with_field(BMP_PIXEL_OFFSET, 4, FILE_SIZE));
    assert_finding(RLG_PIXEL_DATA_TRUNCATED, FILE_SIZE);
    assert_shows(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET, NULL,
                 with_field(BMP_PIXEL_OFFSET, 4, BMP_PALETTE + 3));
    check_held(bmp_file((struct dib){1, 1, 8, 1, 0}, BYTES(1, 0, END_OF_BITMAP)));
    assert_no_findings();

    struct bytes *file = hold(bmp_file((struct dib){1, 1, 24, 0, 0}, BYTES(1, 2, 3, 4, 0, 1)));
    check(file);
    assert_no_findings();
    set_le(file, BMP_PIXEL_OFFSET, 4, BMP_PALETTE - 1);
    assert_shows(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET, NULL, file);
}

static void wrong_file_size_bounds_nothing(void **state)
{
    (void)state;
    const rlg_finding *finding =
        assert_shows(RLG_FILE_SIZE_MISMATCH, BMP_FILE_SIZE, "invalid/file-size-mismatch.bmp",
                     with_field(BMP_FILE_SIZE, 4, 5000));
    assert_int_equal(finding->expected, FILE_SIZE);
    assert_picture("00 11");
    assert_shows(RLG_FILE_SIZE_MISMATCH, BMP_FILE_SIZE, NULL,
                 with_field(BMP_FILE_SIZE, 4, BMP_PALETTE));
    assert_picture("00 11");
}

static void os2_file_size_may_be_that_of_the_headers(void **state)
{
    (void)state;
    struct bytes *file = surrounded(64, nothing, nothing);
    set_le(file, BMP_FILE_SIZE, 4, BMP_HEADER + 64);
    keep_valid("valid/bmp-os2.bmp", file);
    set_le(file, BMP_FILE_SIZE, 4, BMP_HEADER + 65);
    assert_shows(RLG_FILE_SIZE_MISMATCH, BMP_FILE_SIZE, NULL, file);

    /* Only OS/2 has RLE24, whatever the header's size. */
    file = hold(bmp_file((struct dib){1, 1, 24, 0, 40}, BYTES(1, 2, 3, 4, END_OF_BITMAP)));
    set_le(file, BMP_FILE_SIZE, 4, BMP_HEADER + 40);
    check(file);
    assert_no_findings();
}

static void image_size_lies_between_what_is_taken_and_what_there_is(void **state)
{
    (void)state;
    assert_shows(RLG_IMAGE_SIZE_MISMATCH, BMP_IMAGE_SIZE, "invalid/image-size-mismatch.bmp",
                 with_field(BMP_IMAGE_SIZE, 4, TOKENS_SIZE - 1));
    assert_picture("00 11");
    struct bytes *file = surrounded(40, nothing, BYTES(0, 0));
    set_le(file, BMP_IMAGE_SIZE, 4, TOKENS_SIZE + 2);
    check(file);
    assert_no_findings();
    set_le(file, BMP_IMAGE_SIZE, 4, TOKENS_SIZE + 3);
    assert_shows(RLG_IMAGE_SIZE_MISMATCH, BMP_IMAGE_SIZE, NULL, file);
}

static void grey_palette_is_a_palette_like_any_other(void **state)
{
    (void)state;
    struct bytes *file = with_field(BMP_PALETTE, 8, 0x00C8C8C800323232);
    check(file);
    const uint8_t rgba[] = {50,  50,  50,  255, 50,  50,  50,  255,
                            200, 200, 200, 255, 200, 200, 200, 255};
    assert_pixels(rgba, sizeof rgba);
}

static void surplus_palette_entries_are_stepped_over(void **state)
{
    (void)state;
    assert_shows(RLG_PALETTE_TOO_LARGE, BMP_COLOURS, "invalid/palette-too-large.bmp",
                 hold(bmp_file((struct dib){2, 2, 4, 17, 0}, TOKENS)));
    assert_int_equal(
        check_held(dib_file((struct dib){2, 2, 4, 17, 0}, TOKENS))->images->palette_entries, 16);
    assert_picture("00 01");
    check_held(bmp_file((struct dib){2, 2, 8, 257, 0}, TOKENS));
    assert_only_finding(RLG_PALETTE_TOO_LARGE, BMP_COLOURS);
    assert_picture("00 11");
    check_held(bmp_file((struct dib){1, 1, 24, 257, 0}, BYTES(1, 2, 3, 4, END_OF_BITMAP)));
    assert_int_equal(assert_only_finding(RLG_PALETTE_TOO_LARGE, BMP_COLOURS)->expected, 0);
}

static void palette_cut_by_the_pixel_offset_is_used_as_it_is(void **state)
{
    (void)state;
    const rlg_finding *finding =
        assert_shows(RLG_PALETTE_TRUNCATED, BMP_COLOURS, "invalid/palette-truncated.bmp",
                     with_field(BMP_COLOURS, 4, 3));
    assert_int_equal(finding->actual, 2);
    assert_picture("00 11");
    assert_int_equal(
        assert_shows(RLG_PALETTE_TRUNCATED, BMP_COLOURS, NULL, with_field(BMP_COLOURS, 4, 0))
            ->expected,
        256);
}

static void bytes_around_the_tokens_are_reported(void **state)
{
    (void)state;
    assert_shows(RLG_UNUSED_BYTES, FIRST_TOKEN, "invalid/unused-bytes.bmp.bmp",
                 surrounded(40, BYTES(0), nothing));
    assert_picture("00 11");
    check(surrounded(40, nothing, BYTES(0, 0, 0)));
    assert_no_findings();
    const rlg_finding *finding =
        assert_shows(RLG_TRAILING_DATA, FILE_SIZE, "invalid/trailing-data.bmp.bmp",
                     surrounded(40, nothing, BYTES(0, 0, 0, 1)));
    assert_int_equal(finding->length, 4);
    assert_shows(RLG_ZERO_PADDING, FILE_SIZE, "invalid/zero-padding.bmp.bmp",
                 surrounded(40, nothing, BYTES(0, 0, 0, 0)));
    assert_shows(RLG_TRAILING_DATA, FILE_SIZE, NULL, surrounded(40, nothing, BYTES(0, 1)));
}

static void profile_may_lie_before_the_tokens(void **state)
{
    (void)state;
    struct bytes *file = surrounded(124, BYTES(7, 0, 0, 0), nothing);
    assert_shows(RLG_EMBEDDED_PROFILE, PALETTE_END, "invalid/embedded-profile.bmp",
                 with_profile(file, "DEBM", PALETTE_END, 1));
    assert_int_equal(check(file)->report->unchecked_bytes, 1);
    assert_shows(RLG_LINKED_PROFILE, PALETTE_END, "invalid/linked-profile.bmp",
                 with_profile(file, "KNIL", PALETTE_END, 4));

    check(with_profile(surrounded(124, BYTES(0, 7, 7), nothing), "DEBM", PALETTE_END + 1, 1));
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, PALETTE_END)->length, 1);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, PALETTE_END + 2)->length, 1);
    assert_picture("00 11");
}

static void profile_may_follow_the_tokens(void **state)
{
    (void)state;
    const size_t end = PALETTE_END + TOKENS_SIZE;
    struct bytes *file = surrounded(124, nothing, BYTES(0, 0, 7, 7, 0));
    keep_valid("valid/bmp-profile.bmp", with_profile(file, "DEBM", end + 2, 2));
    assert_only_finding(RLG_EMBEDDED_PROFILE, end + 2);
    check(with_profile(file, "DEBM", end + 2, 1));
    assert_finding(RLG_TRAILING_DATA, end + 3);
    check(with_profile(file, "DEBM", end + 3, 2));
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, end)->length, 3);
    check(with_profile(file, "DEBM", PALETTE_END + 2, 2));
    assert_finding(RLG_PIXEL_DATA_TRUNCATED, PALETTE_END + 2);

    check(with_profile(surrounded(124, BYTES(0), BYTES(7)), "DEBM", end + 1, 1));
    assert_finding(RLG_UNUSED_BYTES, PALETTE_END);
}

static void profile_out_of_its_places_is_an_error(void **state)
{
    (void)state;
    const size_t spans[][2] = {{PALETTE_END - 1, 1},       {PALETTE_END, 3},
                               {PALETTE_END + 3, 1},       {PALETTE_END + 10, 2},
                               {PALETTE_END, 0xFFFFFFFFU}, {0xFFFFFFFFU, 1}};
    for (size_t i = 0; i < sizeof spans / sizeof spans[0]; i++)
        assert_shows(
            RLG_PROFILE_OUT_OF_BOUNDS, PROFILE_FIELD,
            i == 0 ? "invalid/profile-out-of-bounds.bmp" : NULL,
            with_profile(surrounded(124, BYTES(7, 7), BYTES(7)), "DEBM", spans[i][0], spans[i][1]));
}

static void profile_needs_its_kind_and_a_length(void **state)
{
    (void)state;
    check(with_profile(surrounded(124, nothing, nothing), "BGRs", 5000, 1));
    assert_no_findings();
    check(with_profile(surrounded(124, nothing, nothing), "KNIL", 5000, 0));
    assert_no_findings();
}

static void tiny_bitmap_of_a_billion_pixels_is_over_the_limit(void **state)
{
    (void)state;
    assert_shows(RLG_LIMIT_PIXELS, 0, "invalid/limit-pixels.bmp.bmp",
                 hold(bmp_file((struct dib){32768, 32768, 8, 1, 0}, BYTES(END_OF_BITMAP))));
    assert_verdict(RLG_OVER_LIMIT);
}

static void bitmap_costs_its_size_in_work(void **state)
{
    (void)state;
    set_option(RLG_MAX_WORK, FILE_SIZE - 1);
    assert_shows(RLG_LIMIT_WORK, 0, NULL, hold(bmp_file(plain, TOKENS)));
    set_option(RLG_MAX_WORK, FILE_SIZE);
    check_held(bmp_file(plain, TOKENS));
    assert_no_findings();
}

static void dib_may_have_each_header_size_of_windows(void **state)
{
    (void)state;
    const uint8_t known[] = {40, 52, 56, 108, 124};
    for (uint32_t size = 40; size <= 128; size++) {
        check_held(dib_file((struct dib){2, 2, 4, 0, size}, TOKENS));
        if (memchr(known, (int)size, sizeof known) != NULL)
            assert_no_findings();
        else
            assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
    }
}

static void header_of_an_unknown_size_is_unsupported_even_if_cut(void **state)
{
    (void)state;
    struct bytes *file = with_field(BMP_HEADER, 4, 17);
    file->size = BMP_HEADER + 4;
    assert_shows(RLG_UNSUPPORTED_VARIANT, BMP_HEADER, NULL, file);
}

static void compression_4_is_jpeg_in_the_headers_that_only_windows_has(void **state)
{
    (void)state;
    const struct bytes tokens = BYTES(1, 2, 3, 4, END_OF_BITMAP);
    check_held(bmp_file((struct dib){1, 1, 24, 0, 64}, tokens));
    assert_no_findings();
    for (uint32_t size = 108; size <= 124; size += 16) {
        assert_shows(RLG_UNSUPPORTED_VARIANT, BMP_COMPRESSION, NULL,
                     hold(bmp_file((struct dib){1, 1, 24, 0, size}, tokens)));
        assert_verdict(RLG_UNSUPPORTED);
    }
}

static void dib_of_more_than_256_colours_is_invalid(void **state)
{
    (void)state;
    check_held(dib_file((struct dib){2, 2, 8, 256, 0}, TOKENS));
    assert_no_findings();
    for (uint32_t bits = 4; bits <= 8; bits += 4) {
        assert_shows(RLG_DIB_PALETTE_AMBIGUOUS, BMP_COLOURS - BMP_HEADER,
                     bits == 8 ? "invalid/dib-palette-ambiguous.dib" : NULL,
                     hold(dib_file((struct dib){2, 2, bits, 257, 0}, TOKENS)));
        assert_verdict(RLG_INVALID);
    }
}

/* FFmpeg would show a second picture. */
static void os2_file_size_must_not_leave_out_what_looks_like_a_bitmap(void **state)
{
    (void)state;
    struct bytes *file = hold(bmp_file((struct dib){2, 2, 8, 16, 64}, TOKENS));
    const size_t decoy = BMP_HEADER + 64 + 9;
    memcpy(file->data + decoy, "BM", 2);
    set_le(file, decoy + BMP_HEADER, 4, 200);
    check(file);
    assert_no_findings();
    set_le(file, BMP_FILE_SIZE, 4, BMP_HEADER + 64);
    assert_shows(RLG_FILE_SIZE_MISMATCH, BMP_FILE_SIZE, NULL, file);
    set_le(file, decoy + BMP_HEADER, 4, 201);
    memcpy(file->data + file->size - TOKENS_SIZE - 2, "BM", 2);
    memcpy(file->data + file->size - TOKENS_SIZE - 8, "BM", 2);
    check(file);
    assert_no_findings();
}

static void findings_about_an_offset_give_both_numbers(void **state)
{
    (void)state;
    check(with_field(BMP_PIXEL_OFFSET, 4, 999));
    assert_numbers(find_finding(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS), FILE_SIZE, 999);

    /* The profile's start and size, and then the two numbers. */
    const size_t cases[][4] = {
        {PALETTE_END, 99, PALETTE_END + TOKENS_SIZE, PALETTE_END + 99},
        {PALETTE_END, TOKENS_SIZE + 1, PALETTE_END + TOKENS_SIZE, PALETTE_END + TOKENS_SIZE + 1},
        {PALETTE_END, TOKENS_SIZE, PALETTE_END, PALETTE_END + TOKENS_SIZE},
        {PALETTE_END - 4, 2, PALETTE_END, PALETTE_END - 4},
        {PALETTE_END - 1, 2, PALETTE_END, PALETTE_END - 1},
        {PALETTE_END, 5, PALETTE_END, PALETTE_END + 5}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check(with_profile(surrounded(124, nothing, nothing), "DEBM", cases[i][0], cases[i][1]));
        assert_numbers(find_finding(RLG_PROFILE_OUT_OF_BOUNDS), cases[i][2], cases[i][3]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(bmp_and_dib_are_told_apart),
        TEST(dib_is_known_only_by_a_sound_windows_header),
        TEST(every_header_size_is_read_or_unsupported),
        TEST(unsupported_variant_is_named),
        TEST(cut_header_is_reported_at_its_start),
        TEST(wrong_geometry_is_reported_at_its_field),
        TEST(depth_must_fit_the_compression),
        TEST(pixel_offset_must_leave_room_for_an_entry_and_stay_in_the_file),
        TEST(wrong_file_size_bounds_nothing),
        TEST(os2_file_size_may_be_that_of_the_headers),
        TEST(image_size_lies_between_what_is_taken_and_what_there_is),
        TEST(grey_palette_is_a_palette_like_any_other),
        TEST(surplus_palette_entries_are_stepped_over),
        TEST(palette_cut_by_the_pixel_offset_is_used_as_it_is),
        TEST(bytes_around_the_tokens_are_reported),
        TEST(profile_may_lie_before_the_tokens),
        TEST(profile_may_follow_the_tokens),
        TEST(profile_out_of_its_places_is_an_error),
        TEST(profile_needs_its_kind_and_a_length),
        TEST(tiny_bitmap_of_a_billion_pixels_is_over_the_limit),
        TEST(bitmap_costs_its_size_in_work),
        TEST(dib_may_have_each_header_size_of_windows),
        TEST(header_of_an_unknown_size_is_unsupported_even_if_cut),
        TEST(compression_4_is_jpeg_in_the_headers_that_only_windows_has),
        TEST(dib_of_more_than_256_colours_is_invalid),
        TEST(os2_file_size_must_not_leave_out_what_looks_like_a_bitmap),
        TEST(findings_about_an_offset_give_both_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
