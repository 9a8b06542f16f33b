/* The 2007 layout: its headers, telling it from the later one, and writing it. */
#include <string.h>

#include "api/context.h"
#include "formats/rle_dib/recognise.h"
#include "formats/rle_dib/write_file.h"
#include "pe/writer.h"
#include "rle_dib/encoder.h"
#include "support/drawing.h"
#include "support/encoding.h"
#include "support/rle_dib_check.h"

#define LATER RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB)
#define OF_2007 RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB_2007)

enum {
    PAYLOAD_2007 = SINGLE_PAYLOAD - 1
};

static struct bytes flat_2007(uint32_t width, uint32_t height, uint32_t flags)
{
    return rle_dib_as_2007(rle_dib_single(sub_flat_payload(width, height, flags)));
}

static struct bytes nine_patch_2007(void)
{
    struct bytes file = rle_dib_header(1, 2, 15, 0);
    for (uint32_t tile = 0; tile < 9; tile++)
        rle_dib_record(&file, sub_flat_payload(2 + tile % 3, 1 + tile / 3, sub_mode(tile % 4 * 2)));
    return rle_dib_as_2007(file);
}

static rlg_format format_of(struct bytes file)
{
    return check_file(file)->report->format;
}

static void each_mode_gives_the_image_that_the_later_layout_does(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (uint32_t run = 0; run < 32; run++) {
        const uint32_t flags = sub_mode(run % 4 * 2) | (run & 4 ? SUB_HINT : 0);
        struct generated made =
            generate_rle_dib_image(&seed, STYLE_ORDINARY, 1 + 9 * run, 5, flags);
        const rlg_image later = check(&made.file)->images[0];
        struct bytes copy = {0};
        put_data(&copy, made.file.data, made.file.size);
        set_option(RLG_FORMATS, OF_2007);
        const rlg_image *image = check_file(rle_dib_as_2007(copy))->images;
        assert_no_findings();
        assert_pixels(made.channels.data, made.channels.size);
        assert_int_equal(image->format, RLG_FORMAT_RLE_DIB_2007);
        assert_int_equal(image->flags, later.flags);
        assert_int_equal(image->dpi, 0);
        set_option(RLG_FORMATS, 0);
        free_generated(&made);
    }
}

static void sides_have_twelve_bits(void **state)
{
    (void)state;
    assert_int_equal(check_file(flat_2007(4095, 1, SUB_8_BIT))->report->width, 4095);
    assert_no_findings();
    assert_int_equal(check_file(flat_2007(1, 4095, SUB_8_BIT))->report->height, 4095);
    assert_no_findings();
}

static void ordinary_files_are_recognised_and_no_prefix_is_valid(void **state)
{
    (void)state;
    assert_int_equal(format_of(nine_patch_2007()), RLG_FORMAT_RLE_DIB_2007);
    assert_no_findings();
    keep_in_corpus("valid/rle-dib-2007-nine-patch.bin", last_file());
    assert_prefixes_refused(last_file());

    check_file(flat_2007(20, 18, SUB_8_BIT | SUB_ALPHA | SUB_HINT));
    assert_no_findings();
    keep_in_corpus("valid/rle-dib-2007-rgb8-alpha.bin", last_file());
}

