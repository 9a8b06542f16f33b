/* The context, its options and policies, the code table, and telling formats apart. */
#include <stdlib.h>
#include <string.h>

#include "rleguard/map.h"
#include "support/rle_dib_check.h"

enum {
    LAST_OPTION = RLG_VECTOR_CHECKS,
    LAST_FORMAT = RLG_FORMAT_ICON,
};

static struct bytes text_file(const char *text)
{
    struct bytes file = {0};
    put_text(&file, text);
    return file;
}

static uint64_t option_value(rlg_option option)
{
    uint64_t value = 0;
    assert_int_equal(rlg_get_option(test_context(), option, &value), RLG_OK);
    return value;
}

static rlg_code last_code(void)
{
    static const rlg_code codes[] = {
#define RLG_CODE(number, id, ...) RLG_##id,
#include "rleguard/codes.def"
#undef RLG_CODE
    };
    return (rlg_code)(sizeof codes / sizeof codes[0]);
}

static void running_version_is_that_of_the_header(void **state)
{
    (void)state;
    assert_string_equal(rlg_version(), RLG_VERSION);
}

static void context_fits_its_memory_at_any_alignment(void **state)
{
    (void)state;
    const size_t size = rlg_context_size();
    struct bytes file = rle_dib_single(sub_flat_payload(8191, 1, SUB_ALPHA));
    for (size_t shift = 0; shift < 64; shift++) {
        uint8_t *memory = must_allocate(shift + size);
        assert_null(rlg_context_init(memory + shift, size - 1));
        rlg_context *context = rlg_context_init(memory + shift, size);
        assert_in_range((uint8_t *)context - memory, shift, shift + 63);
        assert_int_equal(rlg_get_report(context)->verdict, RLG_NO_VERDICT);
        assert_int_equal(rlg_validate(context, file.data, file.size), RLG_VALID);
        free(memory);
    }
    assert_null(rlg_context_init(NULL, size));
    free_bytes(&file);
}

static void what_the_memory_held_before_does_not_reach_the_pixels(void **state)
{
    (void)state;
    struct sub_image sub = {.width = 1, .height = 1, .flags = SUB_8_BIT};
    sub_row(&sub);
    for (uint8_t delta = 1; delta <= 3; delta++)
        sub_deltas(&sub, SUB_DELTA_UP, 2, 1, &delta);
    struct bytes file = rle_dib_single(sub_payload(&sub));
    struct bytes memory = {0};
    put_repeated(&memory, 0xA5, rlg_context_size());
    rlg_context *context = rlg_context_init(memory.data, memory.size);

    const rlg_image *image;
    uint8_t pixel[4];
    assert_int_equal(rlg_open(context, file.data, file.size), RLG_OK);
    assert_int_equal(rlg_next_image(context, &image), RLG_OK);
    assert_int_equal(rlg_decode(context, RLG_RGBA8, pixel, sizeof pixel, 0), RLG_OK);
    assert_memory_equal(pixel, "\1\2\3\xFF", sizeof pixel);
    assert_int_equal(rlg_finish(context), RLG_VALID);
    free_bytes(&memory);
    free_bytes(&file);
}

static void defaults_are_the_documented_ones(void **state)
{
    (void)state;
    assert_int_equal(option_value(RLG_MAX_BYTES), 512 << 20);
    assert_int_equal(option_value(RLG_MAX_PIXELS), 1 << 26);
    assert_int_equal(option_value(RLG_MAX_SIDE), 65535);
    assert_int_equal(option_value(RLG_MAX_TOTAL_PIXELS), RLG_PIXELS_BY_SIZE);
    assert_int_equal(option_value(RLG_MAX_IMAGES), 1 << 20);
    assert_int_equal(option_value(RLG_MAX_WORK), RLG_WORK_BY_SIZE);
    for (rlg_option option = RLG_STRICT; option <= RLG_PLAIN_CODE; option++)
        assert_int_equal(option_value(option), 0);
    assert_int_equal(option_value(RLG_MAX_UNCHECKED), UINT64_MAX);
    assert_int_equal(option_value(RLG_VECTOR_CHECKS), 0);
}

