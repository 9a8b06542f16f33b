/* The headers, masks and sizes of uncompressed bitmaps. */
#include "formats/microsoft/bitmap.h"
#include "microsoft/bitmap_writer.h"
#include "support/microsoft_check.h"

enum {
    ROW_SIZE = 12, /* at 24 bits */
    PADDING = 3,
    ROWS_SIZE = 2 * ROW_SIZE,
};

static const struct bytes nothing = {0};
static const uint32_t indices[] = {1, 0, 1, 0, 1, 1};

static struct bytes *bmp(struct plain_bitmap bitmap)
{
    return hold(plain_bmp_file(bitmap, indices));
}

static struct plain_bitmap of_depth(uint32_t bits)
{
    return (struct plain_bitmap){.width = 3, .height = 2, .bits = bits};
}

/* A sound file of 24 bits, with these bytes after its rows. */
static struct bytes *followed_by(struct bytes after, uint32_t image_size)
{
    struct bytes *file = bmp(of_depth(24));
    put_data(file, after.data, after.size);
    set_le(file, BMP_FILE_SIZE, 4, file->size);
    set_le(file, BMP_IMAGE_SIZE, 4, image_size);
    return file;
}

static void note_lets_a_gate_admit_only_run_length_bitmaps(void **state)
{
    (void)state;
    assert_shows(RLG_BITMAP_UNCOMPRESSED, BMP_COMPRESSION, "invalid/bitmap-uncompressed.bmp",
                 bmp(of_depth(1)));
    assert_verdict(RLG_VALID);
    assert_picture("101 011");
    assert_int_equal(rlg_set_policy(test_context(), RLG_BITMAP_UNCOMPRESSED, RLG_DENY), RLG_OK);
    check(bmp(of_depth(1)));
    assert_verdict(RLG_INVALID);
}

static void mask_is_one_run_within_the_depth_and_shares_no_bit(void **state)
{
    (void)state;
    const struct {
        uint32_t bits, channel, mask, expected;
    } cases[] = {{16, 0, 0x0500, 0x0100},
                 {16, 3, 0x18000, 0x8000},
                 {16, 1, 0x01F0, 0x00F0},
                 {32, 3, 0x80000001, 0x80000000},
                 {32, 2, 0xFFFFFFFF, 0xF}};
    for (size_t i = 0; i < 2 * sizeof cases / sizeof cases[0]; i++) {
        struct plain_bitmap bitmap = {
            3, 2, cases[i / 2].bits, 0, i % 2 == 0 ? 40 : 108, 6, {0xF00, 0xF0, 0xF}, false};
        bitmap.masks[cases[i / 2].channel] = cases[i / 2].mask;
        const rlg_finding *finding =
            assert_also_shows(RLG_BAD_BIT_MASKS, BMP_HEADER + 40 + 4 * cases[i / 2].channel,
                              i == 0 ? "invalid/bad-bit-masks.bmp" : NULL, bmp(bitmap));
        assert_numbers(finding, cases[i / 2].expected, cases[i / 2].mask);
        assert_verdict(RLG_INVALID);
    }
}

static void any_two_masks_must_not_overlap(void **state)
{
    (void)state;
    for (uint32_t bits = 16; bits <= 32; bits += 16) {
        for (size_t later = 1; later < 4; later++) {
            for (size_t earlier = 0; earlier < later; earlier++) {
                struct plain_bitmap bitmap = {3,    2, bits, 0, 56, 3, {0xF00, 0xF0, 0xF, 0xF000},
                                              false};
                bitmap.masks[later] = bitmap.masks[earlier];
                assert_numbers(
                    assert_also_shows(RLG_BAD_BIT_MASKS, BMP_MASKS + 4 * later, NULL, bmp(bitmap)),
                    0, bitmap.masks[later]);
                assert_verdict(RLG_INVALID);
            }
        }
    }
}

