/* AVIs in which FFmpeg would find another stream or other frames. None may be strictly valid. */
#include <string.h>

#include "support/avi_layout.h"

enum {
    AVIH_FLAGS = 44, /* its offset in a file that starts with HDRL */
    MUST_USE_INDEX = 0x20,
};

static void assert_strictly_valid(const struct bytes *file)
{
    set_option(RLG_STRICT, 1);
    check(file);
    assert_verdict(RLG_VALID);
    set_option(RLG_STRICT, 0);
}

static void assert_ambiguous_at_mark(const struct bytes *file)
{
    check(file);
    assert_finding(RLG_AVI_CHUNK_AMBIGUOUS, mark);
    assert_verdict(RLG_VALID);
}

static void stream_of_another_codec_in_an_odml_list_is_misplaced(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (hdrl(avih odml(^strl(vids strf))" VIDEO ")" MOVI ")", 1);
    memcpy(file->data + mark + 12 + 64 + 8 + 16, "MJPG", 4);
    check(file);
    assert_finding(RLG_AVI_CHUNK_MISPLACED, mark);
    assert_verdict(RLG_INVALID);
}

static void metadata_lists_hold_no_list_and_no_chunk_of_another_place(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (odml(dmlh ^vids strf)" BODY ")", "AVI (odml(^movi(00dc))" BODY ")",
        "AVI (odml(^indx)" BODY ")",           "AVI (INFO(^INFO())" BODY ")",
        "AVI (INFO(^avih)" BODY ")",           "AVI (" BODY "INFO(ISFT ^00dc))",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        check(laid_out(layouts[i], 1));
        assert_finding(RLG_AVI_CHUNK_MISPLACED, mark);
    }
    /* This one makes FFmpeg take the video for AMV. */
    assert_ambiguous_at_mark(laid_out("AVI (odml(^amvh)" BODY ")", 1));

    struct bytes *file = laid_out("AVI (odml(^dmlh)" BODY ")", 1);
    file->data[mark + 4]++;
    check(file);
    assert_finding(RLG_AVI_CHUNK_TRUNCATED, mark);
}

static void frame_with_an_unusual_tag_is_a_frame_and_a_warning(void **state)
{
    (void)state;
    assert_marked(RLG_AVI_TAG_UNUSUAL, 0, "invalid/avi-tag-unusual.avi",
                  "AVI (" HDRL "movi(^00wc))");
    assert_picture("10");

    /* FFmpeg steps over this tag, and finds the broken frame in the absolute run. */
    struct avi_writer avi = begin_avi((struct dib){10, 1, 8, 0, 0}, 1);
    const size_t chunk =
        put_chunk(&avi.file, "00\xFF\xFF",
                  BYTES(ABSOLUTE(10), '0', '0', 'd', 'c', 2, 0, 0, 0, 255, 1, END_OF_BITMAP));
    assert_shows(RLG_AVI_TAG_UNUSUAL, chunk, NULL, hold(end_avi(&avi)));
}

/* Adds a marked chunk of `size` zeros to the first RIFF, before its hdrl. */
static const struct bytes *with_first_chunk(const char *tag, size_t size)
{
    const struct bytes *plain = laid_out("AVI (^" BODY ")", 1);
    struct bytes file = {0};
    put_data(&file, plain->data, mark);
    begin_chunk(&file, tag);
    put_repeated(&file, 0, size);
    end_chunk(&file, mark);
    put_data(&file, plain->data + mark, plain->size - mark);
    end_chunk(&file, 0);
    return hold(file);
}

static void chunk_among_the_headers_must_have_a_size_that_ffmpeg_skips(void **state)
{
    (void)state;
    assert_strictly_valid(with_first_chunk("strn", 3));
    assert_strictly_valid(with_first_chunk("vprp", 4));
    assert_ambiguous_at_mark(with_first_chunk("vprp", 3));
    assert_ambiguous_at_mark(with_first_chunk("strd", 3));
    assert_strictly_valid(with_first_chunk("JUNK", 1000000));
    assert_ambiguous_at_mark(with_first_chunk("JUNK", 1000001));
}

/* A file that ends in a marked chunk with this data, and then in `zeros`. */
static const struct bytes *with_last_chunk(const char *tag, struct bytes data, size_t zeros)
{
    struct bytes *file = laid_out("AVI (" BODY "^)", 1);
    put_chunk(file, tag, data);
    end_chunk(file, 0);
    put_repeated(file, 0, zeros);
    return file;
}