static void limit_takes_any_number_and_a_switch_only_0_or_1(void **state)
{
    (void)state;
    for (rlg_option limit = RLG_MAX_BYTES; limit <= RLG_MAX_WORK; limit++) {
        set_option(limit, UINT64_MAX - limit);
        assert_int_equal(option_value(limit), UINT64_MAX - limit);
    }
    static const rlg_option switches[] = {RLG_STRICT,     RLG_ARCHIVES,     RLG_STRAIGHT_ALPHA,
                                          RLG_PLAIN_CODE, RLG_ALL_BITMAPS,  RLG_SALVAGE,
                                          RLG_TINT_ONLY,  RLG_VECTOR_CHECKS};
    for (size_t i = 0; i < sizeof switches / sizeof switches[0]; i++) {
        set_option(switches[i], 1);
        assert_int_equal(rlg_set_option(test_context(), switches[i], 2), RLG_MISUSE);
        assert_int_equal(option_value(switches[i]), 1);
    }
}

static void only_real_formats_can_be_asked_for(void **state)
{
    (void)state;
    for (unsigned bit = 0; bit < 64; bit++) {
        const bool real = bit >= 1 && bit <= LAST_FORMAT;
        assert_int_equal(rlg_set_option(test_context(), RLG_FORMATS, RLG_FORMAT_BIT(bit)),
                         real ? RLG_OK : RLG_MISUSE);
    }
}

static void wrong_arguments_to_a_setting_are_misuse(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    uint64_t value = 77;
    static const int no_options[] = {-1, 0, LAST_OPTION + 1};
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(rlg_set_option(context, (rlg_option)no_options[i], 0), RLG_MISUSE);
        assert_int_equal(rlg_get_option(context, (rlg_option)no_options[i], &value), RLG_MISUSE);
    }
    assert_int_equal(value, 77);
    assert_int_equal(rlg_get_option(context, RLG_STRICT, NULL), RLG_MISUSE);
    assert_int_equal(rlg_set_policy(context, (rlg_code)0, RLG_DENY), RLG_MISUSE);
    assert_int_equal(rlg_set_policy(context, last_code() + 1, RLG_DENY), RLG_MISUSE);
    assert_int_equal(rlg_set_policy(context, RLG_EMPTY_IMAGE, RLG_DENY + 1), RLG_MISUSE);
    assert_int_equal(rlg_set_palette(context, NULL, 1), RLG_MISUSE);
    assert_int_equal(rlg_set_palette(context, NULL, 0), RLG_OK);
    assert_int_equal(rlg_set_workspace(context, NULL, 1), RLG_MISUSE);
    assert_int_equal(rlg_set_workspace(context, NULL, 0), RLG_OK);
    assert_int_equal(rlg_set_workspace(context, &value, sizeof value), RLG_OK);
}

static void null_context_is_misuse_everywhere(void **state)
{
    (void)state;
    uint64_t value;
    const rlg_image *image;
    assert_int_equal(rlg_set_option(NULL, RLG_STRICT, 1), RLG_MISUSE);
    assert_int_equal(rlg_get_option(NULL, RLG_STRICT, &value), RLG_MISUSE);
    assert_int_equal(rlg_set_policy(NULL, RLG_EMPTY_IMAGE, RLG_DENY), RLG_MISUSE);
    assert_int_equal(rlg_set_palette(NULL, "rgb", 3), RLG_MISUSE);
    assert_int_equal(rlg_set_trace(NULL, NULL, NULL), RLG_MISUSE);
    assert_int_equal(rlg_set_map(NULL, NULL, NULL), RLG_MISUSE);
    assert_int_equal(rlg_set_workspace(NULL, &value, sizeof value), RLG_MISUSE);
    assert_int_equal(rlg_workspace_size(NULL), 0);
    assert_int_equal(rlg_open(NULL, "RLE", 3), RLG_MISUSE);
    assert_int_equal(rlg_next_image(NULL, &image), RLG_MISUSE);
    assert_int_equal(rlg_decode(NULL, RLG_RGBA8, &value, sizeof value, 0), RLG_MISUSE);
    assert_int_equal(rlg_finish(NULL), RLG_NO_VERDICT);
    assert_int_equal(rlg_validate(NULL, "RLE", 3), RLG_NO_VERDICT);
    assert_null(rlg_get_report(NULL));
    assert_null(rlg_get_finding(NULL, 0));
    assert_null(rlg_get_reason(NULL));
}

