/* How an AVI's chunks nest, its streams and its index. */
#include <string.h>

#include "support/microsoft_check.h"
#include "support/pe_writer.h"

/*
 * A layout is a row of tags, each with sound contents. `type(...)` is a list, ^ marks the offset
 * that a test is about, and vids and auds stand for the strh of such a stream.
 */
#define VIDEO "strl(vids strf)"
#define AUDIO "strl(auds strf)"
#define HDRL "hdrl(avih " VIDEO ")"
#define MOVI "movi(00dc)"
#define BODY HDRL MOVI

static const struct dib dib = {.width = 2, .height = 1, .bits = 8, .colours = 2};
static size_t mark;

static void put_plain_chunk(struct bytes *file, const char *tag, size_t frames)
{
    if (strcmp(tag, "avih") == 0)
        put_avih(file, dib, frames);
    else if (strcmp(tag, "vids") == 0 || strcmp(tag, "auds") == 0)
        put_strh(file, tag, frames);
    else if (strcmp(tag, "strf") == 0)
        put_strf(file, dib);
    else if (strcmp(tag, "idx1") == 0)
        put_chunk(file, tag, BYTES('0', '0', 'd', 'c', 0, 0, 0, 0, 4, 0, 0, 0, 6, 0, 0, 0));
    else if (strcmp(tag, "JUNK") == 0)
        put_chunk(file, tag, BYTES(0, 0, 0));
    else
        put_chunk(file, tag, BYTES(1, 1, 1, 0, END_OF_BITMAP));
}

static struct bytes *laid_out(const char *layout, size_t frames)
{
    struct bytes *file = hold((struct bytes){0});
    size_t open[8] = {0};
    size_t depth = 0;
    for (const char *c = layout; *c != '\0'; c++) {
        char name[] = "LIST....";
        if (*c == '^') {
            mark = file->size;
        } else if (*c == ')') {
            end_chunk(file, open[--depth % 8]);
        } else if (*c != ' ' && c[4] != '(') {
            put_plain_chunk(file, memcpy(name + 4, c, 4), frames);
            c += 3;
        } else if (*c != ' ') {
            memcpy(name, strncmp(c, "AVI", 3) == 0 ? "RIFF" : "LIST", 4);
            memcpy(name + 4, c, 4);
            open[depth++] = begin_chunk(file, name);
            c += 4;
        }
    }
    return file;
}

/* The layout, which has one frame, gives one finding: `code`, at `distance` from its mark. */
static const rlg_finding *assert_marked(rlg_code code, size_t distance, const char *name,
                                        const char *layout)
{
    const struct bytes *file = laid_out(layout, 1);
    return assert_shows(code, mark + distance, name, file);
}

static void frames_are_found_in_rec_lists_and_in_avix(void **state)
{
    (void)state;
    const struct bytes *file = laid_out(
        "AVI (JUNK hdrl(avih JUNK strl(vids JUNK strf)) movi(rec (00dc JUNK 00db) 00xy) JUNK)"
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
    put_chunk(file, "JUNK", BYTES(0));
    end_chunk(file, 0);
    assert_int_equal(assert_shows(RLG_UNUSED_BYTES, mark, NULL, file)->length, 800);
}

static void metadata_is_noted_and_not_looked_into(void **state)
{
    (void)state;
    const char *const layouts[] = {
        "AVI (hdrl(avih strl(vids strf ^strn))" MOVI ")",
        "AVI (hdrl(avih strl(vids strf ^strd))" MOVI ")",
        "AVI (hdrl(avih strl(vids strf ^vprp))" MOVI ")",
        "AVI (hdrl(avih " VIDEO "^vedt)" MOVI ")",
        "AVI (hdrl(avih " VIDEO "^IDIT)" MOVI ")",
        "AVI (hdrl(avih " VIDEO "^odml(dmlh))" MOVI ")",
        "AVI (" HDRL "^INFO(avih)" MOVI ")",
        "AVI (" BODY "^DISP)",
    };
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++)
        assert_marked(RLG_AVI_METADATA, 0, i == 0 ? "invalid/avi-metadata.avi" : NULL, layouts[i]);
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 6);
    keep_valid("valid/avi-metadata.avi", laid_out("AVI (" HDRL "INFO(ISFT)" MOVI "idx1)", 1));
}

/* FFmpeg would find the frame in it. */
static void metadata_in_a_movi_is_unused_bytes(void **state)
{
    (void)state;
    assert_marked(RLG_UNUSED_BYTES, 0, NULL, "AVI (" HDRL "movi(00dc ^INFO(00dc)))");
    assert_marked(RLG_UNUSED_BYTES, 0, NULL, "AVI (" HDRL "movi(rec (00dc ^DISP)))");
}