static void metadata_after_the_frames_must_not_look_like_a_chunk(void **state)
{
    (void)state;
    const char *const tags[] = {"00dc", "00pc", "ix00", "JUNK", "LIST", "idx1", "indx"};
    struct bytes data = BYTES(7, '.', '.', '.', '.', 3, 0, 0, 0, 1, 1);
    for (size_t i = 0; i < sizeof tags / sizeof tags[0]; i++) {
        memcpy(data.data + 1, tags[i], 4);
        assert_ambiguous_at_mark(with_last_chunk("DISP", data, 0));
    }
    keep_in_corpus("invalid/avi-chunk-ambiguous.avi", with_last_chunk("DISP", data, 0));

    /* There is no such stream. */
    assert_strictly_valid(with_last_chunk("DISP", BYTES('0', '1', 'd', 'c', 0, 0, 0, 0), 0));
    assert_strictly_valid(with_last_chunk("DISP", BYTES('i', 'x', '0', '1', 0, 0, 0, 0), 0));
    assert_strictly_valid(laid_out("AVI (" BODY "INFO(ISFT) JUNK)", 1));

    /* The size may lie outside the chunk, or be the chunk's own. */
    assert_ambiguous_at_mark(with_last_chunk("IDIT", BYTES('0', '0', 'd', 'c', 9), 20));
    static uint8_t zeros[0x3030];
    assert_ambiguous_at_mark(with_last_chunk("PAD ", (struct bytes){zeros, sizeof zeros, 0}, 0));
    assert_strictly_valid(with_last_chunk("JUNK", (struct bytes){zeros, sizeof zeros, 0}, 0));

    /* Before a later movi, FFmpeg is still searching. */
    struct bytes *file = laid_out("AVI (" BODY ") AVIX(^INFO(ISFT ISFT) movi())", 1);
    assert_strictly_valid(file);
    memcpy(file->data + mark + 12 + 2, "00", 2);
    set_le(file, mark + 12 + 8, 2, 0);
    assert_ambiguous_at_mark(file);
}

static void chunk_inside_metadata_may_pass_the_end_as_a_pipe_has_none(void **state)
{
    (void)state;
    struct bytes data = BYTES('0', '0', 'd', 'c', 0, 0, 0, 0, 2, 1, END_OF_BITMAP);
    const size_t file_size = with_last_chunk("DISP", data, 0)->size;
    set_le(&data, 4, 4, file_size);
    assert_ambiguous_at_mark(with_last_chunk("DISP", data, 0));
    set_le(&data, 4, 4, file_size + 1);
    assert_strictly_valid(with_last_chunk("DISP", data, 0));
}

/* A file with a marked extension, whose size is that of the first RIFF plus `excess`. */
static const struct bytes *with_large_extension(size_t excess)
{
    struct bytes *file = laid_out("AVI (" BODY ") ^AVIX(movi())", 1);
    const size_t junk = begin_chunk(file, "JUNK");
    put_repeated(file, 0, 2 * mark + excess - file->size);
    end_chunk(file, junk);
    file->size = 2 * mark + excess; /* without a pad byte */
    end_chunk(file, mark);
    return file;
}

static void extension_must_not_be_larger_than_the_first_riff(void **state)
{
    (void)state;
    assert_strictly_valid(with_large_extension(0));
    assert_ambiguous_at_mark(with_large_extension(1));
}

static void palette_change_must_not_be_followed_by_an_empty_frame(void **state)
{
    (void)state;
    struct avi_writer avi = begin_avi((struct dib){2, 1, 8, 2, 0}, 3);
    put_chunk(&avi.file, "00pc", BYTES(0, 1, 0, 0, 1, 2, 3, 0));
    put_chunk(&avi.file, "00dc", BYTES(END_OF_BITMAP));
    end_chunk(&avi.file, begin_chunk(&avi.file, "00dc"));
    put_chunk(&avi.file, "00pc", BYTES(0, 1, 0, 0, 4, 5, 6, 0));
    const size_t empty = begin_chunk(&avi.file, "00dc");
    end_chunk(&avi.file, empty);
    assert_shows(RLG_AVI_CHUNK_AMBIGUOUS, empty, NULL, hold(end_avi(&avi)));
}

/* Its size and type read as the tag 00AV and a small size. A sound file needs a gigabyte for it. */
static void header_of_an_extension_must_not_look_like_a_chunk(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY ")", 1);
    /* The first RIFF is the larger one, so that the extension's size is no reason. */
    const size_t junk = begin_chunk(file, "JUNK");
    put_repeated(file, 0, 30000);
    end_chunk(file, junk);
    end_chunk(file, 0);
    const size_t extension = file->size;
    PUT(file, 'R', 'I', 'F', 'F', 0, 0, '0', '0', 'A', 'V', 'I', 'X', 0, 0, 0, 0);
    check(file);
    assert_finding(RLG_AVI_CHUNK_AMBIGUOUS, extension);
}

