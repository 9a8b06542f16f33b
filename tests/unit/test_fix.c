/* rlg_fix. Most tests damage a sound file, and expect to get that file back. */
#include <stdlib.h>

#include "formats/edits.h"
#include "microsoft/bitmap_writer.h"
#include "mohawk/writer.h"
#include "rle_dib/writer.h"
#include "rleguard/fix.h"
#include "support/avi_layout.h"
#include "tbmp/writer.h"
#include "tga/writer.h"
#include "utah/writer.h"

#define FIX_TEST(function) cmocka_unit_test_setup(function, be_strict)

static int be_strict(void **state)
{
    const int result = reset_context(state);
    set_option(RLG_STRICT, 1);
    return result;
}

static void allow(rlg_code code)
{
    assert_int_equal(rlg_set_policy(test_context(), code, RLG_ALLOW), RLG_OK);
}

static struct bytes copy_of(const struct bytes *file)
{
    struct bytes copy = {0};
    put_data(&copy, file->data, file->size);
    return copy;
}

/* Asserts that the file is fixed to `sound` in a buffer of just that size, and so is `sound`. */
static void assert_fixed_to(const struct bytes *file, const struct bytes *sound)
{
    struct bytes pixels = copy_of(&check(file)->rgba);
    uint8_t *fixed = must_allocate(sound->size);
    for (int again = 0; again < 2; again++) {
        const struct bytes *input = again ? sound : file;
        size_t length;
        assert_int_equal(
            rlg_fix(test_context(), input->data, input->size, fixed, sound->size, &length), RLG_OK);
        assert_verdict(RLG_VALID);
        assert_int_equal(length, sound->size);
        assert_memory_equal(fixed, sound->data, length);
    }
    assert_in_range(sound->size, 0, file->size + RLG_FIX_GROWTH);
    check(sound);
    assert_pixels(pixels.data, pixels.size);
    free_bytes(&pixels);
    free(fixed);
}

static void assert_unchanged(const struct bytes *file)
{
    assert_fixed_to(file, file);
}

static void assert_not_fixed(const struct bytes *file, rlg_code reason, size_t offset)
{
    uint8_t *fixed = must_allocate(file->size + RLG_FIX_GROWTH);
    size_t length = 1;
    assert_int_equal(rlg_fix(test_context(), file->data, file->size, fixed,
                             file->size + RLG_FIX_GROWTH, &length),
                     RLG_FAILED);
    assert_int_equal(length, 0);
    assert_int_equal(rlg_get_reason(test_context())->code, reason);
    assert_int_equal(rlg_get_reason(test_context())->offset, offset);
    free(fixed);
}

/* ---- Bitmaps ---- */

enum profile_place {
    NO_PROFILE,
    BEFORE_PIXELS,
    AFTER_PIXELS,
};

enum {
    V5_PALETTE_END = BMP_HEADER + 124 + 2 * 4,
    PIXELS_SIZE = 8, /* as rows and as tokens */
};

/* How a bitmap of 1 by 2 pixels is put together. The numbers count bytes. */
struct parts {
    bool is_run_length;
    enum profile_place profile;
    size_t gap;
    size_t missing_padding;
    size_t before_next; /* between the profile and the pixels, whichever comes first */
    size_t trailing;
    uint8_t filler;
};