static void other_stream_is_reported_once_and_its_bytes_are_summed(void **state)
{
    (void)state;
    assert_marked(RLG_AVI_DATA_UNCHECKED, 0, "invalid/avi-data-unchecked.avi",
                  "AVI (hdrl(avih ^" AUDIO VIDEO ") movi(00wb rec (01dc 00wb)))");
    assert_int_equal(rlg_get_report(test_context())->unchecked_bytes, 48 + 6 + 6);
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

static void opendml_indexes_are_unchecked(void **state)
{
    (void)state;
    assert_marked(RLG_AVI_DATA_UNCHECKED, 0, NULL,
                  "AVI (hdrl(avih strl(vids strf ^indx))" MOVI ")");
    assert_marked(RLG_AVI_DATA_UNCHECKED, 0, NULL, "AVI (" HDRL "movi(00dc ^ix00))");
    assert_marked(RLG_AVI_DATA_UNCHECKED, 0, NULL, "AVI (" HDRL "movi(00dc ^00ix))");
    check(laid_out("AVI (hdrl(avih" VIDEO AUDIO ") movi(00dc ^01ix))", 1));
    assert_finding(RLG_AVI_DATA_UNCHECKED, mark);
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
        assert_no_findings();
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

/* Two frames, at 4 and 44 in movi, with sound between them. `index` has an offset and a size. */
static struct bytes *indexed(const uint32_t index[][2], size_t entries, size_t slack)
{
    struct bytes *file =
        laid_out("AVI (hdrl(avih" VIDEO AUDIO ") movi(00dc 01wb rec () 00dc)^)", 2);
    const size_t idx1 = begin_chunk(file, "idx1");
    put_text(file, "01wb............");
    for (size_t i = 0; i < entries; i++) {
        put_text(file, "00db....");
        put_le(file, 4, index[i][0]);
        put_le(file, 4, index[i][1]);
    }
    put_repeated(file, 0, slack);
    end_chunk(file, idx1);
    end_chunk(file, 0);
    return file;
}

static void index_is_compared_with_the_frames(void **state)
{
    (void)state;
    assert_int_equal(rlg_set_policy(test_context(), RLG_AVI_INDEX_MISMATCH, RLG_DENY), RLG_OK);
    check(indexed((const uint32_t[][2]){{4, 6}, {44, 6}}, 2, 15));
    assert_verdict(RLG_VALID);
    assert_int_equal(assert_finding(RLG_UNUSED_BYTES, mark + 8 + 48)->length, 15);
    const uint32_t movi = (uint32_t)mark - 58;
    check(indexed((const uint32_t[][2]){{movi + 4, 6}, {movi + 44, 6}}, 2, 0));
    assert_verdict(RLG_VALID);

    const struct {
        uint32_t index[3][2];
        size_t entries;
        size_t wrong;
    } cases[] = {
        {{{5, 6}, {44, 6}}, 2, 0},
        {{{4, 6}, {44, 7}}, 2, 1},
        {{{4, 6}, {movi + 44, 6}}, 2, 1},
        {{{movi + 4, 6}, {44, 6}}, 2, 1},
        {{{4, 6}}, 1, 1},
        {{{4, 6}, {44, 6}, {58, 64}}, 3, 2},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check(indexed(cases[i].index, cases[i].entries, 0));
        assert_finding(RLG_AVI_INDEX_MISMATCH, mark + 8 + 16 * (1 + cases[i].wrong));
        assert_picture("10 10");
    }
    assert_marked(RLG_AVI_INDEX_MISMATCH, 8, "invalid/avi-index-mismatch.avi",
                  "AVI (" HDRL "movi(JUNK 00dc) ^idx1)");
}

/* One frame, then these chunks; the index has the frame's entry, and then the marked one. */
static struct bytes *with_entry(const char *layout, const char *tag, uint32_t offset)
{
    struct bytes *file = laid_out(layout, 1);
    const size_t idx1 = file->size - 24;
    mark = file->size;
    put_text(file, tag);
    put_le(file, 4, 0);
    put_le(file, 4, offset);
    put_le(file, 4, 6);
    end_chunk(file, idx1);
    end_chunk(file, 0);
    return file;
}

static void entry_of_an_opendml_index_must_be_true(void **state)
{
    (void)state;
    const char *layout = "AVI (" HDRL "movi(00dc 00ix) idx1)";
    check(with_entry(layout, "00ix", 18));
    assert_null(find_finding(RLG_AVI_INDEX_MISMATCH));
    check(laid_out(layout, 1));
    assert_null(find_finding(RLG_AVI_INDEX_MISMATCH));
    check(with_entry(layout, "00ix", 26));
    assert_finding(RLG_AVI_INDEX_MISMATCH, mark);
    check(with_entry("AVI (" HDRL "movi(00dc DISP) idx1)", "00ix", 18));
    assert_finding(RLG_AVI_INDEX_MISMATCH, mark);
}

static void entries_that_are_not_compared_are_unchecked_or_unused(void **state)
{
    (void)state;
    const char *layout = "AVI (" BODY "idx1)";
    assert_int_equal(check(with_entry(layout, "rec ", 0))->report->unchecked_bytes, 16);
    assert_no_findings();
    assert_int_equal(check(with_entry(layout, "00pc", 0))->report->unchecked_bytes, 16);
    assert_no_findings();
    check(with_entry(layout, "01wb", 0));
    assert_int_equal(assert_only_finding(RLG_UNUSED_BYTES, mark)->length, 16);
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
        TEST(metadata_is_noted_and_not_looked_into),
        TEST(metadata_in_a_movi_is_unused_bytes),
        TEST(other_stream_is_reported_once_and_its_bytes_are_summed),
        TEST(stream_numbers_have_two_decimal_digits),
        TEST(opendml_indexes_are_unchecked),
        TEST(exactly_one_video_stream_of_our_codec_is_taken),
        TEST(avi_of_another_codec_gets_no_other_finding),
        TEST(chunk_that_only_has_the_name_of_a_list_does_not_name_the_codec),
        TEST(avi_with_any_header_of_our_codec_is_not_of_another),
        TEST(headers_must_have_their_sizes),
        TEST(strf_is_a_header_and_a_palette),
        TEST(frame_count_covers_every_movi),
        TEST(index_is_compared_with_the_frames),
        TEST(entry_of_an_opendml_index_must_be_true),
        TEST(entries_that_are_not_compared_are_unchecked_or_unused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
