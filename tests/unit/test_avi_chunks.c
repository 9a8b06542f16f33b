/* How an AVI's chunks nest, and those that are passed over. */
#include <string.h>

#include "containers/avi/chunks.h"
#include "support/avi_layout.h"

static void frames_are_found_in_rec_lists_and_in_avix(void **state)
{
    (void)state;
    const struct bytes *file = laid_out(
        "AVI (JUNK hdrl(avih JUNK strl(vids JUNK strf)) movi(rec (00dc JUNK 00db) 00dc) JUNK)"
        "AVIX(JUNK movi(00dc)) AVIX(movi(rec (00dc)))",
        5);
    keep_valid("valid/avi-rec-avix.avi", file);
    assert_no_findings();
    assert_picture("10 10 10 10 10");
}

static void last_chunk_may_lack_its_pad_byte(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY "JUNK)", 1);
    file->size--;
    set_le(file, 4, 4, file->size - 8);
    check(file);
    assert_no_findings();
}

static void other_riff_files_are_not_avi(void **state)
{
    (void)state;
    assert_marked(RLG_UNKNOWN_FORMAT, 0, NULL, "^AVIX(" BODY ")");
}

static void missing_chunk_is_reported_at_its_parent(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "^AVI (" HDRL ")",
        "^AVI (" MOVI HDRL ")",
        "^AVI ()",
        "AVI (^hdrl(" VIDEO ")" MOVI ")",
        "AVI (hdrl(avih ^strl(vids))" MOVI ")",
        "AVI (hdrl(avih ^strl(strf))" MOVI ")",
        "AVI (hdrl(avih ^strl(auds)" VIDEO ")" MOVI ")",
        "AVI (" BODY ") ^AVIX()",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++)
        assert_marked(RLG_AVI_CHUNK_MISSING, 0, i == 0 ? "invalid/avi-chunk-missing.avi" : NULL,
                      layouts[i]);
}

static void repeated_or_misplaced_chunk_is_an_error(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (" BODY "^" MOVI ")",
        "AVI (" HDRL "^" BODY ")",
        "AVI (" BODY "idx1 ^idx1)",
        "AVI (" HDRL "^idx1" MOVI ")",
        "AVI (^idx1" BODY ")",
        "AVI (" BODY ") AVIX(movi() ^idx1)",
        "AVI (" BODY ") AVIX(^" HDRL "movi())",
        "AVI (" BODY ") ^AVI (" BODY ")",
        "AVI (" BODY "^AVIX(movi()))",
        "AVI (" BODY "^rec ())",
        "AVI (" BODY "^" VIDEO ")",
        "AVI (" HDRL "movi(00dc rec (^rec ())))",
        "AVI (" HDRL "movi(00dc ^movi()))",
        "AVI (" HDRL "movi(00dc ^idx1))",
        "AVI (hdrl(avih ^avih" VIDEO ")" MOVI ")",
        "AVI (hdrl(" VIDEO "^avih)" MOVI ")",
        "AVI (hdrl(avih ^strf" VIDEO ")" MOVI ")",
        "AVI (hdrl(avih strl(vids ^vids strf))" MOVI ")",
        "AVI (hdrl(avih strl(vids strf ^strf))" MOVI ")",
        "AVI (hdrl(avih strl(^strf vids))" MOVI ")",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++)
        assert_marked(RLG_AVI_CHUNK_MISPLACED, 0, i == 0 ? "invalid/avi-chunk-misplaced.avi" : NULL,
                      layouts[i]);
}

static void chunk_that_passes_its_parent_ends_the_walk(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (" HDRL "movi(^00dc) idx1)",
        "AVI (" HDRL "movi(^rec (00dc)))",
        "AVI (^" HDRL ")",
        "AVI (hdrl(avih ^" VIDEO ")" MOVI ")",
        "AVI (hdrl(avih strl(vids ^strf))" MOVI ")",
        "AVI (" BODY "^idx1)",
        "AVI (" HDRL "^" MOVI ")",
        "^AVI (" BODY ")",
        "AVI (" BODY ") ^AVIX(movi())",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        struct bytes *file = laid_out(layouts[i], 1);
        file->data[mark + 4]++;
        assert_shows(RLG_AVI_CHUNK_TRUNCATED, mark,
                     i == 0 ? "invalid/avi-chunk-truncated.avi" : NULL, file);
    }
}