static struct bytes assembled(struct parts parts)
{
    struct bytes file =
        parts.is_run_length
            ? bmp_file((struct dib){1, 2, 8, 2, 124}, BYTES(1, 1, END_OF_LINE, 1, 0, END_OF_BITMAP))
            : plain_bmp_file((struct plain_bitmap){1, 2, 8, 2, 124, 0, {0}, false}, VALUES(0, 1));
    uint8_t pixels[PIXELS_SIZE];
    memcpy(pixels, file.data + V5_PALETTE_END, sizeof pixels);
    file.size = V5_PALETTE_END;
    put_repeated(&file, parts.filler, parts.gap);
    for (enum profile_place place = BEFORE_PIXELS; place <= AFTER_PIXELS; place++) {
        if (place == AFTER_PIXELS) {
            set_le(&file, BMP_PIXEL_OFFSET, 4, file.size);
            put_data(&file, pixels, sizeof pixels - parts.missing_padding);
        }
        if (place != parts.profile)
            continue;
        put_repeated(&file, parts.filler, place == AFTER_PIXELS ? parts.before_next : 0);
        memcpy(file.data + BMP_HEADER + 56, "DEBM", 4);
        set_le(&file, BMP_HEADER + 112, 4, file.size - BMP_HEADER);
        set_le(&file, BMP_HEADER + 116, 4, 7);
        put_text(&file, "profile");
        put_repeated(&file, parts.filler, place == BEFORE_PIXELS ? parts.before_next : 0);
    }
    put_repeated(&file, parts.filler, parts.trailing);
    set_le(&file, BMP_FILE_SIZE, 4, file.size);
    return file;
}

static void drop_file_header(struct bytes *file)
{
    file->size -= BMP_HEADER;
    memmove(file->data, file->data + BMP_HEADER, file->size);
}

/* Each bit of `faults` is one fault. */
static void assert_faults_are_fixed(struct parts parts, unsigned faults)
{
    struct bytes sound = assembled(parts);
    parts.filler = 7;
    parts.gap = faults & 1 ? 5 : 0;
    parts.before_next = faults & 2 ? 2 : 0;
    parts.trailing = faults & 4 ? 10 : 0;
    const size_t after_pixels = parts.profile == AFTER_PIXELS ? parts.before_next : parts.trailing;
    parts.missing_padding = faults & 8 && !parts.is_run_length && after_pixels == 0 ? 3 : 0;
    struct bytes *file = hold(assembled(parts));
    if (faults & 16)
        set_le(file, BMP_FILE_SIZE, 4, 1);
    if (faults & 32)
        set_le(file, BMP_IMAGE_SIZE, 4, 1000);

    set_option(RLG_FORMATS, 0);
    assert_fixed_to(file, &sound);
    if (parts.gap == 0 && parts.profile != BEFORE_PIXELS) {
        set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB));
        drop_file_header(file);
        drop_file_header(&sound);
        assert_fixed_to(file, &sound);
    }
    free_bytes(&sound);
}

static void every_mix_of_harmless_faults_in_a_bitmap_is_undone(void **state)
{
    (void)state;
    for (unsigned faults = 0; faults < 128; faults++) {
        for (enum profile_place place = NO_PROFILE; place <= AFTER_PIXELS; place++)
            assert_faults_are_fixed((struct parts){.is_run_length = faults >= 64, .profile = place},
                                    faults);
    }
}

static void faults_are_fixed_also_if_the_policy_allows_them(void **state)
{
    (void)state;
    set_option(RLG_STRICT, 0);
    assert_faults_are_fixed((struct parts){0}, 63);
}

static void alignment_and_allowed_zeros_stay(void **state)
{
    (void)state;
    for (enum profile_place place = NO_PROFILE; place <= AFTER_PIXELS; place++)
        assert_unchanged(
            hold(assembled((struct parts){.profile = place, .before_next = 3, .trailing = 3})));
    const struct bytes *file = hold(assembled((struct parts){.trailing = 4}));
    assert_unchanged(file);

    struct bytes sound = assembled((struct parts){0});
    assert_int_equal(rlg_set_policy(test_context(), RLG_TRAILING_DATA, RLG_DENY), RLG_OK);
    assert_fixed_to(file, &sound);
    free_bytes(&sound);
}