static void no_mask_may_lie_past_the_depth(void **state)
{
    (void)state;
    for (size_t channel = 0; channel < 4; channel++) {
        struct plain_bitmap bitmap = {3, 2, 16, 0, 56, 3, {0xF00, 0xF0, 0xF, 0xF000}, false};
        bitmap.masks[channel] = 0x10000;
        assert_numbers(
            assert_also_shows(RLG_BAD_BIT_MASKS, BMP_MASKS + 4 * channel, NULL, bmp(bitmap)), 0,
            0x10000);
        assert_verdict(RLG_INVALID);
    }
}

static void every_header_size_holds_rows(void **state)
{
    (void)state;
    const uint8_t sizes[] = {12, 16, 20, 24, 28, 32, 36, 40,  42,
                             44, 46, 48, 52, 56, 60, 64, 108, 124};
    for (size_t i = 0; i < sizeof sizes; i++) {
        struct plain_bitmap bitmap = of_depth(4);
        bitmap.header_size = sizes[i];
        assert_shows(RLG_BITMAP_UNCOMPRESSED, sizes[i] <= 16 ? BMP_HEADER : BMP_COMPRESSION, NULL,
                     bmp(bitmap));
        assert_picture("101 011");
        assert_prefixes_refused(bmp(bitmap));
    }
}

static void archive_member_needs_a_header_size_and_a_compression_that_we_read(void **state)
{
    (void)state;
    static const struct {
        uint8_t size, bits, compression;
        bool is_read;
    } cases[] = {{16, 8, 9, true},  {19, 8, 0, false},   {20, 8, 0, true},  {20, 8, 1, true},
                 {20, 8, 9, false}, {40, 16, 3, true},   {64, 1, 3, false}, {64, 24, 4, true},
                 {64, 8, 4, false}, {108, 24, 4, false}, {200, 8, 0, false}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const uint8_t header[20] = {
            cases[i].size, [14] = cases[i].bits, [16] = cases[i].compression};
        assert_int_equal(rlg_is_known_bitmap_header(reader_of(header, 20)), cases[i].is_read);
        assert_int_equal(rlg_is_known_bitmap_header(reader_of(header, 19)), i == 0);
    }
}

static void core_header_has_its_own_fields_and_palette(void **state)
{
    (void)state;
    const struct plain_bitmap core = {.width = 3, .height = 2, .bits = 1, .header_size = 12};
    struct bytes *file = bmp(core);
    keep_valid("valid/bmp-core.bmp", file);
    set_le(file, BMP_CORE_BITS, 2, 3);
    assert_also_shows(RLG_DEPTH_MISMATCH, BMP_CORE_BITS, NULL, file);
    file = bmp(core);
    set_le(file, BMP_CORE_BITS - 2, 2, 0);
    assert_also_shows(RLG_BAD_PLANES, BMP_CORE_BITS - 2, NULL, file);

    file = bmp(core);
    set_le(file, BMP_PIXEL_OFFSET, 4, BMP_HEADER + 12 + 2);
    assert_numbers(assert_also_shows(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET, NULL, file),
                   29, 28);
    struct plain_bitmap short_palette = core;
    short_palette.bits = 8;
    short_palette.colours = 2;
    assert_numbers(assert_also_shows(RLG_PALETTE_TRUNCATED, BMP_HEADER, NULL, bmp(short_palette)),
                   256, 2);
    assert_picture("101 011");

    /* Its height has no sign. */
    const struct plain_bitmap tall = {.height = 40000, .bits = 24, .header_size = 12};
    assert_int_equal(check(bmp(tall))->images[0].height, 40000);
}

static void depth_must_be_one_that_the_compression_has(void **state)
{
    (void)state;
    for (uint32_t bits = 0; bits <= 64; bits++) {
        const bool has_fields = bits == 16 || bits == 32;
        const bool has_rows =
            has_fields || bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 24;
        for (uint32_t compression = 0; compression <= 6; compression += 3) {
            struct bytes *file =
                bmp((struct plain_bitmap){3, 2, 32, 2, 56, compression, {0}, false});
            set_le(file, BMP_BITS, 2, bits);
            check(file);
            if (compression == 0 ? has_rows : has_fields) {
                assert_verdict(RLG_VALID);
                continue;
            }
            if (compression == 0 && bits == 64) {
                assert_int_equal(assert_finding(RLG_UNSUPPORTED_VARIANT, BMP_BITS)->actual, 64);
                assert_verdict(RLG_UNSUPPORTED);
                continue;
            }
            const rlg_finding *finding = assert_finding(RLG_DEPTH_MISMATCH, BMP_BITS);
            assert_int_not_equal(finding->expected, bits);
            assert_true(finding->expected > bits || finding->expected == 32);
            assert_numbers(finding, finding->expected, bits);
        }
    }
}