static void list_needs_room_for_its_type(void **state)
{
    (void)state;
    const char *const layouts[] = {"^AVI (" BODY ")", "AVI (" HDRL "^" MOVI ")",
                                   "AVI (" BODY ") ^AVIX(movi())"};
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        struct bytes *file = laid_out(layouts[i], 1);
        set_le(file, mark + 4, 4, 3);
        assert_shows(RLG_AVI_CHUNK_TRUNCATED, mark, NULL, file);
    }
}

static void whole_frames_of_a_cut_file_can_be_salvaged(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" HDRL "movi(00dc ^00dc))", 2);
    file->size--;
    check(file);
    assert_finding(RLG_AVI_CHUNK_TRUNCATED, 0);
    assert_finding(RLG_AVI_CHUNK_TRUNCATED, mark);
    assert_picture("10");

    file = laid_out("AVI (" HDRL "movi(^rec (00dc 00dc)))", 2);
    file->size--;
    check(file);
    assert_finding(RLG_AVI_CHUNK_TRUNCATED, mark);
    assert_picture("10");
}

static void only_riff_and_movi_may_have_an_unknown_size(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" HDRL "^" MOVI ")", 1);
    set_le(file, mark + 4, 4, UINT32_MAX);
    assert_shows(RLG_AVI_SIZE_UNKNOWN, mark + 4, "invalid/avi-size-unknown.avi", file);
    set_le(file, 4, 4, UINT32_MAX);
    check(file);
    assert_finding(RLG_AVI_SIZE_UNKNOWN, 4);
    assert_verdict(RLG_VALID);
    assert_picture("10");

    file = laid_out("AVI (" HDRL "movi(^00dc))", 1);
    set_le(file, mark + 4, 4, UINT32_MAX);
    assert_shows(RLG_AVI_CHUNK_TRUNCATED, mark, NULL, file);
}

static void unknown_chunks_and_used_junk_are_unused_bytes(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (" BODY "^PAD )",
        "AVI (" BODY "^abcd)",
        "AVI (" BODY "^00dc)",
        "AVI (" BODY "^hdrl)",
        "AVI (" HDRL "movi(00dc ^01wb))",
        "AVI (" HDRL "movi(00dc ^0:dc))",
        "AVI (" HDRL "movi(00dc ^/0dc))",
        "AVI (" HDRL "movi(00dc ^ixAB))",
        "AVI (" HDRL "movi(00dc ^ABix))",
        "AVI (" HDRL "movi(00dc ^ix/0))",
        "AVI (" HDRL "movi(00dc ^ix:1))",
        "AVI (" BODY "^%\x7F\x1F~)",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        const char *name = i == 0 ? "invalid/unused-bytes.avi.avi" : NULL;
        assert_int_equal(assert_marked(RLG_UNUSED_BYTES, 0, name, layouts[i])->length, 14);
    }
    assert_marked(RLG_UNUSED_BYTES, 0, NULL, "AVI (" BODY "^JUNK(00dc))");
}

static void slack_in_a_list_or_after_the_riff_is_reported(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY "^)", 1);
    put_text(file, "RIFF123");
    assert_shows(RLG_TRAILING_DATA, mark, "invalid/trailing-data.avi.avi", file);
    set_le(file, 4, 4, file->size - 8);
    assert_int_equal(assert_shows(RLG_UNUSED_BYTES, mark, NULL, file)->length, 7);
    assert_marked(RLG_TRAILING_DATA, 0, NULL, "AVI (" BODY ") ^JUNK");
}

/* FFmpeg leaves such zeros in a strl when it copies a stream that has a short palette. */
static void zeros_in_a_list_are_one_span(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY "^)", 1);
    put_repeated(file, 0, 800);
    end_chunk(file, 0);
    assert_int_equal(assert_shows(RLG_UNUSED_BYTES, mark, NULL, file)->length, 800);
    put_chunk(file, "JUNK", BYTES(0));
    end_chunk(file, 0);
    assert_int_equal(assert_shows(RLG_UNUSED_BYTES, mark, NULL, file)->length, 800);
}