static void image_size_that_counted_the_trailing_data_shrinks_and_0_stays(void **state)
{
    (void)state;
    struct bytes sound = assembled((struct parts){.is_run_length = true});
    struct bytes *file =
        hold(assembled((struct parts){.is_run_length = true, .trailing = 2, .filler = 7}));
    set_le(file, BMP_IMAGE_SIZE, 4, PIXELS_SIZE + 1);
    assert_fixed_to(file, &sound);
    free_bytes(&sound);

    sound = assembled((struct parts){0});
    file = hold(assembled((struct parts){.trailing = 2, .filler = 7}));
    set_le(&sound, BMP_IMAGE_SIZE, 4, 0);
    set_le(file, BMP_IMAGE_SIZE, 4, 0);
    assert_fixed_to(file, &sound);
    free_bytes(&sound);
}

static void os2_header_keeps_its_file_size_and_gets_no_field_that_it_lacks(void **state)
{
    (void)state;
    struct bytes *file = hold(bmp_file((struct dib){1, 1, 4, 0, 20}, BYTES(1, 1, END_OF_BITMAP)));
    assert_not_fixed(file, RLG_IMAGE_SIZE_MISMATCH, BMP_HEADER);
    allow(RLG_IMAGE_SIZE_MISMATCH);
    set_le(file, BMP_FILE_SIZE, 4, BMP_HEADER + 20);
    assert_unchanged(file);
}

static void bytes_that_may_belong_to_a_bitmap_stay(void **state)
{
    (void)state;
    /* The header counts one colour too few. */
    struct bytes *file = hold(assembled((struct parts){0}));
    set_le(file, BMP_COLOURS, 4, 1);
    allow(RLG_PALETTE_INDEX_OUT_OF_RANGE);
    assert_not_fixed(file, RLG_UNUSED_BYTES, V5_PALETTE_END - 4);

    /* The pixel offset leaves out one colour. */
    file = hold(assembled((struct parts){0}));
    set_le(file, BMP_PIXEL_OFFSET, 4, V5_PALETTE_END - 4);
    file->data[file->size - 4] = 1;
    allow(RLG_PALETTE_TRUNCATED);
    assert_not_fixed(file, RLG_TRAILING_DATA, file->size - 4);

    /* An end-of-line has become an end-of-bitmap. */
    set_option(RLG_STRICT, 0);
    file = hold(assembled((struct parts){.is_run_length = true}));
    file->data[V5_PALETTE_END + 3] = 1;
    assert_unchanged(file);
    assert_finding(RLG_TRAILING_DATA, V5_PALETTE_END + 4);

    /* The image size counts a row that the height does not. */
    file = hold(assembled((struct parts){0}));
    set_le(file, BMP_HEIGHT, 4, 1);
    file->data[file->size - 4] = 1;
    assert_unchanged(file);
    assert_finding(RLG_TRAILING_DATA, V5_PALETTE_END + 4);
}

/* Asserts what becomes of `tail` after the `sound` file, which this frees. */
static void assert_tail(struct bytes sound, struct bytes tail, bool stays)
{
    struct bytes *file = hold(copy_of(&sound));
    put_data(file, tail.data, tail.size);
    if (stays)
        assert_not_fixed(file, RLG_TRAILING_DATA, sound.size);
    else
        assert_fixed_to(file, &sound);
    free_bytes(&sound);
}