static void width_must_not_be_negative(void **state)
{
    (void)state;
    struct bytes *file = bmp(of_depth(24));
    set_le(file, BMP_WIDTH, 4, 0xFFFFFFFD);
    assert_numbers(assert_also_shows(RLG_BAD_DIMENSIONS, BMP_WIDTH, NULL, file), INT32_MAX,
                   0xFFFFFFFD);
}

static void masks_after_a_short_header_come_before_the_pixel_offset(void **state)
{
    (void)state;
    struct bytes *file = bmp((struct plain_bitmap){3, 2, 16, 0, 40, 6, {1, 2, 4, 8}, false});
    set_le(file, BMP_PIXEL_OFFSET, 4, BMP_MASKS + 15);
    assert_numbers(assert_also_shows(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET, NULL, file),
                   70, 69);
    file->size = BMP_MASKS + 15;
    assert_numbers(assert_also_shows(RLG_HEADER_TRUNCATED, BMP_MASKS, NULL, file), 16, 15);
}

static void palette_before_24_bit_rows_is_stepped_over_and_counted(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 24, .colours = 300};
    const struct outcome *outcome = check_held(plain_bmp_file(bitmap, VALUES(0x010203)));
    assert_plain_and_sound();
    assert_pixels((uint8_t[]){1, 2, 3, 255}, 4);
    assert_int_equal(outcome->report->unchecked_bytes, 1200);
    assert_int_equal(outcome->images[0].flags, 0);
    assert_also_shows(RLG_DIB_PALETTE_AMBIGUOUS, BMP_COLOURS - BMP_HEADER, NULL,
                      hold(plain_dib_file(bitmap, VALUES(0x010203))));
    assert_also_shows(RLG_PALETTE_TOO_LARGE, BMP_COLOURS, NULL,
                      bmp((struct plain_bitmap){.width = 3, .height = 2, .bits = 1, .colours = 3}));
}

static void image_size_may_count_three_alignment_bytes(void **state)
{
    (void)state;
    const uint32_t sizes[] = {0, ROWS_SIZE, ROWS_SIZE + 2, ROWS_SIZE + 3};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        check(followed_by(BYTES(0, 0, 0), sizes[i]));
        assert_plain_and_sound();
        assert_pixels((uint8_t[]){0, 0, 1, 255, 0, 0, 0, 255, 0, 0, 1, 255,
                                  0, 0, 0, 255, 0, 0, 1, 255, 0, 0, 1, 255},
                      24);
    }
}

static void image_size_counts_nothing_but_rows_and_alignment(void **state)
{
    (void)state;
    const rlg_code code = RLG_IMAGE_SIZE_MISMATCH;
    assert_numbers(
        assert_also_shows(code, BMP_IMAGE_SIZE, NULL, followed_by(nothing, ROWS_SIZE - 1)),
        ROWS_SIZE, ROWS_SIZE - 1);
    assert_also_shows(code, BMP_IMAGE_SIZE, NULL, followed_by(BYTES(0, 0), ROWS_SIZE + 3));
    check(followed_by(BYTES(0, 0, 0, 0), ROWS_SIZE + 4));
    assert_finding(code, BMP_IMAGE_SIZE);
    assert_finding(RLG_ZERO_PADDING, BMP_PALETTE + ROWS_SIZE);
    check(followed_by(BYTES(0, 1), ROWS_SIZE + 2));
    assert_finding(code, BMP_IMAGE_SIZE);
    assert_finding(RLG_TRAILING_DATA, BMP_PALETTE + ROWS_SIZE);
}