/* A file with one chunk of `size` bytes where `layout` has its mark: `head`, and then zeros. */
static struct bytes *with_placeholder(const char *layout, const char *tag, const char *head,
                                      size_t size)
{
    struct bytes chunk = {0};
    begin_chunk(&chunk, tag);
    put_data(&chunk, head, 12);
    put_repeated(&chunk, 0, size);
    chunk.size = 8 + size;
    end_chunk(&chunk, 0);
    struct bytes *file = laid_out(layout, 1);
    insert_data(file, mark, chunk.data, chunk.size);
    end_chunk(file, 0);
    free_bytes(&chunk);
    return file;
}

static void ffmpegs_placeholders_are_padding_if_they_hold_just_its_bytes(void **state)
{
    (void)state;
    const char *const before_movi = "AVI (" HDRL "^" MOVI ")";
    const char *const heads[] = {"odmldmlh\370\0\0\0", "\4\0\0\0\0\0\0\00000dc",
                                 "\4\0\0\0\0\0\0\00001wb", "\4\0\0\0\0\0\0\00012sb"};
    for (size_t i = 0; i < sizeof heads / sizeof heads[0]; i++) {
        struct bytes *file = with_placeholder(before_movi, "JUNK", heads[i], 24);
        assert_int_equal(check(file)->report->unchecked_bytes, 8 + 12);
        assert_no_findings();
        if (i == 1)
            keep_valid("valid/avi-placeholder.avi", file);
        for (size_t at = mark + 8; at < mark + 8 + 24; at++) {
            file->data[at] ^= 0x10;
            assert_shows(RLG_UNUSED_BYTES, mark, NULL, file);
            file->data[at] ^= 0x10;
        }
        assert_shows(RLG_UNUSED_BYTES, mark, NULL,
                     with_placeholder(before_movi, "JUNK", heads[i], 10));
        assert_shows(RLG_UNUSED_BYTES, mark, NULL,
                     with_placeholder(before_movi, "PAD ", heads[i], 24));
    }
    const struct bytes *late = with_placeholder("AVI (" BODY "^)", "JUNK", heads[0], 24);
    assert_shows(RLG_UNUSED_BYTES, mark, NULL, late);
}

static void metadata_is_noted_and_counted(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (hdrl(avih strl(vids strf ^strn))" MOVI ")",
        "AVI (hdrl(avih strl(vids strf ^strd))" MOVI ")",
        "AVI (hdrl(avih strl(vids strf ^vprp))" MOVI ")",
        "AVI (hdrl(avih " VIDEO "^vedt)" MOVI ")",
        "AVI (hdrl(avih " VIDEO "^IDIT)" MOVI ")",
        "AVI (hdrl(avih " VIDEO "^odml(dmlh))" MOVI ")",
        "AVI (" HDRL "^INFO(ISFT INAM)" MOVI ")",
        "AVI (" BODY "^DISP)",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++)
        assert_marked(RLG_AVI_METADATA, 0, i == 0 ? "invalid/avi-metadata.avi" : NULL, layouts[i]);
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 8 + 6);
    keep_valid("valid/avi-metadata.avi", laid_out("AVI (" HDRL "INFO(ISFT)" MOVI "idx1)", 1));
}

/* FFmpeg would find the frame in it. */
static void metadata_in_a_movi_is_unused_bytes(void **state)
{
    (void)state;
    assert_marked(RLG_UNUSED_BYTES, 0, NULL, "AVI (" HDRL "movi(00dc ^INFO(00dc)))");
    assert_marked(RLG_UNUSED_BYTES, 0, NULL, "AVI (" HDRL "movi(rec (00dc ^DISP)))");
}

static void collect(void *lines, uint64_t offset, unsigned bit, const char *text)
{
    (void)offset;
    (void)bit;
    put_text(lines, text);
    put_text(lines, "\n");
}

