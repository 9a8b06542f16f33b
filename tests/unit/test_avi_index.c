/* An AVI's indexes. */
#include "support/avi_layout.h"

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

static void entries_of_palette_changes_are_only_counted_after_a_wrong_one(void **state)
{
    (void)state;
    for (size_t field = 8; field <= 12; field += 4) {
        struct avi_writer avi = begin_avi((struct dib){2, 1, 8, 2, 0}, 2);
        for (size_t i = 0; i < 2; i++) {
            put_indexed_chunk(&avi, "00pc", BYTES(0, 1, 0, 0, 1, 2, 3, 0));
            put_indexed_chunk(&avi, "00dc", BYTES(END_OF_BITMAP));
        }
        avi.index.data[field]++;
        assert_int_equal(check_held(end_avi(&avi))->report->unchecked_bytes, 2 * 16);
        assert_no_findings();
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
        TEST(index_is_compared_with_the_frames),
        TEST(entries_of_palette_changes_are_only_counted_after_a_wrong_one),
        TEST(opendml_indexes_are_unchecked),
        TEST(entry_of_an_opendml_index_must_be_true),
        TEST(entries_that_are_not_compared_are_unchecked_or_unused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