static void bytes_after_the_last_row_are_no_row(void **state)
{
    (void)state;
    /* As a row, they would have padding that is not 0 at 24 bits, and alpha at 32. */
    for (uint32_t bits = 24; bits <= 32; bits += 8) {
        struct bytes *file = bmp(of_depth(bits));
        put_repeated(file, 7, ROW_SIZE);
        set_le(file, BMP_FILE_SIZE, 4, file->size);
        assert_also_shows(RLG_TRAILING_DATA, BMP_PALETTE + ROWS_SIZE, NULL, file);
    }
}

static void cut_rows_are_reported_at_the_first_that_is_not_whole(void **state)
{
    (void)state;
    for (size_t present = 0; present < ROWS_SIZE - PADDING; present++) {
        struct bytes *file = bmp(of_depth(24));
        file->size = BMP_PALETTE + present;
        set_le(file, BMP_FILE_SIZE, 4, file->size);
        const size_t rows = (present + PADDING) / ROW_SIZE;
        const size_t offset = BMP_PALETTE + min_size(rows * ROW_SIZE, present);
        const char *name =
            present == ROWS_SIZE - PADDING - 1 ? "invalid/pixel-data-truncated.rows.bmp" : NULL;
        assert_numbers(assert_also_shows(RLG_PIXEL_DATA_TRUNCATED, offset, name, file), 2, rows);
        /* Nothing is sized for pixels that the file does not have. */
        assert_int_equal(rlg_get_report(test_context())->images, 0);
    }
}

static void largest_sides_overflow_nothing(void **state)
{
    (void)state;
    struct bytes *file = bmp(of_depth(32));
    set_le(file, BMP_WIDTH, 4, INT32_MAX);
    set_le(file, BMP_HEIGHT, 4, 0x80000000);
    assert_also_shows(RLG_PIXEL_DATA_TRUNCATED, BMP_PALETTE, NULL, file);

    file = bmp((struct plain_bitmap){.bits = 32});
    set_le(file, BMP_HEIGHT, 4, 0x80000000);
    assert_also_shows(RLG_LIMIT_SIDE, 0, NULL, file);
    set_option(RLG_MAX_SIDE, UINT32_MAX);
    assert_also_shows(RLG_EMPTY_IMAGE, 0, NULL, file);
}

static void profile_may_follow_the_rows_but_not_cut_them(void **state)
{
    (void)state;
    struct plain_bitmap bitmap = of_depth(24);
    bitmap.header_size = 124;
    struct bytes *file = bmp(bitmap);
    put_text(file, "ICC");
    set_le(file, BMP_FILE_SIZE, 4, file->size);
    memcpy(file->data + BMP_HEADER + 56, "DEBM", 4);
    set_le(file, BMP_HEADER + 112, 4, 124 + ROWS_SIZE);
    set_le(file, BMP_HEADER + 116, 4, 3);
    assert_also_shows(RLG_EMBEDDED_PROFILE, file->size - 3, NULL, file);
    set_le(file, BMP_HEADER + 112, 4, 124 + ROWS_SIZE - PADDING - 1);
    check(file);
    assert_finding(RLG_PIXEL_DATA_TRUNCATED, BMP_HEADER + 124 + ROW_SIZE);
}

static void packed_dib_is_known_by_rows_that_end_with_the_input(void **state)
{
    (void)state;
    struct bytes *file =
        hold(plain_dib_file((struct plain_bitmap){3, 2, 16, 2, 40, 3, {1, 2, 4}, true}, indices));
    keep_valid("valid/dib-bit-fields.dib", file);
    assert_prefixes_refused(file);
    file = hold(plain_dib_file(of_depth(2), indices));
    keep_valid("valid/dib-2-bit.dib", file);
    put_repeated(file, 0, 3);
    assert_int_equal(check(file)->report->format, RLG_FORMAT_DIB);
    assert_plain_and_sound();
    assert_picture("101 011");
    put_repeated(file, 0, 1);
    assert_shows(RLG_UNKNOWN_FORMAT, 0, NULL, file);
    file->size -= 4;
    set_le(file, BMP_BITS - BMP_HEADER, 2, 3);
    assert_shows(RLG_UNKNOWN_FORMAT, 0, NULL, file);
}

