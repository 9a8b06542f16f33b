/* An AVI's streams and their headers. */
#include <string.h>

#include "pe/writer.h"
#include "support/avi_layout.h"

static void other_stream_is_reported_once_and_its_bytes_are_summed(void **state)
{
    (void)state;
    assert_marked(RLG_AVI_DATA_UNCHECKED, 0, "invalid/avi-data-unchecked.avi",
                  "AVI (hdrl(avih ^" AUDIO VIDEO ") movi(00wb rec (01dc 00wb)))");
    /* Its strl, its two chunks, and the header of the rec list. */
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes,
                     12 + (8 + 56) + (8 + 48) + 2 * (8 + 6) + 12);
    assert_picture("10");
}

static void stream_numbers_have_two_decimal_digits(void **state)
{
    (void)state;
    for (size_t before = 99; before <= 100; before++) {
        struct bytes layout = {0};
        put_text(&layout, "AVI (hdrl(avih");
        for (size_t i = 0; i < before; i++)
            put_text(&layout, AUDIO);
        put_text(&layout, VIDEO ") movi(99dc ^:0dc))");
        PUT(&layout, 0);
        assert_int_equal(check(laid_out((char *)layout.data, 1))->report->images, before == 99);
        assert_finding(RLG_UNUSED_BYTES, mark);
        free_bytes(&layout);
    }
}

static void exactly_one_video_stream_of_our_codec_is_taken(void **state)
{
    (void)state;
    const struct bytes *sound = laid_out("AVI (^hdrl(avih" AUDIO ") movi())", 1);
    check(sound);
    assert_finding(RLG_UNSUPPORTED_VARIANT, mark);
    assert_marked(RLG_UNSUPPORTED_VARIANT, 8, NULL,
                  "AVI (hdrl(avih" VIDEO "strl(^vids strf))" MOVI ")");

    struct bytes *file = laid_out("AVI (hdrl(avih" VIDEO VIDEO ")" MOVI ")", 1);
    set_le(file, AVI_HEADER + 16, 4, 0);
    assert_shows(RLG_UNSUPPORTED_VARIANT, AVI_HEADER + 16, NULL, file);

    file = laid_out("AVI (" BODY ")", 1);
    set_le(file, AVI_HEADER + 14, 2, 16);
    assert_shows(RLG_UNSUPPORTED_VARIANT, AVI_HEADER + 14, NULL, file);
}

static void avi_of_another_codec_gets_no_other_finding(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (hdrl(avih" AUDIO "strl(vids ^strf)) abcd)", 1);
    memcpy(file->data + mark + 8 + 16, "MJPG", 4);
    assert_shows(RLG_UNSUPPORTED_VARIANT, mark + 8 + 16, "invalid/unsupported-variant.avi.avi",
                 file);
}

/* In a DLL, an AVI that passed for one of another codec would not be checked. */
static void chunk_that_only_has_the_name_of_a_list_does_not_name_the_codec(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (^hdrl(avih" VIDEO ")" BODY ")", 1);
    set_le(file, AVI_HEADER + 16, 4, 0);
    /* The first list becomes a plain chunk, with its type for a tag. */
    const size_t size = file->data[mark + 4] + 256U * file->data[mark + 5] - 4;
    memmove(file->data + mark, file->data + mark + 4, file->size - mark - 4);
    file->size -= 4;
    end_chunk(file, 0);
    memcpy(file->data + mark, "hdrl", 4);
    set_le(file, mark + 4, 4, size);
    assert_shows(RLG_UNUSED_BYTES, mark, NULL, file);
}

static void avi_with_any_header_of_our_codec_is_not_of_another(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (hdrl(avih strl(vids ^strf strf))" MOVI ")",
        "AVI (hdrl(avih strl(vids ^strf) strl(auds vids strf))" MOVI ")",
        "AVI (hdrl(avih strl(vids ^strf) strl(strf vids))" MOVI ")",
        "AVI (hdrl(avih strl(vids ^strf))" BODY ")",
        "AVI (hdrl(avih strl(vids ^strf)" VIDEO ")" MOVI ")",
        "AVI (hdrl(avih strl(vids ^strf) strl(vids))" MOVI ")",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        const struct bytes *avi = laid_out(layouts[i], 1);
        memcpy(avi->data + mark + 8 + 16, "cvid", 4);
        struct resource resource = {.path = {"AVI", "1", "0"}, .data = *avi};
        set_option(RLG_ARCHIVES, 1);
        check_held(pe_of_resources(&resource, 1, false));
        assert_string_equal(
            assert_finding(RLG_UNSUPPORTED_VARIANT, resource.offset + mark + 24)->member,
            "AVI/1/0");
    }
    assert_marked(RLG_UNUSED_BYTES, 0, NULL,
                  "AVI (hdrl(avih strl(vids ^strf(avih) strf))" MOVI ")");
    assert_marked(RLG_AVI_CHUNK_MISPLACED, 0, NULL,
                  "AVI (hdrl(avih strl(vids ^auds strf))" MOVI ")");
}

