/* What the walkers of bitmaps and AVIs tell a cleaner: the losses, and the aspect ratio. */
#include "api/context.h"
#include "microsoft/bitmap_writer.h"
#include "support/avi_layout.h"

static uint32_t losses_of(const struct bytes *file)
{
    assert_int_equal(rlg_validate(test_context(), file->data, file->size), RLG_VALID);
    return test_context()->walk.tally.losses;
}

static void streams_and_metadata_of_an_avi_are_losses(void **state)
{
    (void)state;
    static const struct {
        uint32_t losses;
        const char *layout;
    } cases[] = {
        {0, "AVI (" HDRL " JUNK movi(00dc JUNK))"},
        {0, "AVI (hdrl(avih strl(vids strf indx vprp) odml(dmlh)) movi(00dc ix00 00ix 01ix))"},
        {RLG_LOSS_SOUND, "AVI (hdrl(avih " VIDEO AUDIO ") movi(00dc 01dc))"},
        {RLG_LOSS_OTHER_STREAMS, "AVI (hdrl(avih " VIDEO " strl(txts strf)) movi(00dc 01wb))"},
        {RLG_LOSS_SOUND | RLG_LOSS_HIDDEN_BYTES, "AVI (" HDRL " movi(00dc 01wb))"},
        {RLG_LOSS_OTHER_STREAMS | RLG_LOSS_HIDDEN_BYTES, "AVI (" HDRL " movi(00dc 01tx))"},
        {RLG_LOSS_HIDDEN_BYTES, "AVI (" HDRL " movi(00dc xxwb))"},
        {RLG_LOSS_METADATA, "AVI (hdrl(avih strl(vids strf strn))" MOVI ")"},
        {RLG_LOSS_METADATA, "AVI (" HDRL " INFO(ISFT)" MOVI ")"},
        {RLG_LOSS_METADATA, "AVI (" HDRL " odml(dmlh ISFT)" MOVI ")"},
        {RLG_LOSS_METADATA, "AVI (hdrl(avih vprp " VIDEO ")" MOVI ")"},
        {RLG_LOSS_METADATA, "AVI (" BODY " vprp)"},
        {RLG_LOSS_METADATA | RLG_LOSS_SOUND,
         "AVI (hdrl(avih " VIDEO " strl(auds strf vprp))" MOVI ")"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (losses_of(laid_out(cases[i].layout, 1)) != cases[i].losses)
            fail_msg("%s", cases[i].layout);
    }
}

static void gamma_and_primaries_are_a_profile_in_a_calibrated_colour_space(void **state)
{
    (void)state;
    enum {
        COLOUR_SPACE = BMP_HEADER + 56,
        CALIBRATION = COLOUR_SPACE + 4
    };
    const struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 24, .header_size = 108};
    for (size_t at = 0; at < 48; at++) {
        struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(1)));
        assert_int_equal(losses_of(file), 0);
        file->data[CALIBRATION + at] = 1;
        assert_int_equal(losses_of(file), RLG_LOSS_PROFILE);
        memcpy(file->data + COLOUR_SPACE, "BGRs", 4);
        assert_int_equal(losses_of(file), 0);
    }

    /* OS/2 has another use for those bytes. */
    struct bytes *file = hold(plain_bmp_file(
        (struct plain_bitmap){.width = 1, .height = 1, .bits = 24, .header_size = 64}, VALUES(1)));
    file->data[CALIBRATION] = 1;
    assert_int_equal(losses_of(file), 0);
}

static void palette_above_8_bits_is_a_loss(void **state)
{
    (void)state;
    struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 16, .colours = 1};
    assert_int_equal(losses_of(hold(plain_bmp_file(bitmap, VALUES(0)))), RLG_LOSS_PALETTE);
    bitmap.bits = 8;
    assert_int_equal(losses_of(hold(plain_bmp_file(bitmap, VALUES(0)))), 0);
}

static void fourth_byte_of_a_colour_is_a_loss_unless_it_is_0_or_255(void **state)
{
    (void)state;
    const struct plain_bitmap bitmap = {.width = 1, .height = 1, .bits = 8, .colours = 2};
    for (size_t i = 0; i < 512; i++) {
        struct bytes *file = hold(plain_bmp_file(bitmap, VALUES(0)));
        file->data[BMP_PALETTE + i / 256 * 4 + 3] = (uint8_t)i;
        assert_int_equal(losses_of(file), i % 256 % 255 == 0 ? 0 : RLG_LOSS_HIDDEN_BYTES);
    }
}

static void encoded_row_padding_is_a_loss(void **state)
{
    (void)state;
    const struct dib dib = {.width = 3, .height = 1, .bits = 8, .colours = 2};
    assert_int_equal(losses_of(hold(bmp_file(dib, BYTES(3, 1, END_OF_BITMAP)))), 0);
    assert_int_equal(losses_of(hold(bmp_file(dib, BYTES(0, 4, 1, 1, 1, 'x', END_OF_BITMAP)))),
                     RLG_LOSS_HIDDEN_BYTES);
}