static void frame_after_a_pad_must_keep_the_last_tag(void **state)
{
    (void)state;
    const struct {
        const char *layout;
        bool is_ambiguous;
    } cases[] = {
        {"AVI (" HDRL "movi(00dc ^JUNK 00db))", true},
        {"AVI (" HDRL "movi(00dc ^JUNK 00dc))", false},
        {"AVI (" HDRL "movi(^JUNK 00dc 00db))", false},
        {"AVI (" HDRL "movi(00dc ^JUNK rec (00db)))", false},
        {"AVI (" HDRL "movi(00dc ^JUNK)) AVIX(movi(00db))", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes *file = laid_out(cases[i].layout, 2);
        memcpy(file->data + mark, "PAD ", 4);
        if (cases[i].is_ambiguous)
            assert_shows(RLG_AVI_CHUNK_AMBIGUOUS, mark + 12, NULL, file);
        else
            assert_strictly_valid(file);
    }
}

static void file_that_must_use_its_index_has_nothing_that_the_index_misses(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY "idx1)", 1);
    set_le(file, AVIH_FLAGS, 4, MUST_USE_INDEX);
    assert_strictly_valid(file);

    file = laid_out("AVI (" BODY "idx1) AVIX(movi(^00dc))", 2);
    set_le(file, AVIH_FLAGS, 4, MUST_USE_INDEX);
    assert_shows(RLG_AVI_CHUNK_AMBIGUOUS, mark, NULL, file);

    struct avi_writer avi = begin_avi((struct dib){2, 1, 8, 2, 0}, 1);
    const size_t change = put_indexed_chunk(&avi, "00pc", BYTES(0, 1, 0, 0, 1, 2, 3, 0));
    put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
    file = hold(end_avi(&avi));
    set_le(file, AVIH_FLAGS, 4, MUST_USE_INDEX);
    assert_shows(RLG_AVI_CHUNK_AMBIGUOUS, change, NULL, file);
}

static void first_index_entry_must_not_fit_both_ways_of_counting(void **state)
{
    (void)state;
    for (size_t frames_before = 0; frames_before <= 1; frames_before++) {
        struct avi_writer avi = begin_avi((struct dib){2, 1, 8, 0, 0}, frames_before + 1);
        if (frames_before > 0)
            put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        /* From movi, the next frame is as far as movi's first chunk is from the file's start. */
        const size_t junk = begin_chunk(&avi.file, "JUNK");
        put_repeated(&avi.file, 0, 2 * (avi.movi + 8) + 4 - avi.file.size);
        end_chunk(&avi.file, junk);
        put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        const struct bytes *file = hold(end_avi(&avi));
        if (frames_before > 0)
            assert_strictly_valid(file);
        else
            assert_shows(RLG_AVI_INDEX_MISMATCH, file->size - 16, NULL, file);
    }
}

static void search_of_metadata_takes_in_its_first_and_last_byte(void **state)
{
    (void)state;
    assert_ambiguous_at_mark(laid_out("AVI (" BODY "^INFO(JUNK))", 1));

    struct bytes *file = laid_out("AVI (" BODY "^)", 1);
    put_chunk(file, "DISP", BYTES(1, '0'));
    end_chunk(file, 0);
    PUT(file, '0', 'd', 'c', 0, 0, 0, 0);
    assert_ambiguous_at_mark(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(stream_of_another_codec_in_an_odml_list_is_misplaced),
        TEST(metadata_lists_hold_no_list_and_no_chunk_of_another_place),
        TEST(frame_with_an_unusual_tag_is_a_frame_and_a_warning),
        TEST(chunk_among_the_headers_must_have_a_size_that_ffmpeg_skips),
        TEST(metadata_after_the_frames_must_not_look_like_a_chunk),
        TEST(chunk_inside_metadata_may_pass_the_end_as_a_pipe_has_none),
        TEST(extension_must_not_be_larger_than_the_first_riff),
        TEST(palette_change_must_not_be_followed_by_an_empty_frame),
        TEST(header_of_an_extension_must_not_look_like_a_chunk),
        TEST(frame_after_a_pad_must_keep_the_last_tag),
        TEST(file_that_must_use_its_index_has_nothing_that_the_index_misses),
        TEST(first_index_entry_must_not_fit_both_ways_of_counting),
        TEST(search_of_metadata_takes_in_its_first_and_last_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