/* Gives the marked chunk another size, and makes the lists around it fit. */
static struct bytes *resized(const char *layout, size_t size)
{
    struct bytes *file = laid_out(layout, 1);
    const size_t old_end = mark + 8 + file->data[mark + 4];
    struct bytes other = {0};
    put_data(&other, file->data, old_end);
    put_repeated(&other, 0, size + 1);
    other.size = mark + 8 + size;
    end_chunk(&other, mark);
    const size_t lists[] = {0, 12, 88};
    for (size_t i = 0; i < 3 && lists[i] < mark; i++) {
        const uint8_t *field = file->data + lists[i] + 4;
        set_le(&other, lists[i] + 4, 4, field[0] + 256U * field[1] + other.size - old_end);
    }
    put_data(&other, file->data + old_end, file->size - old_end);
    return hold(other);
}

static void headers_must_have_their_sizes(void **state)
{
    (void)state;
    const struct {
        const char *layout;
        size_t shortest;
    } headers[] = {{"AVI (hdrl(^avih" VIDEO ")" MOVI ")", 40},
                   {"AVI (hdrl(avih strl(^vids strf))" MOVI ")", 36}};
    for (size_t i = 0; i < 2; i++) {
        const struct bytes *file = resized(headers[i].layout, headers[i].shortest - 1);
        assert_shows(RLG_HEADER_TRUNCATED, mark + 8,
                     i == 0 ? "invalid/header-truncated.avi.avi" : NULL, file);
        check(resized(headers[i].layout, headers[i].shortest));
        assert_verdict(RLG_VALID);
        check(resized(headers[i].layout, 64));
        assert_no_findings();
        assert_shows(RLG_UNUSED_BYTES, mark + 8 + 64, NULL, resized(headers[i].layout, 65));
    }
}

static void strf_is_a_header_and_a_palette(void **state)
{
    (void)state;
    const char *layout = "AVI (hdrl(avih strl(vids ^strf))" MOVI ")";
    struct bytes *file = resized(layout, 39);
    set_le(file, AVI_HEADER + 16, 4, 0);
    assert_shows(RLG_HEADER_TRUNCATED, AVI_HEADER, NULL, file);
    check(resized(layout, 40));
    assert_finding(RLG_PALETTE_TRUNCATED, AVI_HEADER + 32);
    assert_picture("##");
    assert_shows(RLG_UNUSED_BYTES, AVI_HEADER + 48, NULL, resized(layout, 49));

    file = laid_out(layout, 1);
    set_le(file, AVI_HEADER, 4, 48);
    check(file);
    assert_no_findings();
    set_le(file, AVI_HEADER + 8, 4, UINT32_MAX);
    assert_shows(RLG_TOP_DOWN_RLE, AVI_HEADER + 8, NULL, file);
}

static void frame_count_covers_every_movi(void **state)
{
    (void)state;
    const rlg_finding *finding = assert_shows(RLG_AVI_FRAME_COUNT_MISMATCH, AVI_FRAME_COUNT,
                                              "invalid/avi-frame-count-mismatch.avi",
                                              laid_out("AVI (" BODY "idx1) AVIX(" MOVI ")", 1));
    assert_int_equal(finding->expected, 2);
    assert_int_equal(finding->actual, 1);
}

/* Taken for digits, the characters on either side of them would name the streams 9 and 10. */
static void neighbours_of_the_digits_name_no_stream(void **state)
{
    (void)state;
    check(
        laid_out("AVI (hdrl(avih" VIDEO AUDIO AUDIO AUDIO AUDIO AUDIO AUDIO AUDIO AUDIO AUDIO AUDIO
                 ") movi(00dc 10wb ^1/wb 0:wb))",
                 1));
    assert_finding(RLG_UNUSED_BYTES, mark);
    assert_finding(RLG_UNUSED_BYTES, mark + 14);
}