static void rows_and_columns_that_the_header_does_not_count_stay(void **state)
{
    (void)state;
    /* A row has 15 bytes and one of padding. Four more bytes in each row are 12. */
    static const struct {
        size_t surplus, zeros;
        int declared; /* the file size field, counted from the end of the rows */
        bool stays;
    } cases[] = {{16, 0, 16, true},  {32, 2, 34, true},  {31, 0, 31, true}, {12, 0, 12, true},
                 {21, 0, 16, true},  {16, 0, 99, true},  {16, 0, -1, true}, {16, 0, 0, false},
                 {17, 0, 17, false}, {14, 0, 14, false}, {16, 4, 20, false}};
    const struct plain_bitmap bitmap = {.width = 5, .height = 3, .bits = 24};
    const uint32_t values[15] = {0};
    set_option(RLG_STRICT, 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bytes sound = plain_bmp_file(bitmap, values);
        set_le(&sound, BMP_IMAGE_SIZE, 4, 0);
        struct bytes *file = hold(copy_of(&sound));
        put_repeated(file, 7, cases[i].surplus);
        put_repeated(file, 0, cases[i].zeros);
        set_le(file, BMP_FILE_SIZE, 4, sound.size + (size_t)cases[i].declared);
        assert_fixed_to(file, cases[i].stays ? file : &sound);
        free_bytes(&sound);
    }

    set_option(RLG_STRICT, 1);
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB));
    for (size_t surplus = 16; surplus <= 17; surplus++) {
        struct bytes dib = plain_dib_file(bitmap, values);
        set_le(&dib, BMP_IMAGE_SIZE - BMP_HEADER, 4, 0);
        assert_tail(dib, surplus == 16 ? BYTES(1, [15] = 0) : BYTES(1, [16] = 1), surplus == 16);
    }
    /* An image size that agrees with the header shows that no row is missing. */
    assert_tail(plain_dib_file(bitmap, values), BYTES(1, [15] = 0), false);
    allow(RLG_EMPTY_IMAGE);
    assert_tail(plain_dib_file((struct plain_bitmap){.bits = 24}, values), BYTES(1), false);
}

static void file_with_an_error_is_not_fixed_and_the_error_is_the_reason(void **state)
{
    (void)state;
    for (uint64_t salvage = 0; salvage < 2; salvage++) {
        set_option(RLG_SALVAGE, salvage);
        struct bytes *file = hold(assembled((struct parts){.is_run_length = true, .gap = 1}));
        file->data[V5_PALETTE_END + 1] = 9;
        assert_not_fixed(file, RLG_RUN_PAST_ROW_END, V5_PALETTE_END + 1);
        assert_verdict(RLG_INVALID);
    }
    set_option(RLG_MAX_SIDE, 1);
    assert_not_fixed(hold(assembled((struct parts){.gap = 1})), RLG_LIMIT_SIDE, 0);
    assert_verdict(RLG_OVER_LIMIT);
    assert_not_fixed(&BYTES('?'), RLG_UNKNOWN_FORMAT, 0);
}

static void what_is_still_wrong_is_reported_where_the_input_has_it(void **state)
{
    (void)state;
    struct bytes *file = hold(assembled((struct parts){
        .profile = AFTER_PIXELS, .gap = 5, .missing_padding = 2, .trailing = 4, .filler = 7}));
    file->data[V5_PALETTE_END + 5 + 1] = 1;
    assert_int_equal(rlg_set_policy(test_context(), RLG_EMBEDDED_PROFILE, RLG_DENY), RLG_OK);
    assert_not_fixed(file, RLG_EMBEDDED_PROFILE, V5_PALETTE_END + 5 + PIXELS_SIZE - 2);
    assert_int_equal(rlg_get_report(test_context())->findings, 3);
    assert_finding(RLG_BITMAP_UNCOMPRESSED, BMP_COMPRESSION);
    assert_finding(RLG_FILLER_NOT_ZERO, V5_PALETTE_END + 5 + 1);
}

/* ---- Other formats ---- */

static void avi_gets_its_sizes_and_its_frame_count(void **state)
{
    (void)state;
    const char *const layouts[] = {"AVI (" HDRL "^movi(00dc rec (00dc)))",
                                   "AVI (" BODY ") AVIX(^movi(00dc))"};
    for (unsigned faults = 0; faults < 16; faults++) {
        struct bytes sound = copy_of(laid_out(layouts[faults / 8], 2));
        struct bytes *file = laid_out(layouts[faults / 8], faults & 1 ? 1000 : 2);
        memcpy(sound.data, file->data, AVI_FRAME_COUNT); /* Nothing reads avih's count. */
        if (faults & 2)
            set_le(file, mark + 4, 4, UINT32_MAX);
        if (faults & 4)
            set_le(file, faults < 8 ? 4 : mark - 8, 4, UINT32_MAX);
        assert_fixed_to(file, &sound);
        free_bytes(&sound);
    }
}