static void a_nine_patch_is_drawn_and_never_scales(void **state)
{
    (void)state;
    struct bytes file = nine_patch_2007();
    const rlg_image *image;
    uint32_t width = 0;
    uint32_t height = 0;
    size_t size;
    assert_int_equal(rlg_open(test_context(), file.data, file.size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(rlg_measure_drawing(test_context(), 192, &width, &height, &size), RLG_OK);
    assert_int_equal(width, 2 + 3 + 4);
    assert_int_equal(height, 1 + 2 + 3);
    free_bytes(&file);
}

static void a_file_must_fit_and_end_to_be_of_2007(void **state)
{
    (void)state;
    struct bytes file = flat_2007(3, 2, 0);
    PUT(&file, 0, 1);
    assert_int_equal(format_of(file), RLG_FORMAT_RLE_DIB);

    file = flat_2007(3, 2, 0);
    file.data[file.size - 1] = 0xFD;
    assert_int_equal(format_of(file), RLG_FORMAT_RLE_DIB);

    for (uint8_t size = 4; size <= 5; size++) {
        file = (struct bytes){0};
        PUT(&file, 'R', 'L', 'E', 1, 0, size);
        put_repeated(&file, 0xFE, size);
        assert_int_equal(format_of(file), size > 4 ? RLG_FORMAT_RLE_DIB_2007 : RLG_FORMAT_RLE_DIB);
    }
}

/* With size fields of one byte, the later layout takes the image's width for the record's size. */
static struct bytes two_faced(uint8_t width, uint8_t sixth_byte)
{
    struct bytes file = {0};
    PUT(&file, 'R', 'L', 'E', 1, 0, 8, width, 0, 0, 0, 0, sixth_byte, 0, 0xFE);
    return file;
}

static void the_later_layout_wins_if_it_fits_or_ends(void **state)
{
    (void)state;
    assert_int_equal(format_of(two_faced(5, 0)), RLG_FORMAT_RLE_DIB_2007);
    assert_int_equal(format_of(two_faced(5, 0xFE)), RLG_FORMAT_RLE_DIB);

    struct bytes file = {0}; /* the later layout has two records of 0 and 10 bytes */
    PUT(&file, 'R', 'L', 'E', 2, 0, 6, 0, 11, 0, 0, 0, 0xFE, 5, 0, 0, 0, 0, 0xFE);
    assert_true(rlg_is_rle_dib_2007(reader_of(file.data, file.size)));
    file.data[7] = 10;
    assert_false(rlg_is_rle_dib_2007(reader_of(file.data, file.size)));
    PUT(&file, 0, 0); /* it ends where the other does, so padding changes nothing */
    assert_int_equal(format_of(file), RLG_FORMAT_RLE_DIB);
}

static void naming_just_one_layout_settles_it(void **state)
{
    (void)state;
    set_option(RLG_FORMATS, LATER | RLG_FORMAT_BIT(RLG_FORMAT_BMP));
    assert_int_equal(format_of(flat_2007(3, 2, 0)), RLG_FORMAT_RLE_DIB);
    assert_finding(RLG_RECORD_PAYLOAD_TRUNCATED, SINGLE_PAYLOAD);

    set_option(RLG_FORMATS, OF_2007);
    assert_int_equal(format_of(flat_file(3, 2)), RLG_FORMAT_RLE_DIB_2007);
    assert_finding(RLG_RECORD_PAYLOAD_TRUNCATED, PAYLOAD_2007);
    struct bytes file = flat_2007(3, 2, 0);
    file.size = 4;
    check_file(file);
    assert_values(assert_only_finding(RLG_HEADER_TRUNCATED, 0), 5, 4);

    set_option(RLG_FORMATS, LATER | OF_2007);
    assert_int_equal(format_of(flat_2007(3, 2, 0)), RLG_FORMAT_RLE_DIB_2007);
    assert_int_equal(format_of(flat_file(3, 2)), RLG_FORMAT_RLE_DIB);

    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_BMP));
    assert_int_equal(format_of(flat_2007(3, 2, 0)), RLG_FORMAT_RLE_DIB_2007);
    assert_only_finding(RLG_FORMAT_MISMATCH, 0);
}

static void bits_that_no_real_file_sets_are_named_as_unsupported(void **state)
{
    (void)state;
    static const struct {
        size_t offset;
        uint8_t mask;
        const char *name;
    } variants[] = {{3, 0x80, "extra block"},
                    {PAYLOAD_2007 + 3, 0x40, "repeating"},
                    {PAYLOAD_2007 + 3, 0x80, "system colours"},
                    {PAYLOAD_2007 + 1, 0x10, "tinting"}};
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        struct bytes file = flat_2007(3, 2, 0);
        file.data[variants[i].offset] |= variants[i].mask;
        assert_int_equal(check_file(file)->report->images, 0);
        const rlg_finding *finding =
            assert_only_finding(RLG_UNSUPPORTED_VARIANT, variants[i].offset);
        assert_non_null(strstr(finding->message, variants[i].name));
        assert_verdict(RLG_UNSUPPORTED);
    }
    keep_in_corpus("invalid/unsupported-variant.rle-dib-2007.bin", last_file());
}

