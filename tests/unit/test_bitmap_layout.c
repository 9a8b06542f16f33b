/* The headers, masks and sizes of uncompressed bitmaps. */
#include "support/bitmap_writer.h"
#include "support/microsoft_check.h"

static const uint32_t indices[] = {1, 0, 1, 0, 1, 1};

static struct bytes *bmp(struct plain_bitmap bitmap)
{
    return hold(plain_bmp_file(bitmap, indices));
}

static struct plain_bitmap of_depth(uint32_t bits)
{
    return (struct plain_bitmap){.width = 3, .height = 2, .bits = bits};
}

/* Asserts that the file has only this finding beside the note that all of them have. */
static const rlg_finding *assert_also_shows(rlg_code code, size_t offset, const char *name,
                                            const struct bytes *file)
{
    assert_int_equal(check(file)->report->findings, 2);
    assert_non_null(find_finding(RLG_BITMAP_UNCOMPRESSED));
    if (name != NULL)
        keep_in_corpus(name, file);
    return assert_finding(code, offset);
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

static void fourth_byte_is_alpha_unless_it_is_0_in_every_pixel(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 2, .bits = 32};
    const struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(0x010203, 0x040506)));
    assert_shows(RLG_BITMAP_UNCOMPRESSED, BMP_COMPRESSION, NULL, file);
    assert_pixels((uint8_t[]){1, 2, 3, 255, 4, 5, 6, 255}, 8);
    assert_int_equal(check(file)->images[0].flags, 0);

    file = hold(plain_bmp_file(bitmap, VALUES(0x01010203, 0x040506)));
    assert_also_shows(RLG_IMPLICIT_ALPHA, BMP_BITS, "invalid/implicit-alpha.bmp", file);
    assert_pixels((uint8_t[]){1, 2, 3, 1, 4, 5, 6, 0}, 8);
    assert_int_equal(check(file)->images[0].flags, RLG_IMAGE_ALPHA);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(note_lets_a_gate_admit_only_run_length_bitmaps),
        TEST(mask_is_one_run_within_the_depth_and_shares_no_bit),
        TEST(fourth_byte_is_alpha_unless_it_is_0_in_every_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