static void packed_dib_that_alone_is_asked_for_needs_only_a_header_size(void **state)
{
    (void)state;
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB));
    check_held(plain_dib_file(
        (struct plain_bitmap){.width = 3, .height = 2, .bits = 1, .header_size = 12}, indices));
    assert_plain_and_sound();
    assert_picture("101 011");
    assert_shows(RLG_BAD_MAGIC, 0, NULL, &BYTES(41, 0, 0, 0));
    assert_shows(RLG_BAD_MAGIC, 0, NULL, &BYTES(40, 0, 0));
    assert_shows(RLG_FORMAT_MISMATCH, 0, NULL, bmp(of_depth(1)));

    struct bytes *file = hold(plain_dib_file(of_depth(24), indices));
    file->size -= PADDING + 1;
    assert_also_shows(RLG_PIXEL_DATA_TRUNCATED, 40 + ROW_SIZE, NULL, file);
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB) | RLG_FORMAT_BIT(RLG_FORMAT_BMP));
    assert_shows(RLG_BAD_MAGIC, 0, NULL, file);
}

static void bit_fields_of_24_bits_must_be_plain_blue_green_and_red(void **state)
{
    (void)state;
    for (uint32_t size = 40; size <= 124; size += 84) {
        const struct plain_bitmap plain = {1, 1, 24, 0, size, 6, {0xFF0000, 0xFF00, 0xFF}, false};
        check_held(plain_dib_file(plain, VALUES(0x010203)));
        assert_plain_and_sound();
        keep_valid(size == 40 ? "valid/bmp-24-bit-fields.bmp" : "valid/bmp-24-bit-fields-v5.bmp",
                   hold(plain_bmp_file(plain, VALUES(0x010203))));
        assert_plain_and_sound();
        assert_pixels((uint8_t[]){1, 2, 3, 255}, 4);
        for (size_t i = 0; i < 4; i++) {
            struct plain_bitmap other = plain;
            other.masks[i] = i < 3 ? 0 : 0xFF000000;
            assert_numbers(assert_also_shows(RLG_DEPTH_MISMATCH, BMP_BITS, NULL, bmp(other)), 32,
                           24);
        }
    }
}

static void last_row_may_lack_its_padding(void **state)
{
    (void)state;
    for (size_t missing = 1; missing <= 3; missing++) {
        struct bytes *file = bmp(of_depth(1));
        file->size -= missing;
        set_le(file, BMP_FILE_SIZE, 4, file->size);
        const char *name = missing == 1 ? "invalid/row-padding-missing.bmp" : NULL;
        assert_numbers(assert_also_shows(RLG_ROW_PADDING_MISSING, file->size, name, file), 4,
                       4 - missing);
        assert_verdict(RLG_VALID);
        assert_picture("101 011");

        file = hold(plain_dib_file(of_depth(1), indices));
        file->size -= missing;
        assert_also_shows(RLG_ROW_PADDING_MISSING, file->size, NULL, file);
        assert_picture("101 011");
    }

    /* What there is of the padding is still judged. */
    struct bytes *file = bmp(of_depth(1));
    file->data[--file->size - 1] = 7;
    check(file);
    assert_finding(RLG_FILLER_NOT_ZERO, file->size - 1);
}

/* Its first three pixels are red, green and blue, and so have the bytes of its masks. */
static const struct plain_bitmap clipboard = {4, 1, 32, 0, 124, 3, {0xFF0000, 0xFF00, 0xFF}, false};
static const uint32_t like_masks[] = {0xFF0000, 0xFF00, 0xFF, 0x010203};

static void assert_not_shifted(const struct bytes *file)
{
    check(file);
    assert_verdict(RLG_VALID);
    assert_pixels((uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 1, 2, 3, 255}, 16);
}

static struct bytes *with_masks_repeated(struct bytes file, size_t header, size_t size)
{
    uint8_t masks[12];
    memcpy(masks, file.data + header + 40, sizeof masks);
    insert_data(&file, header + size, masks, sizeof masks);
    if (header == BMP_HEADER) {
        set_le(&file, BMP_FILE_SIZE, 4, file.size);
        set_le(&file, BMP_PIXEL_OFFSET, 4, file.size - sizeof like_masks);
    }
    return hold(file);
}