static void trace_shows_only_the_printable_characters_of_a_tag(void **state)
{
    (void)state;
    const struct bytes *file = laid_out("AVI (" BODY "~\x7F \x1F)", 1);
    struct bytes lines = {0};
    assert_int_equal(rlg_set_trace(test_context(), collect, &lines), RLG_OK);
    assert_int_equal(rlg_validate(test_context(), file->data, file->size), RLG_VALID);
    PUT(&lines, 0);
    assert_non_null(strstr((const char *)lines.data, "\nchunk ~? ? size=6\n"));
    free_bytes(&lines);
}

/* Only the list's header is read, so the rest of this parent need not exist. */
static void unknown_size_takes_all_of_a_parent_of_more_than_4_gib(void **state)
{
    (void)state;
    static struct walk walk;
    assert_false(mute(&walk));
    struct reader parent = reader_of((const uint8_t *)"LIST\xFF\xFF\xFF\xFFmovi", SIZE_MAX / 32);
    struct chunk movi;
    assert_int_equal(rlg_avi_next_chunk(&walk, &parent, &movi), CHUNK_FOUND);
    assert_int_equal(movi.end, size_of(&parent));
}

static void zeros_after_the_last_riff_are_padding(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY ")^", 1);
    put_repeated(file, 0, 100);
    assert_int_equal(assert_shows(RLG_ZERO_PADDING, mark, NULL, file)->length, 100);
    keep_valid("valid/avi-zero-padding.avi", file);
    file->data[file->size - 1] = 1;
    assert_shows(RLG_TRAILING_DATA, mark, NULL, file);
}

static void all_that_can_repeat_without_a_frame_is_counted(void **state)
{
    (void)state;
    const struct {
        const char *layout;
        size_t unchecked;
    } cases[] = {
        {"AVI (" BODY "idx1)", 0},
        {"AVI (JUNK" BODY "JUNK)", 2 * (8 + 1)}, /* the headers and pad bytes, not the zeros */
        {"AVI (" HDRL "movi(rec () rec (00dc)))", 2 * 12},
        {"AVI (" BODY ") AVIX(movi()) AVIX(movi())", 2 * 24},
        {"AVI (" HDRL "INFO() INFO(ISFT)" MOVI ")", 12 + 12 + 14},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++)
        assert_int_equal(check(laid_out(cases[i].layout, 1))->report->unchecked_bytes,
                         cases[i].unchecked);
}

static void chunk_whose_tag_is_zeros_keeps_its_size(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY "^abcd JUNK)", 1);
    set_le(file, mark, 4, 0);
    assert_int_equal(assert_shows(RLG_UNUSED_BYTES, mark, NULL, file)->length, 14);
}

static void no_bytes_lie_between_an_offset_and_an_earlier_one(void **state)
{
    (void)state;
    assert_int_equal(bytes_between(4, 5), 1);
    assert_int_equal(bytes_between(5, 4), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(frames_are_found_in_rec_lists_and_in_avix),
        TEST(last_chunk_may_lack_its_pad_byte),
        TEST(other_riff_files_are_not_avi),
        TEST(missing_chunk_is_reported_at_its_parent),
        TEST(repeated_or_misplaced_chunk_is_an_error),
        TEST(chunk_that_passes_its_parent_ends_the_walk),
        TEST(list_needs_room_for_its_type),
        TEST(whole_frames_of_a_cut_file_can_be_salvaged),
        TEST(only_riff_and_movi_may_have_an_unknown_size),
        TEST(unknown_chunks_and_used_junk_are_unused_bytes),
        TEST(slack_in_a_list_or_after_the_riff_is_reported),
        TEST(zeros_in_a_list_are_one_span),
        TEST(ffmpegs_placeholders_are_padding_if_they_hold_just_its_bytes),
        TEST(metadata_is_noted_and_counted),
        TEST(metadata_in_a_movi_is_unused_bytes),
        TEST(trace_shows_only_the_printable_characters_of_a_tag),
        TEST(unknown_size_takes_all_of_a_parent_of_more_than_4_gib),
        TEST(zeros_after_the_last_riff_are_padding),
        TEST(all_that_can_repeat_without_a_frame_is_counted),
        TEST(chunk_whose_tag_is_zeros_keeps_its_size),
        TEST(no_bytes_lie_between_an_offset_and_an_earlier_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