static void avi_loses_its_trailing_data_unless_that_may_be_frames(void **state)
{
    (void)state;
    struct bytes sound = copy_of(laid_out("AVI (" BODY ")", 1));
    assert_fixed_to(laid_out("AVI (" BODY ") strn", 1), &sound);
    assert_not_fixed(laid_out("AVI (" BODY ") 00dc", 1), RLG_TRAILING_DATA, sound.size);
    assert_not_fixed(laid_out("AVI (" BODY ") rec (00dc)", 1), RLG_TRAILING_DATA, sound.size);
    assert_not_fixed(laid_out("AVI (" BODY ") JUNK 00dc", 2), RLG_TRAILING_DATA, sound.size);
    assert_finding(RLG_AVI_FRAME_COUNT_MISMATCH, AVI_FRAME_COUNT);
    assert_not_fixed(laid_out("AVI (" BODY ") JUNK 00dc", 1), RLG_TRAILING_DATA, sound.size);
    assert_tail(copy_of(&sound), BYTES('x', 'R', 'I', 'F', 'F', 0, 0, 0, 0), true);
    assert_tail(copy_of(&sound), BYTES('x', '0', '0', 'd', 'c', 0, 1, 0, 0, 1, 1), true);
    assert_tail(copy_of(&sound), BYTES('2', '0', '0', '0', ' ', 'A', '.', 'D', '.'), false);
    free_bytes(&sound);
}

static struct bytes small_rle_dib(void)
{
    struct sub_image sub = {.width = 2, .height = 1, .flags = SUB_8_BIT | SUB_ALPHA};
    sub_flat_row(&sub, 7);
    return rle_dib_single(sub_payload(&sub));
}

static void rle_dib_loses_its_trailing_data_unless_that_is_a_record(void **state)
{
    (void)state;
    struct bytes sound = small_rle_dib();
    const size_t size_width = sound.data[4] % 4U + 1;
    assert_tail(copy_of(&sound), BYTES('P', 'K', 3, 4, 0xFE), false);
    assert_tail(copy_of(&sound), BYTES(1), false);
    for (uint8_t last = 0xFD; last <= 0xFE; last++) {
        struct bytes record = {0};
        put_le(&record, size_width, 5);
        PUT(&record, 0, 0, 0, 0, last, 'x');
        assert_tail(copy_of(&sound), record, last == 0xFE);
        free_bytes(&record);
    }
    free_bytes(&sound);
}

static struct bytes small_tbmp(bool is_compressed)
{
    struct bytes file = tbmp_header(4, 1, 4, is_compressed ? TBMP_PACKED : TBMP_PLAIN);
    if (is_compressed)
        PUT(&file, 2);
    put_repeated(&file, 1, 4);
    return file;
}

static void tbmp_loses_its_trailing_data_unless_that_may_be_rows(void **state)
{
    (void)state;
    assert_tail(small_tbmp(false), BYTES(1, 1, 1), false);
    assert_tail(small_tbmp(false), BYTES(1, 1, 1, 1), true);
    allow(RLG_STOP_MISSING);
    assert_tail(small_tbmp(true), BYTES(0x42, 0), true);
    struct bytes stopped = small_tbmp(true);
    PUT(&stopped, 0);
    assert_tail(stopped, BYTES(1, 1, 1, 1), false);
}

static void utah_loses_its_trailing_data_unless_that_may_be_part_of_an_image(void **state)
{
    (void)state;
    struct bytes sound = {0};
    put_utah_header(&sound, (struct utah_spec){2, 1, H_CLEARFIRST, 1, {9}, 0, 0});
    put_utah_op(&sound, OP_SET_COLOR, 0);
    put_utah_run(&sound, 5, 2);
    put_utah_op(&sound, OP_EOF, 0);
    assert_tail(copy_of(&sound), BYTES('A', ' ', 'b'), false);
    assert_tail(copy_of(&sound), BYTES('x'), false);
    assert_tail(copy_of(&sound), BYTES(0, 7, 'x'), false);
    assert_tail(copy_of(&sound), BYTES(0, 0, 0x52, 0xCC, 9), true);
    assert_tail(copy_of(&sound), BYTES(9, 0, OP_EOF, 0, 0, 0), true);
    assert_tail(copy_of(&sound), BYTES(6, 3, 9), true);
    assert_tail(copy_of(&sound), BYTES(0x46, 0, 3, 1, 9), true);
    free_bytes(&sound);
}