static void masks_that_the_clipboard_repeats_are_stepped_over(void **state)
{
    (void)state;
    const uint32_t sizes[] = {52, 56, 108, 124};
    for (size_t i = 0; i < 8; i++) {
        struct plain_bitmap bitmap = clipboard;
        bitmap.header_size = sizes[i / 2];
        bitmap.colours = i % 2;
        const struct bytes *file =
            with_masks_repeated(plain_dib_file(bitmap, like_masks), 0, sizes[i / 2]);
        assert_not_shifted(file);
        assert_plain_and_sound();
        if (i == 6)
            keep_valid("valid/dib-masks-repeated.dib", file);
        assert_not_shifted(
            with_masks_repeated(plain_bmp_file(bitmap, like_masks), BMP_HEADER, sizes[i / 2]));
        assert_plain_and_sound();
    }
}

static void pixel_offset_must_not_leave_out_repeated_masks(void **state)
{
    (void)state;
    for (uint32_t colours = 0; colours < 2; colours++) {
        struct plain_bitmap bitmap = clipboard;
        bitmap.colours = colours;
        struct bytes *file =
            with_masks_repeated(plain_bmp_file(bitmap, like_masks), BMP_HEADER, 124);
        const size_t pixels = file->size - sizeof like_masks;
        for (size_t missing = 1; missing <= 12; missing++) {
            set_le(file, BMP_PIXEL_OFFSET, 4, pixels - missing);
            set_option(RLG_SALVAGE, 0);
            check(file);
            assert_verdict(RLG_INVALID);
            assert_numbers(assert_finding(RLG_PIXEL_OFFSET_OUT_OF_BOUNDS, BMP_PIXEL_OFFSET), pixels,
                           pixels - missing);
            set_option(RLG_SALVAGE, 1);
            check(file);
            assert_pixels((uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 1, 2, 3, 255},
                          16);
        }
    }

    /* With fewer than 12 bytes to spare, those are pixels. */
    struct bytes *file = hold(plain_bmp_file(clipboard, like_masks));
    put_repeated(file, 7, 11);
    assert_not_shifted(file);
    set_le(file, BMP_COLOURS, 4, 4);
    assert_not_shifted(file);
    struct plain_bitmap one_pixel = clipboard;
    one_pixel.width = 1;
    check(hold(plain_bmp_file(one_pixel, like_masks)));
    assert_pixels((uint8_t[]){255, 0, 0, 255}, 4);
}

static void other_bytes_after_the_header_are_not_taken_for_repeated_masks(void **state)
{
    (void)state;
    assert_not_shifted(hold(plain_dib_file(clipboard, like_masks)));
    assert_not_shifted(hold(plain_bmp_file(clipboard, like_masks)));
    for (size_t at = 0; at < 12; at += 4) {
        struct bytes *file =
            with_masks_repeated(plain_bmp_file(clipboard, like_masks), BMP_HEADER, 124);
        file->data[BMP_HEADER + 124 + at] ^= 1;
        assert_also_shows(RLG_UNUSED_BYTES, BMP_HEADER + 124, NULL, file);
    }
    struct plain_bitmap bitmap = clipboard;
    bitmap.header_size = 40;
    assert_also_shows(RLG_UNUSED_BYTES, BMP_MASKS + 12, NULL,
                      with_masks_repeated(plain_bmp_file(bitmap, like_masks), BMP_HEADER, 52));
    bitmap = clipboard;
    bitmap.compression = 0;
    assert_also_shows(RLG_UNUSED_BYTES, BMP_HEADER + 124, NULL,
                      with_masks_repeated(plain_bmp_file(bitmap, like_masks), BMP_HEADER, 124));
}

static void rows_after_repeated_masks_must_fit_before_the_profile(void **state)
{
    (void)state;
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB));
    for (int repeats = 0; repeats < 2; repeats++) {
        const struct bytes plain = plain_dib_file(clipboard, like_masks);
        struct bytes *file = repeats ? with_masks_repeated(plain, 0, 124) : hold(plain);
        memcpy(file->data + 56, "DEBM", 4);
        set_le(file, 112, 4, file->size);
        set_le(file, 116, 4, 20);
        put_repeated(file, 7, 20);
        assert_not_shifted(file);
        assert_also_shows(RLG_EMBEDDED_PROFILE, file->size - 20, NULL, file);
    }
}

