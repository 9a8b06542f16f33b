/* The detail of a message, which names a variant or gives numbers. */
#include <string.h>

#include "support/pe_check.h"
#include "tbmp/writer.h"

static void assert_message_ends(const char *ending)
{
    const char *message = rlg_get_reason(test_context())->message;
    assert_true(strlen(message) > strlen(ending));
    assert_string_equal(message + strlen(message) - strlen(ending), ending);
}

static void common_format_is_named(void **state)
{
    (void)state;
    const struct {
        struct bytes file;
        const char *ending;
    } cases[] = {
        {BYTES(0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'), "(it looks like PNG)"},
        {BYTES(0xFF, 0xD8, 0xFF, 0xE0, 0, 16), "(it looks like JPEG)"},
        {BYTES('G', 'I', 'F', '8', '7', 'a', 1, 0), "(it looks like GIF)"},
        {BYTES('G', 'I', 'F', '8', '9', 'a', 1, 0), "(it looks like GIF)"},
        {BYTES(0, 0, 1, 0, 1, 0), "(it looks like a damaged icon or cursor)"},
        {BYTES('P', 'K', 3, 4, 20, 0), "(it looks like ZIP)"},
        {BYTES('P', 'K', 5, 6, 0, 0), "(it looks like ZIP)"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check(&cases[i].file);
        assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
        assert_message_ends(cases[i].ending);
    }
    check(&BYTES('G', 'I', 'F', '8', '9'));
    assert_message_ends("checks");
}

static void codec_of_an_avi_is_named(void **state)
{
    (void)state;
    static const struct {
        uint32_t compression;
        const char *ending;
    } cases[] = {{0x47504A4D, "(the codec MJPG)"},
                 {0x7F256162, "(the codec ba?\?)"},
                 {0, "(uncompressed video)"},
                 {65535, "(the codec number 65535)"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check(changed(&as_avi, AVI_HEADER + 16, 4, cases[i].compression));
        assert_message_ends(cases[i].ending);
    }
}

static void variant_of_a_tbmp_is_named(void **state)
{
    (void)state;
    static const struct {
        uint32_t word;
        const char *ending;
    } cases[] = {{0x010A, "(LZ compression, format word 266)"},
                 {0x020A, "(LZ compression, format word 522)"},
                 {0x001A, "(run-length rows, format word 26)"},
                 {0x0F0A, "(format word 3850)"}};
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        check_held(tbmp_header(1, 1, 4, cases[i].word));
        assert_message_ends(cases[i].ending);
    }
}

static void detail_of_a_finding_that_is_only_counted_goes_nowhere(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    struct bytes *file = hold(pe_of_shared_leaves(3, as_rle_dib));
    check(changed(file, file->size - as_rle_dib.size - 16, 4, 0));
    assert_message_ends("(address 0 is before every section)");
    assert_int_equal(rlg_get_report(test_context())->findings, RLG_MAX_REPEATS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(common_format_is_named),
        TEST(codec_of_an_avi_is_named),
        TEST(variant_of_a_tbmp_is_named),
        TEST(detail_of_a_finding_that_is_only_counted_goes_nowhere),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