/* One row of four grey pixels, in a run of `count`. */
static struct bytes tga_of_one_run(size_t count)
{
    struct bytes file = {0};
    put_tga_header(
        &file,
        (struct tga_form){.type = TYPE_GREY + TYPE_PACKETS, .width = 4, .height = 1, .bits = 8});
    put_tga_run(&file, 1, 7, count);
    return file;
}

static void tga_loses_its_trailing_data_unless_that_may_be_pixels(void **state)
{
    (void)state;
    struct bytes sound = tga_of_one_run(4);
    struct bytes file = copy_of(&sound);
    put_tga_run(&file, 1, 8, 3);
    assert_fixed_to(&file, &sound);
    put_tga_run(&file, 1, 9, 1);
    assert_not_fixed(&file, RLG_TRAILING_DATA, sound.size);
    free_bytes(&file);

    allow(RLG_RUN_CLIPPED);
    file = tga_of_one_run(5);
    PUT(&file, 'x');
    assert_not_fixed(&file, RLG_TRAILING_DATA, sound.size);
    free_bytes(&file);
    free_bytes(&sound);
}

static void tga_keeps_the_trailing_data_that_keeps_its_pixels_from_being_a_footer(void **state)
{
    (void)state;
    struct bytes file = {0};
    put_tga_header(&file, (struct tga_form){
                              .type = TYPE_GREY, .width = TGA_FOOTER_SIZE, .height = 1, .bits = 8});
    put_tga_footer(&file, 0, 0);
    PUT(&file, 'x');
    assert_not_fixed(&file, RLG_TRAILING_DATA, file.size - 1);
    free_bytes(&file);
}

static void tga_loses_the_gap_before_a_footer_unless_that_names_parts(void **state)
{
    (void)state;
    struct bytes sound = tga_of_one_run(4);
    const size_t room = put_tga_footer(&sound, 0, 0);
    struct bytes file = tga_of_one_run(4);
    put_text(&file, "gap");
    put_tga_footer(&file, 0, 0);
    assert_fixed_to(&file, &sound);

    file.size = room;
    put_text(&file, "gap");
    put_le(&file, 2, 0); /* an empty developer directory */
    put_tga_footer(&file, 0, room + 3);
    assert_not_fixed(&file, RLG_UNUSED_BYTES, room);
    free_bytes(&file);
    free_bytes(&sound);
}

static void archive_stays_as_it_is(void **state)
{
    (void)state;
    struct bytes member = tbmp_header(4, 1, 4, TBMP_PLAIN);
    put_repeated(&member, 1, 4 + 2);
    const struct resource resource = {"tBMP", 1, 1, NULL};
    const struct bytes *file =
        hold(make_mohawk((struct mohawk_spec){&member, 1, &resource, 1, false}).bytes);
    set_option(RLG_ARCHIVES, 1);
    set_option(RLG_STRICT, 0);
    void *workspace = must_allocate(1 << 20);
    uint8_t *fixed = must_allocate(file->size);
    size_t length;
    assert_int_equal(rlg_set_workspace(test_context(), workspace, 1 << 20), RLG_OK);
    assert_int_equal(rlg_fix(test_context(), file->data, file->size, fixed, file->size, &length),
                     RLG_OK);
    assert_non_null(find_finding(RLG_TRAILING_DATA));
    assert_int_equal(length, file->size);
    assert_memory_equal(fixed, file->data, length);
    free(fixed);
    free(workspace);
    free_bytes(&member);
}

/* ---- The call ---- */