static void assert_judged(rlg_code code, uint64_t strict, rlg_policy policy, bool rejects)
{
    set_option(RLG_STRICT, strict);
    assert_int_equal(rlg_set_policy(test_context(), code, policy), RLG_OK);
    check(last_file());
    assert_verdict(rejects ? RLG_INVALID : RLG_VALID);
    assert_int_equal(find_finding(code)->rejects, rejects);
    assert_int_equal(find_finding(code)->severity, rlg_describe(code)->severity);
}

static void warning_rejects_if_denied_or_if_strict_and_not_allowed(void **state)
{
    (void)state;
    check_file(flat_file(0, 0));
    for (uint64_t strict = 0; strict < 2; strict++) {
        assert_judged(RLG_EMPTY_IMAGE, strict, RLG_BY_SEVERITY, strict);
        assert_judged(RLG_EMPTY_IMAGE, strict, RLG_ALLOW, false);
        assert_judged(RLG_EMPTY_IMAGE, strict, RLG_DENY, true);
    }
}

static void note_rejects_only_if_denied(void **state)
{
    (void)state;
    check_file(rle_dib_single(sub_flat_payload(1, 1, SUB_RESERVED)));
    assert_judged(RLG_RESERVED_BITS_SET, 1, RLG_BY_SEVERITY, false);
    assert_judged(RLG_RESERVED_BITS_SET, 0, RLG_DENY, true);
}

static void reason_is_the_first_finding_that_calls_for_the_verdict(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(3, 4, 0, 0);
    rle_dib_record(&file, sub_flat_payload(1, 1, SUB_RESERVED));
    rle_dib_record(&file, sub_flat_payload(0, 0, 0));
    rle_dib_record(&file, sub_flat_payload(2, 1, 0));
    assert_int_equal(check(&file)->report->findings, 2);
    assert_null(rlg_get_reason(test_context()));

    set_option(RLG_MAX_PIXELS, 1);
    check(&file);
    assert_int_equal(rlg_get_reason(test_context())->code, RLG_LIMIT_PIXELS);
    set_option(RLG_STRICT, 1);
    check(&file);
    assert_int_equal(rlg_get_reason(test_context())->code, RLG_EMPTY_IMAGE);

    /* There is none while the walk goes on. */
    const rlg_image *image;
    rlg_open(test_context(), file.data, file.size);
    for (int i = 0; i < 2; i++)
        assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_null(rlg_get_reason(test_context()));
    free_bytes(&file);
}

static void no_error_or_stop_can_be_allowed(void **state)
{
    (void)state;
    for (rlg_code code = 1; code <= last_code(); code++) {
        const rlg_severity severity = rlg_describe(code)->severity;
        const bool mild = severity == RLG_SEVERITY_WARNING || severity == RLG_SEVERITY_NOTE;
        assert_int_equal(rlg_set_policy(test_context(), code, RLG_ALLOW),
                         mild ? RLG_OK : RLG_MISUSE);
    }
    check_file(rle_dib_header(0, 1, 0, 0));
    assert_verdict(RLG_INVALID);
}

static void options_hold_from_the_next_open(void **state)
{
    (void)state;
    struct bytes file = flat_file(0, 0);
    assert_int_equal(rlg_open(test_context(), file.data, file.size), RLG_OK);
    set_option(RLG_STRICT, 1);
    assert_int_equal(rlg_finish(test_context()), RLG_VALID);
    assert_int_equal(rlg_validate(test_context(), file.data, file.size), RLG_INVALID);
    free_bytes(&file);
}

static void every_code_is_described_under_a_name_of_its_own(void **state)
{
    (void)state;
    for (rlg_code code = 1; code <= last_code(); code++) {
        const rlg_code_info *info = rlg_describe(code);
        assert_int_equal(info->code, code);
        assert_in_range(info->severity, RLG_SEVERITY_ERROR, RLG_SEVERITY_NOTE);
        assert_int_equal(strspn(info->name, "abcdefghijklmnopqrstuvwxyz0123456789-"),
                         strlen(info->name));
        assert_true(*info->clause && *info->summary && *info->points_at && *info->explanation);
        for (rlg_code other = 1; other < code; other++)
            assert_string_not_equal(rlg_describe(other)->name, info->name);
    }
    assert_null(rlg_describe((rlg_code)0));
    assert_null(rlg_describe((rlg_code)-1));
    assert_null(rlg_describe(last_code() + 1));
}