struct vprp {
    uint32_t aspect[2];
    uint32_t frame[2];
    size_t size; /* 0 for the usual 68 */
};

static void put_vprp(struct bytes *file, struct vprp vprp)
{
    const size_t chunk = begin_chunk(file, "vprp");
    put_repeated(file, 0, 20);
    put_le(file, 2, vprp.aspect[1]);
    put_le(file, 2, vprp.aspect[0]);
    put_le(file, 4, vprp.frame[0]);
    put_le(file, 4, vprp.frame[1]);
    put_repeated(file, 0, 36);
    file->size = chunk + 8 + (vprp.size != 0 ? vprp.size : 68);
    end_chunk(file, chunk);
}

/* A video of 40 by 20 has one vprp in its strl, and one after the hdrl, in `list` unless NULL. */
static void assert_aspect(struct vprp first, struct vprp second, const char *list, uint32_t width,
                          uint32_t height)
{
    const struct dib dib = {.width = 40, .height = 20, .bits = 8, .colours = 2};
    struct bytes *file = hold((struct bytes){0});
    const size_t riff = begin_chunk(file, "RIFFAVI ");
    const size_t hdrl = begin_chunk(file, "LISThdrl");
    put_avih(file, dib, 1);
    const size_t strl = begin_chunk(file, "LISTstrl");
    put_strh(file, "vids", 1);
    put_strf(file, dib);
    put_vprp(file, first);
    end_chunk(file, strl);
    end_chunk(file, hdrl);
    put_chunk(file, "JUNK", BYTES(0));
    const size_t outer = list != NULL ? begin_chunk(file, list) : 0;
    put_vprp(file, second);
    if (list != NULL)
        end_chunk(file, outer);
    const size_t movi = begin_chunk(file, "LISTmovi");
    put_chunk(file, "00dc", BYTES(END_OF_BITMAP));
    end_chunk(file, movi);
    put_vprp(file, (struct vprp){{9, 1}, {40, 20}, 0});
    end_chunk(file, riff);

    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    assert_int_equal(test_context()->state.avi.streams.aspect[0], width);
    assert_int_equal(test_context()->state.avi.streams.aspect[1], height);
}

static const struct vprp no_shape = {{0, 0}, {0, 0}, 0};

static void aspect_ratio_is_that_of_the_video_with_pixels_of_the_vprps_shape(void **state)
{
    (void)state;
    assert_aspect(no_shape, no_shape, NULL, 0, 0);
    assert_aspect((struct vprp){{32, 18}, {40, 20}, 0}, no_shape, NULL, 16, 9);
    assert_aspect((struct vprp){{4, 3}, {720, 576}, 0}, no_shape, NULL, 32, 15);
    assert_aspect((struct vprp){{65535, 65534}, {2, 1}, 38}, no_shape, NULL, 65535, 65534);
}

static void aspect_ratio_with_large_terms_is_rounded_or_unknown(void **state)
{
    (void)state;
    assert_aspect((struct vprp){{4, 3}, {2000001, 1000000}, 0}, no_shape, NULL, 4, 3);
    assert_aspect((struct vprp){{65535, 1}, {1, 1}, 0}, no_shape, NULL, 0, 0);
    assert_aspect((struct vprp){{1, 65535}, {4, 1}, 0}, no_shape, NULL, 0, 0);
}

static void last_whole_vprp_before_movi_counts(void **state)
{
    (void)state;
    const struct vprp first = {{4, 3}, {40, 20}, 0};
    const struct vprp second = {{5, 4}, {40, 20}, 0};
    assert_aspect(first, second, NULL, 5, 4);
    assert_aspect(first, second, "LISTodml", 5, 4);
    assert_aspect(first, second, "LISTINFO", 4, 3);
    assert_aspect(first, (struct vprp){{5, 4}, {40, 20}, 36}, NULL, 4, 3);
    assert_aspect(first, (struct vprp){{5, 4}, {40, 20}, 34}, NULL, 4, 3);
    assert_aspect(first, (struct vprp){{5, 0}, {40, 20}, 0}, NULL, 4, 3);
    assert_aspect(first, (struct vprp){{5, 4}, {40, 0}, 0}, NULL, 4, 3);
}

static void search_for_the_aspect_ratio_ends_with_a_cut_file(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" HDRL " ^JUNK" MOVI ")", 1);
    for (; file->size >= mark; file->size--) {
        assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
        assert_int_equal(test_context()->state.avi.streams.aspect[0], 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(streams_and_metadata_of_an_avi_are_losses),
        TEST(gamma_and_primaries_are_a_profile_in_a_calibrated_colour_space),
        TEST(palette_above_8_bits_is_a_loss),
        TEST(fourth_byte_of_a_colour_is_a_loss_unless_it_is_0_or_255),
        TEST(encoded_row_padding_is_a_loss),
        TEST(aspect_ratio_is_that_of_the_video_with_pixels_of_the_vprps_shape),
        TEST(aspect_ratio_with_large_terms_is_rounded_or_unknown),
        TEST(last_whole_vprp_before_movi_counts),
        TEST(search_for_the_aspect_ratio_ends_with_a_cut_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