static void strf_without_a_palette_may_name_another_codec(void **state)
{
    (void)state;
    struct bytes *file = resized("AVI (hdrl(avih strl(vids ^strf strn))" MOVI ")", 40);
    memcpy(file->data + AVI_HEADER + 16, "MJPG", 4);
    assert_shows(RLG_UNSUPPORTED_VARIANT, AVI_HEADER + 16, NULL, file);
}

static void header_that_ffmpeg_misreads_is_ambiguous(void **state)
{
    (void)state;
    const char *avih = "AVI (hdrl(^avih" VIDEO ")" MOVI ")";
    const char *strh = "AVI (hdrl(avih strl(^vids strf))" MOVI ")";
    const struct {
        const char *layout;
        size_t size;
    } cases[] = {{avih, 41}, {strh, 57}, {strh, 46}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct bytes *file = resized(cases[i].layout, cases[i].size);
        assert_shows(RLG_AVI_CHUNK_AMBIGUOUS, mark, NULL, file);
    }
    check(resized(strh, 48));
    assert_no_findings();

    struct bytes *file = laid_out("AVI (hdrl(avih strl(vids ^strf))" MOVI ")", 1);
    set_le(file, AVI_HEADER, 4, 47);
    assert_shows(RLG_AVI_CHUNK_AMBIGUOUS, mark, NULL, file);
}

static void stream_must_end_within_2_to_the_32_frames_and_seconds(void **state)
{
    (void)state;
    const struct {
        uint32_t scale, rate, start, sample_size;
        bool is_ambiguous;
    } cases[] = {
        {1, 1, UINT32_MAX - 1, 0, false}, {1, 2, UINT32_MAX, 0, true},
        {1, 10, 1 << 16, 1 << 16, true},  {UINT32_MAX, 0, 0, 0, false},
        {UINT32_MAX, 1, 1, 0, true},      {UINT32_MAX, 2, 1, 0, false},
        {1U << 31, 1, 1, 0, true},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = laid_out("AVI (hdrl(avih strl(^vids strf))" MOVI ")", 1);
        set_le(file, mark + 8 + 20, 4, cases[i].scale);
        set_le(file, mark + 8 + 24, 4, cases[i].rate);
        set_le(file, mark + 8 + 28, 4, cases[i].start);
        set_le(file, mark + 8 + 44, 4, cases[i].sample_size);
        check(file);
        if (cases[i].is_ambiguous)
            assert_only_finding(RLG_AVI_CHUNK_AMBIGUOUS, mark);
        else
            assert_no_findings();
    }
}

static void codec_is_named_by_number_only_if_that_fits_16_bits(void **state)
{
    (void)state;
    for (uint32_t codec = UINT16_MAX; codec <= UINT16_MAX + 1; codec++) {
        struct bytes *file = laid_out("AVI (" BODY ")", 1);
        set_le(file, AVI_HEADER + 16, 4, codec);
        const char *message =
            assert_shows(RLG_UNSUPPORTED_VARIANT, AVI_HEADER + 16, NULL, file)->message;
        assert_non_null(strstr(message, codec == UINT16_MAX ? "codec number 65535" : "codec ?"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(other_stream_is_reported_once_and_its_bytes_are_summed),
        TEST(stream_numbers_have_two_decimal_digits),
        TEST(exactly_one_video_stream_of_our_codec_is_taken),
        TEST(avi_of_another_codec_gets_no_other_finding),
        TEST(chunk_that_only_has_the_name_of_a_list_does_not_name_the_codec),
        TEST(avi_with_any_header_of_our_codec_is_not_of_another),
        TEST(headers_must_have_their_sizes),
        TEST(strf_is_a_header_and_a_palette),
        TEST(frame_count_covers_every_movi),
        TEST(neighbours_of_the_digits_name_no_stream),
        TEST(strf_without_a_palette_may_name_another_codec),
        TEST(header_that_ffmpeg_misreads_is_ambiguous),
        TEST(stream_must_end_within_2_to_the_32_frames_and_seconds),
        TEST(codec_is_named_by_number_only_if_that_fits_16_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