static void room_for_repeated_masks_ends_at_the_profile_or_with_the_file(void **state)
{
    (void)state;
    const struct {
        size_t spare;
        uint32_t profile_offset;
        rlg_code code;
    } cases[] = {{11, 124 + 16 + 11, RLG_EMBEDDED_PROFILE},
                 {10, 1000, RLG_PROFILE_OUT_OF_BOUNDS},
                 {12, 0, RLG_PROFILE_OUT_OF_BOUNDS}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bytes *file = hold(plain_bmp_file(clipboard, like_masks));
        put_repeated(file, 7, cases[i].spare + 1);
        memcpy(file->data + BMP_HEADER + 56, "DEBM", 4);
        set_le(file, BMP_HEADER + 112, 4, cases[i].profile_offset);
        set_le(file, BMP_HEADER + 116, 4, 1);
        check(file);
        assert_non_null(find_finding(cases[i].code));
    }
}

static void repeated_masks_are_stepped_over_in_a_bitmap_without_rows(void **state)
{
    (void)state;
    struct plain_bitmap bitmap = clipboard;
    bitmap.height = 0;
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB));
    assert_also_shows(RLG_EMPTY_IMAGE, 0, NULL,
                      with_masks_repeated(plain_dib_file(bitmap, like_masks), 0, 124));
}

static void palette_that_is_like_the_masks_stays_one_without_room_for_both(void **state)
{
    (void)state;
    struct plain_bitmap bitmap = clipboard;
    bitmap.colours = 3;
    struct bytes *file = hold(plain_bmp_file(bitmap, like_masks));
    const size_t palette = BMP_HEADER + 124;
    memcpy(file->data + palette, file->data + BMP_MASKS, 12);
    insert_data(file, palette + 12, "eleven more", 11);
    set_le(file, BMP_PIXEL_OFFSET, 4, palette + 12 + 11);
    assert_not_shifted(file);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, palette + 12)->length, 11);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(note_lets_a_gate_admit_only_run_length_bitmaps),
        TEST(mask_is_one_run_within_the_depth_and_shares_no_bit),
        TEST(any_two_masks_must_not_overlap),
        TEST(no_mask_may_lie_past_the_depth),
        TEST(every_header_size_holds_rows),
        TEST(archive_member_needs_a_header_size_and_a_compression_that_we_read),
        TEST(core_header_has_its_own_fields_and_palette),
        TEST(depth_must_be_one_that_the_compression_has),
        TEST(width_must_not_be_negative),
        TEST(masks_after_a_short_header_come_before_the_pixel_offset),
        TEST(palette_before_24_bit_rows_is_stepped_over_and_counted),
        TEST(image_size_may_count_three_alignment_bytes),
        TEST(image_size_counts_nothing_but_rows_and_alignment),
        TEST(bytes_after_the_last_row_are_no_row),
        TEST(cut_rows_are_reported_at_the_first_that_is_not_whole),
        TEST(largest_sides_overflow_nothing),
        TEST(profile_may_follow_the_rows_but_not_cut_them),
        TEST(packed_dib_is_known_by_rows_that_end_with_the_input),
        TEST(packed_dib_that_alone_is_asked_for_needs_only_a_header_size),
        TEST(bit_fields_of_24_bits_must_be_plain_blue_green_and_red),
        TEST(last_row_may_lack_its_padding),
        TEST(masks_that_the_clipboard_repeats_are_stepped_over),
        TEST(pixel_offset_must_not_leave_out_repeated_masks),
        TEST(other_bytes_after_the_header_are_not_taken_for_repeated_masks),
        TEST(rows_after_repeated_masks_must_fit_before_the_profile),
        TEST(room_for_repeated_masks_ends_at_the_profile_or_with_the_file),
        TEST(repeated_masks_are_stepped_over_in_a_bitmap_without_rows),
        TEST(palette_that_is_like_the_masks_stays_one_without_room_for_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