static void buffer_that_is_too_small_gives_the_length(void **state)
{
    (void)state;
    const struct bytes *file = hold(assembled((struct parts){.missing_padding = 3}));
    for (size_t capacity = 0; capacity < file->size + 3; capacity++) {
        uint8_t *fixed = capacity > 0 ? must_allocate(capacity) : NULL;
        size_t length;
        assert_int_equal(rlg_fix(test_context(), file->data, file->size, fixed, capacity, &length),
                         RLG_FAILED);
        assert_int_equal(length, file->size + 3);
        assert_int_equal(rlg_get_reason(test_context())->code, RLG_BUFFER_TOO_SMALL);
        assert_verdict(RLG_OVER_LIMIT);
        free(fixed);
    }
}

static void wrong_arguments_are_misuse(void **state)
{
    (void)state;
    uint8_t fixed[1];
    size_t length;
    assert_int_equal(rlg_fix(NULL, "BM", 2, fixed, 1, &length), RLG_MISUSE);
    assert_int_equal(rlg_fix(test_context(), NULL, 2, fixed, 1, &length), RLG_MISUSE);
    assert_int_equal(rlg_fix(test_context(), "BM", 2, NULL, 1, &length), RLG_MISUSE);
    assert_int_equal(rlg_fix(test_context(), "BM", 2, fixed, 1, NULL), RLG_MISUSE);
}

static void field_is_not_set_to_a_value_that_it_cannot_hold(void **state)
{
    (void)state;
    struct edits edits = {0};
    set_field(&edits, 2, UINT64_C(1) << 32);
    assert_int_equal(edits.field_count, 0);
    set_field(&edits, 2, UINT32_MAX);
    assert_int_equal(edits.field_count, 1);
}

static void one_missing_byte_of_padding_is_added(void **state)
{
    (void)state;
    struct bytes sound = assembled((struct parts){0});
    assert_fixed_to(hold(assembled((struct parts){.missing_padding = 1})), &sound);
    free_bytes(&sound);
}

static void bytes_that_the_image_size_counts_stay_unless_they_could_be_alignment(void **state)
{
    (void)state;
    const uint32_t values[15] = {0};
    set_option(RLG_STRICT, 0);
    struct bytes sound =
        plain_bmp_file((struct plain_bitmap){.width = 5, .height = 3, .bits = 24}, values);
    for (size_t counted = 3; counted <= 6; counted++) {
        struct bytes *file = hold(copy_of(&sound));
        put_repeated(file, 7, 5);
        set_le(file, BMP_IMAGE_SIZE, 4, 48 + counted);
        assert_fixed_to(file, counted == 4 || counted == 5 ? file : &sound);
    }
    free_bytes(&sound);
}

static void columns_stay_that_a_width_of_0_does_not_count(void **state)
{
    (void)state;
    allow(RLG_EMPTY_IMAGE);
    set_option(RLG_FORMATS, RLG_FORMAT_BIT(RLG_FORMAT_DIB));
    assert_tail(plain_dib_file((struct plain_bitmap){.height = 3, .bits = 24}, VALUES(0)),
                BYTES(1, [11] = 1), true);
}

static void avi_that_lacks_frames_keeps_any_trailing_data(void **state)
{
    (void)state;
    struct bytes *file = laid_out("AVI (" BODY ")", 2);
    PUT(file, 'x');
    assert_not_fixed(file, RLG_TRAILING_DATA, file->size - 1);
}

static void avi_keeps_a_trailing_chunk_that_is_whole_or_under_16_mib(void **state)
{
    (void)state;
    const size_t large = 1 << 24;
    struct bytes sound = copy_of(laid_out("AVI (" BODY ")", 1));
    assert_tail(copy_of(&sound), BYTES('0', '0', 'd', 'c', 255, 255, 255, 0), true);
    assert_tail(copy_of(&sound), BYTES('0', '0', 'd', 'c', 0, 0, 0, 1), false);

    struct bytes tail = {0};
    put_text(&tail, "00dc");
    put_le(&tail, 4, large);
    put_repeated(&tail, 'x', large);
    assert_tail(sound, tail, true);
    free_bytes(&tail);
}