static void formats_have_their_names(void **state)
{
    (void)state;
    static const char *const names[LAST_FORMAT] = {"rle-dib",      "bmp",  "dib", "avi",
                                                   "utah",         "tbmp", "pe",  "mohawk",
                                                   "rle-dib-2007", "pcx",  "tga", "icon"};
    for (unsigned i = 0; i < LAST_FORMAT; i++)
        assert_string_equal(rlg_format_name((rlg_format)(i + 1)), names[i]);
    assert_null(rlg_format_name(RLG_FORMAT_UNKNOWN));
    assert_null(rlg_format_name((rlg_format)(LAST_FORMAT + 1)));
}

static void only_a_kind_of_region_has_a_name(void **state)
{
    (void)state;
    assert_string_equal(rlg_region_kind_name(RLG_REGION_HEADER), "header");
    assert_string_equal(rlg_region_kind_name(RLG_REGION_HIDDEN), "hidden");
    assert_null(rlg_region_kind_name((rlg_region_kind)0));
    assert_null(rlg_region_kind_name((rlg_region_kind)(RLG_REGION_HIDDEN + 1)));
}

static void input_of_no_known_format_is_unsupported(void **state)
{
    (void)state;
    static const char *const texts[] = {"", "RL", "RLe\1\1\1", "This is no picture at all.\n"};
    for (size_t i = 0; i < sizeof texts / sizeof texts[0]; i++) {
        assert_int_equal(check_file(text_file(texts[i]))->report->format, RLG_FORMAT_UNKNOWN);
        assert_only_finding(RLG_UNKNOWN_FORMAT, 0);
        assert_verdict(RLG_UNSUPPORTED);
    }
    keep_in_corpus("invalid/unknown-format.bin", last_file());
}

static void unknown_input_has_a_bad_magic_once_formats_are_named(void **state)
{
    (void)state;
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB) | RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    struct bytes file = flat_file(1, 1);
    file.data[2] = 'F';
    check_file(file);
    assert_only_finding(RLG_BAD_MAGIC, 0);
    assert_verdict(RLG_INVALID);
    keep_in_corpus("invalid/bad-magic.rle-dib.bin", last_file());

    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    assert_int_equal(check(last_file())->report->format, RLG_FORMAT_TBMP);
    assert_null(find_finding(RLG_BAD_MAGIC));
}

static void format_that_was_not_named_is_a_mismatch(void **state)
{
    (void)state;
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    assert_int_equal(check_file(flat_file(1, 1))->report->format, RLG_FORMAT_RLE_DIB);
    assert_only_finding(RLG_FORMAT_MISMATCH, 0);
    assert_verdict(RLG_INVALID);
    keep_in_corpus("invalid/format-mismatch.rle-dib.bin", last_file());

    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB) | RLG_FORMAT_BIT(RLG_FORMAT_TBMP));
    check(last_file());
    assert_no_findings();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(running_version_is_that_of_the_header),
        TEST(context_fits_its_memory_at_any_alignment),
        TEST(what_the_memory_held_before_does_not_reach_the_pixels),
        TEST(defaults_are_the_documented_ones),
        TEST(limit_takes_any_number_and_a_switch_only_0_or_1),
        TEST(only_real_formats_can_be_asked_for),
        TEST(wrong_arguments_to_a_setting_are_misuse),
        TEST(null_context_is_misuse_everywhere),
        TEST(warning_rejects_if_denied_or_if_strict_and_not_allowed),
        TEST(note_rejects_only_if_denied),
        TEST(reason_is_the_first_finding_that_calls_for_the_verdict),
        TEST(no_error_or_stop_can_be_allowed),
        TEST(options_hold_from_the_next_open),
        TEST(every_code_is_described_under_a_name_of_its_own),
        TEST(formats_have_their_names),
        TEST(only_a_kind_of_region_has_a_name),
        TEST(input_of_no_known_format_is_unsupported),
        TEST(unknown_input_has_a_bad_magic_once_formats_are_named),
        TEST(format_that_was_not_named_is_a_mismatch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