static void telling_the_layout_of_a_member_counts_as_work(void **state)
{
    (void)state;
    static struct walk walk;
    struct options options = {.value = {[RLG_MAX_WORK] = 17}};
    struct bytes old = nine_patch_2007();
    struct bytes later = flat_file(3, 2);
    rlg_walk_start(&walk, &options, old.size);
    const struct reader member = reader_of(old.data, old.size);
    assert_int_equal(rlg_rle_dib_member_format(&walk, member), RLG_FORMAT_RLE_DIB_2007);
    assert_int_equal(rlg_rle_dib_member_format(&walk, reader_of(later.data, later.size)),
                     RLG_FORMAT_RLE_DIB);
    assert_int_equal(walk.report.work, 9);
    assert_int_equal(rlg_rle_dib_member_format(&walk, member), RLG_FORMAT_UNKNOWN);
    assert_int_equal(walk.reason, RLG_LIMIT_WORK);
    free_bytes(&old);
    free_bytes(&later);
}

static void a_rewrite_reads_it_only_if_it_is_named_and_gives_the_later_layout(void **state)
{
    (void)state;
    struct bytes old = flat_2007(1, 2, SUB_HINT);
    size_t size;
    assert_int_equal(rlg_measure_rewrite(test_context(), old.data, old.size, &size), RLG_FAILED);

    set_option(RLG_FORMATS, LATER | OF_2007);
    assert_int_equal(rlg_measure_rewrite(test_context(), old.data, old.size, &size), RLG_OK);
    lend_workspace(size);
    struct bytes file = exact_bytes(100);
    assert_int_equal(rlg_rewrite(new_encoder(), test_context(), old.data, old.size, file.data,
                                 file.size, &file.size),
                     RLG_OK);
    const rlg_image *image = check_file(file)->images;
    assert_int_equal(image->format, RLG_FORMAT_RLE_DIB);
    assert_int_equal(image->flags, RLG_IMAGE_5_BIT | RLG_IMAGE_HINT);
    assert_int_equal(image->dpi, 0);
    ASSERT_PIXELS(GREY(8), GREY(16));
    free_bytes(&old);
}

/* ---- Writing ---- */

/* Writes two tiles, or one, of the same row. Returns 0 if the file would pass for a later one. */
static uint64_t write_2007(struct bytes *rgba, uint32_t flags, uint32_t tile_type,
                           struct bytes *file)
{
    static struct file_writer writer;
    const struct tile_source tile = {{rgba->data, 0, (uint32_t)rgba->size / 4, 1, RLG_RGBA8},
                                     false};
    struct sink sink = sink_of(file->data, file->size);
    rlg_rle_dib_begin_file(&writer, &sink, RLG_FORMAT_RLE_DIB_2007);
    for (uint32_t i = 0; i < tile_count(tile_type); i++)
        rlg_rle_dib_write_tile(&writer, &sink, &tile, flags);
    rlg_rle_dib_end_file(&writer, &sink, tile_type, 0);
    UNPOISON(&writer, sizeof writer);
    const bool is_misread = sink_holds_all(&sink) && !rlg_is_rle_dib_2007(sink_contents(&sink));
    return is_misread ? 0 : sink_length(&sink);
}

/* False if no width of the size fields will do. Otherwise the file is last_file(). */
static bool write_and_check(struct bytes *rgba, uint32_t flags, uint32_t tile_type)
{
    struct bytes file = exact_bytes((size_t)write_2007(rgba, flags, tile_type, &(struct bytes){0}));
    const uint64_t length = write_2007(rgba, flags, tile_type, &file);
    assert_true(length <= file.size);
    if (length == 0) {
        free_bytes(&file);
        return false;
    }
    file.size = (size_t)length;
    const struct outcome *outcome = check_file(file);
    assert_no_findings();
    assert_int_equal(outcome->report->format, RLG_FORMAT_RLE_DIB_2007);
    assert_int_equal(outcome->images[0].flags & ~(uint32_t)RLG_IMAGE_PREMULTIPLIED, flags);
    assert_memory_equal(outcome->rgba.data + outcome->rgba.size - rgba->size, rgba->data,
                        rgba->size);
    return true;
}

static void size_fields_widen_only_if_the_file_would_be_taken_for_a_later_one(void **state)
{
    (void)state;
    static const uint32_t modes[] = {0, RLG_IMAGE_5_BIT | RLG_IMAGE_HINT, RLG_IMAGE_ALPHA};
    uint32_t widened[2] = {0, 0};
    struct bytes rgba = {0};
    for (uint32_t width = 1; width <= 60; width++) {
        PUT(&rgba, (uint8_t)(width < 4 ? 72 * width : 0), 8, 16, 255);
        for (uint32_t run = 0; run < 2 * COUNT_OF(modes); run++) {
            assert_true(write_and_check(&rgba, modes[run / 2], run % 2 * BORDER_LEFT));
            widened[run % 2] += last_file()->data[4] % 4 != 0;
        }
    }
    assert_in_range(widened[0], 1, 6);
    assert_in_range(widened[1], 1, 12);
    free_bytes(&rgba);
}