static void offsets_are_carried_across_splices_in_both_directions(void **state)
{
    (void)state;
    /* Bytes 2 to 4 are cut out, and two zeros go before byte 7. The third splice is not in use. */
    const struct edits edits = {.splices = {{2, 3, 0}, {7, 0, 2}, {8, 1, 0}}, .splice_count = 2};
    const size_t edited[] = {0, 1, 2, 2, 2, 2, 3, 6, 7, 8};
    const size_t original[] = {0, 1, 5, 6, 7, 7, 7, 8, 9, 10};
    for (size_t offset = 0; offset < COUNT_OF(edited); offset++) {
        assert_int_equal(edited_offset(&edits, offset), edited[offset]);
        assert_int_equal(original_offset(&edits, offset), original[offset]);
    }
}

static void utah_keeps_trailing_data_that_starts_with_any_opcode(void **state)
{
    (void)state;
    struct bytes sound = {0};
    put_utah_header(&sound, (struct utah_spec){2, 1, H_CLEARFIRST, 1, {9}, 0, 0});
    put_utah_op(&sound, OP_EOF, 0);
    for (unsigned opcode = 0; opcode <= OP_EOF + 1; opcode++)
        assert_tail(copy_of(&sound), BYTES((uint8_t)opcode, 0, 'x'),
                    opcode >= OP_SKIP_LINES && opcode <= OP_EOF);
    free_bytes(&sound);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIX_TEST(every_mix_of_harmless_faults_in_a_bitmap_is_undone),
        FIX_TEST(faults_are_fixed_also_if_the_policy_allows_them),
        FIX_TEST(alignment_and_allowed_zeros_stay),
        FIX_TEST(image_size_that_counted_the_trailing_data_shrinks_and_0_stays),
        FIX_TEST(os2_header_keeps_its_file_size_and_gets_no_field_that_it_lacks),
        FIX_TEST(bytes_that_may_belong_to_a_bitmap_stay),
        FIX_TEST(rows_and_columns_that_the_header_does_not_count_stay),
        FIX_TEST(file_with_an_error_is_not_fixed_and_the_error_is_the_reason),
        FIX_TEST(what_is_still_wrong_is_reported_where_the_input_has_it),
        FIX_TEST(avi_gets_its_sizes_and_its_frame_count),
        FIX_TEST(avi_loses_its_trailing_data_unless_that_may_be_frames),
        FIX_TEST(rle_dib_loses_its_trailing_data_unless_that_is_a_record),
        FIX_TEST(tbmp_loses_its_trailing_data_unless_that_may_be_rows),
        FIX_TEST(utah_loses_its_trailing_data_unless_that_may_be_part_of_an_image),
        FIX_TEST(tga_loses_its_trailing_data_unless_that_may_be_pixels),
        FIX_TEST(tga_keeps_the_trailing_data_that_keeps_its_pixels_from_being_a_footer),
        FIX_TEST(tga_loses_the_gap_before_a_footer_unless_that_names_parts),
        FIX_TEST(archive_stays_as_it_is),
        FIX_TEST(buffer_that_is_too_small_gives_the_length),
        FIX_TEST(wrong_arguments_are_misuse),
        FIX_TEST(field_is_not_set_to_a_value_that_it_cannot_hold),
        FIX_TEST(one_missing_byte_of_padding_is_added),
        FIX_TEST(bytes_that_the_image_size_counts_stay_unless_they_could_be_alignment),
        FIX_TEST(columns_stay_that_a_width_of_0_does_not_count),
        FIX_TEST(avi_that_lacks_frames_keeps_any_trailing_data),
        FIX_TEST(avi_keeps_a_trailing_chunk_that_is_whole_or_under_16_mib),
        FIX_TEST(offsets_are_carried_across_splices_in_both_directions),
        FIX_TEST(utah_keeps_trailing_data_that_starts_with_any_opcode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