/* At a width of 512, the later layout's first size is the real one over 256, in any field. */
static void a_file_that_no_size_field_tells_apart_is_misread(void **state)
{
    (void)state;
    uint64_t seed = 1;
    struct bytes rgba = {0};
    for (size_t i = 0; i < 4 * 512; i++)
        PUT(&rgba, (uint8_t)(i % 4 == 3 ? 255 : random_below(&seed, 256)));
    uint32_t refused = 0;
    rgba.data[4] = 0x3F;
    for (uint32_t red = 0; red < 256; red += 16) {
        rgba.data[0] = (uint8_t)red;
        refused += !write_and_check(&rgba, 0, 0);
    }
    assert_in_range(refused, 1, 15);
    free_bytes(&rgba);
}

static void a_count_of_127_pictures_is_no_extra_block(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(127, 1, 0, 0);
    for (uint32_t picture = 0; picture < 127; picture++)
        rle_dib_record(&file, sub_flat_payload(1, 1, 0));
    const rlg_report *report = check_file(rle_dib_as_2007(file))->report;
    assert_no_findings();
    assert_int_equal(report->format, RLG_FORMAT_RLE_DIB_2007);
    assert_int_equal(report->images, 127);
}

/* The later layout's one record would end after 20 bytes of padding. */
static void zeros_may_follow_unless_the_later_layout_ends_with_them(void **state)
{
    (void)state;
    for (size_t zeros = 1; zeros < 40; zeros++) {
        struct bytes file = two_faced(27, 0);
        const size_t end = file.size;
        put_repeated(&file, 0, zeros);
        assert_int_equal(format_of(file),
                         zeros == 20 ? RLG_FORMAT_RLE_DIB : RLG_FORMAT_RLE_DIB_2007);
        if (zeros != 20)
            assert_int_equal(assert_finding(RLG_ZERO_PADDING, end)->length, zeros);
    }
}

static void zeros_may_follow_in_a_dll_and_count_as_work_at_each_visit(void **state)
{
    (void)state;
    struct bytes member = nine_patch_2007();
    put_repeated(&member, 0, 1 << 18);
    set_option(RLG_ARCHIVES, 1);
    const struct outcome *outcome = check_file(pe_of_shared_leaves(1, member));
    assert_verdict(RLG_VALID);
    assert_int_equal(outcome->images[0].format, RLG_FORMAT_RLE_DIB_2007);
    assert_non_null(find_finding(RLG_ZERO_PADDING));

    /* A byte at the end of the zeros makes each search for it as long, and in vain. */
    for (uint8_t last = 0; last <= 1; last++) {
        member.data[member.size - 1] = last;
        check_file(pe_of_shared_leaves(100, member));
        assert_non_null(find_finding(RLG_LIMIT_WORK));
        assert_in_range(test_context()->members, 1, 9);
    }
    free_bytes(&member);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_mode_gives_the_image_that_the_later_layout_does),
        TEST(sides_have_twelve_bits),
        TEST(ordinary_files_are_recognised_and_no_prefix_is_valid),
        TEST(a_nine_patch_is_drawn_and_never_scales),
        TEST(a_file_must_fit_and_end_to_be_of_2007),
        TEST(the_later_layout_wins_if_it_fits_or_ends),
        TEST(naming_just_one_layout_settles_it),
        TEST(bits_that_no_real_file_sets_are_named_as_unsupported),
        TEST(telling_the_layout_of_a_member_counts_as_work),
        TEST(a_rewrite_reads_it_only_if_it_is_named_and_gives_the_later_layout),
        TEST(size_fields_widen_only_if_the_file_would_be_taken_for_a_later_one),
        TEST(a_file_that_no_size_field_tells_apart_is_misread),
        TEST(a_count_of_127_pictures_is_no_extra_block),
        TEST(zeros_may_follow_unless_the_later_layout_ends_with_them),
        TEST(zeros_may_follow_in_a_dll_and_count_as_work_at_each_visit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
