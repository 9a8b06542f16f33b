/*
 * That the fast loops are reached, and take what they should. No result shows that, since plain
 * code does the rest: if they took nothing, the tests that compare the two would still pass.
 *
 * The linker sends the library's calls of each loop through a function here, which counts.
 */
#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/uncompressed_avx2.h"
#include "formats/pcx/fast.h"
#include "formats/rle_dib/fast.h"
#include "formats/tbmp/fast.h"
#include "microsoft/bitmap_writer.h"
#include "pcx/writer.h"
#include "pixels/bit_fields.h"
#include "pixels/planes.h"
#include "rle_dib/encoder.h"
#include "support/check.h"
#include "support/drawing.h"
#include "support/encoding.h"
#include "tbmp/writer.h"
#include "utah/writer.h"

enum {
    WIDTH = 256,
    HEIGHT = 4,
    UNTOUCHED = 0xEE,
};

enum unit {
    ROWS,
    PIXELS,
    BITMAP_BYTES,
    UNITS,
};

/* What the fast loops have taken. */
static size_t taken[UNITS];

/* Declares the library's function under both of the linker's names, and starts the wrapper. */
#define WRAP(type, name, ...)                                                                      \
    type real_##name(__VA_ARGS__) __asm__("__real_" #name);                                        \
    type wrap_##name(__VA_ARGS__) __asm__("__wrap_" #name);                                        \
    type wrap_##name(__VA_ARGS__)

static void count_tbmp_bytes(void (*run)(struct tbmp_fast_loop *), struct tbmp_fast_loop *loop)
{
    const uint8_t *start = loop->out;
    run(loop);
    taken[BITMAP_BYTES] += (size_t)(loop->out - start);
}

WRAP(size_t, rlg_pcx_decode_fast, struct reader *file, uint8_t *bytes, size_t room)
{
    const size_t made = real_rlg_pcx_decode_fast(file, bytes, room);
    taken[BITMAP_BYTES] += made;
    return made;
}

WRAP(void, rlg_tbmp_check_fast, struct tbmp_fast_loop *loop)
{
    count_tbmp_bytes(real_rlg_tbmp_check_fast, loop);
}

WRAP(void, rlg_tbmp_decode_fast, struct tbmp_fast_loop *loop)
{
    count_tbmp_bytes(real_rlg_tbmp_decode_fast, loop);
}

#if HAVE_AVX2
WRAP(void, rlg_interleave_avx2, uint8_t *pixels, const uint8_t *const planes[4], size_t count)
{
    taken[PIXELS] += count;
    real_rlg_interleave_avx2(pixels, planes, count);
}

WRAP(void, rlg_convert_bit_fields_avx2, uint8_t *pixels, const uint8_t *row, size_t count,
     const struct bit_fields *fields)
{
    taken[PIXELS] += count;
    real_rlg_convert_bit_fields_avx2(pixels, row, count, fields);
}

WRAP(void, rlg_expand_indices_avx2, uint8_t *pixels, const uint8_t *indices, size_t count,
     const struct colours *colours)
{
    taken[PIXELS] += count;
    real_rlg_expand_indices_avx2(pixels, indices, count, colours);
}

WRAP(void, rlg_copy_bgra_rows_avx2, struct surface out, const uint8_t *top, ptrdiff_t stride,
     bool has_alpha)
{
    taken[PIXELS] += (size_t)out.width * out.height;
    real_rlg_copy_bgra_rows_avx2(out, top, stride, has_alpha);
}

WRAP(uint32_t, rlg_rle_dib_fast_rows, struct walk *walk, const struct payload *payload,
     struct planes *planes, const struct surface *out, size_t *used_end)
{
    const uint32_t rows = real_rlg_rle_dib_fast_rows(walk, payload, planes, out, used_end);
    taken[ROWS] += rows;
    return rows;
}
#endif

static size_t taken_in_validating(const struct bytes *file, enum unit unit)
{
    taken[unit] = 0;
    assert_int_equal(rlg_validate(test_context(), file->data, file->size), RLG_VALID);
    return taken[unit];
}

/* Decodes a file's first image. */
static size_t taken_in_decoding(const struct bytes *file, enum unit unit)
{
    const rlg_image *image;
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    const size_t size = (size_t)4 * image->width * image->height;
    void *pixels = must_allocate(size);
    taken[unit] = 0;
    assert_int_equal(rlg_decode(test_context(), RLG_RGBA8, pixels, size, 0), RLG_OK);
    free(pixels);
    return taken[unit];
}

static void assert_vector_code_takes(struct bytes file, size_t count, enum unit unit)
{
    assert_int_equal(taken_in_decoding(&file, unit), rlg_cpu_has_avx2() ? count : 0);
    set_option(RLG_PLAIN_CODE, 1);
    assert_int_equal(taken_in_decoding(&file, unit), 0);
    set_option(RLG_PLAIN_CODE, 0);
}

static void vector_code_takes_every_row_of_an_rle_dib_but_validates_only_if_asked(void **state)
{
    (void)state;
    uint64_t seed = 1;
    struct generated made = generate_rle_dib_image(&seed, STYLE_ORDINARY, 20, HEIGHT, sub_mode(0));
    assert_vector_code_takes(made.file, HEIGHT, ROWS);
    assert_int_equal(taken_in_validating(&made.file, ROWS), 0);
    set_option(RLG_VECTOR_CHECKS, 1);
    assert_int_equal(taken_in_validating(&made.file, ROWS), rlg_cpu_has_avx2() ? HEIGHT : 0);
    set_option(RLG_PLAIN_CODE, 1);
    assert_int_equal(taken_in_validating(&made.file, ROWS), 0);
    free_generated(&made);
}

static void vector_code_converts_every_pixel_of_a_bitmap(void **state)
{
    (void)state;
    static const uint32_t values[WIDTH * HEIGHT];
    for (uint32_t bits = 8; bits <= 32; bits += 8) {
        struct bytes file = plain_bmp_file(
            (struct plain_bitmap){.width = WIDTH, .height = HEIGHT, .bits = bits}, values);
        assert_vector_code_takes(file, (size_t)WIDTH * HEIGHT, PIXELS);
        free_bytes(&file);
    }
}

static void vector_code_interleaves_every_pixel_of_a_utah_image(void **state)
{
    (void)state;
    static const uint8_t values[WIDTH];
    struct bytes file = {0};
    put_utah_header(&file, (struct utah_spec){.width = WIDTH, .height = 1, .colours = 3});
    for (unsigned channel = 0; channel < 3; channel++)
        put_utah_row(&file, channel, values, WIDTH);
    put_utah_op(&file, OP_EOF, 0);
    assert_vector_code_takes(file, WIDTH, PIXELS);
    free_bytes(&file);
}

/* Only the bitmap's start and end are left to the careful loop. */
static void the_fast_loop_makes_most_of_a_tbmp(void **state)
{
    (void)state;
    const size_t size = (size_t)WIDTH * WIDTH;
    struct tbmp_model model = {.seed = 1};
    fill_tbmp_model(&model, size);
    struct bytes file = packed_tbmp(WIDTH, WIDTH, WIDTH, &model.instructions);
    assert_in_range(taken_in_validating(&file, BITMAP_BYTES), size * 7 / 8, size);
    assert_in_range(taken_in_decoding(&file, BITMAP_BYTES), size * 7 / 8, size);
    free_bytes(&file);
    free_tbmp_model(&model);
}

static void the_fast_loop_makes_all_of_an_ordinary_pcx(void **state)
{
    (void)state;
    const size_t size = (size_t)WIDTH * HEIGHT;
    struct bytes file = pcx_header((struct pcx_form){WIDTH, HEIGHT, 1, 8, WIDTH});
    for (size_t made = 0; made < size; made += 64) {
        PUT(&file, 1);
        put_pcx_run(&file, 63, 2);
    }
    put_pcx_palette(&file);
    assert_int_equal(taken_in_validating(&file, BITMAP_BYTES), size);
    assert_int_equal(taken_in_decoding(&file, BITMAP_BYTES), size);
    free_bytes(&file);
}

/* Rows of encoded runs and absolute runs, four pixels each. */
static struct bytes short_runs(uint32_t bits, size_t rows)
{
    struct bytes tokens = {0};
    for (size_t y = 0; y < rows; y++) {
        for (size_t x = 0; x < WIDTH; x += 8) {
            put_absolute(&tokens, bits, 4, (const uint8_t[]){1, 2, 3, 4});
            PUT(&tokens, 4, 1);
        }
        PUT(&tokens, 0, y + 1 < rows ? 0 : 1);
    }
    return tokens;
}

/* This loop is inlined. It shows by painting past a row's end, in the last part of a workspace. */
static void the_fast_loop_paints_an_avi(void **state)
{
    (void)state;
    for (uint32_t bits = 4; bits <= 8; bits += 4) {
        struct bytes tokens = short_runs(bits, HEIGHT);
        struct avi_writer avi =
            begin_avi((struct dib){.width = WIDTH, .height = HEIGHT, .bits = bits}, 1);
        put_indexed_chunk(&avi, "00dc", tokens);
        struct bytes file = end_avi(&avi);
        assert_int_equal(rlg_open(test_context(), file.data, file.size), RLG_OK);
        const rlg_image *image;
        assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
        const size_t size = rlg_workspace_size(test_context());
        uint8_t *workspace = memset(must_allocate(size), UNTOUCHED, size);
        assert_int_equal(rlg_set_workspace(test_context(), workspace, size), RLG_OK);
        uint8_t indices[WIDTH * HEIGHT];
        assert_int_equal(rlg_decode(test_context(), RLG_INDEX8, indices, sizeof indices, 0),
                         RLG_OK);
        assert_int_not_equal(workspace[size - OVERSHOOT], UNTOUCHED);
        free(workspace);
        free_bytes(&file);
        free_bytes(&tokens);
    }
}

static void an_image_after_a_decoded_one_is_validated_by_plain_code(void **state)
{
    (void)state;
    struct bytes file = rle_dib_header(2, 1, 0, 0);
    for (size_t i = 0; i < 2; i++)
        rle_dib_record(&file, sub_flat_payload(20, HEIGHT, 0));
    const size_t rows = taken_in_decoding(&file, ROWS);
    assert_int_equal(rows, rlg_cpu_has_avx2() ? HEIGHT : 0);
    assert_int_equal(rlg_finish(test_context()), RLG_VALID);
    assert_int_equal(taken[ROWS], rows);
    free_bytes(&file);
}

static size_t taken_in_cleaning(const struct bytes *file, enum unit unit)
{
    uint8_t copy[2 * WIDTH * HEIGHT * RGBA_SIZE];
    size_t size;
    taken[unit] = 0;
    assert_int_equal(rlg_measure_clean(test_context(), file->data, file->size, &size), RLG_OK);
    lend_workspace(size);
    assert_int_equal(
        rlg_clean(new_encoder(), test_context(), file->data, file->size, copy, sizeof copy, &size),
        RLG_OK);
    return taken[unit];
}

static void cleaning_uses_vector_code_only_if_asked(void **state)
{
    (void)state;
    static const uint32_t values[WIDTH * HEIGHT];
    struct bytes tile = rle_dib_single(sub_flat_payload(20, HEIGHT, 0));
    struct bytes bitmap =
        plain_bmp_file((struct plain_bitmap){.width = WIDTH, .height = HEIGHT, .bits = 32}, values);
    assert_int_equal(taken_in_cleaning(&tile, ROWS), 0);
    assert_int_equal(taken_in_cleaning(&bitmap, PIXELS), 0);

    /* The input is walked to measure it, to judge it and to paint it. The copy's check is plain. */
    set_option(RLG_VECTOR_CHECKS, 1);
    assert_int_equal(taken_in_cleaning(&tile, ROWS), rlg_cpu_has_avx2() ? 3 * HEIGHT : 0);
    assert_int_equal(taken_in_cleaning(&bitmap, PIXELS), rlg_cpu_has_avx2() ? WIDTH * HEIGHT : 0);

    set_option(RLG_PLAIN_CODE, 1);
    assert_int_equal(taken_in_cleaning(&tile, ROWS), 0);
    assert_int_equal(taken_in_cleaning(&bitmap, PIXELS), 0);
    free_bytes(&bitmap);
    free_bytes(&tile);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(vector_code_takes_every_row_of_an_rle_dib_but_validates_only_if_asked),
        TEST(vector_code_converts_every_pixel_of_a_bitmap),
        TEST(vector_code_interleaves_every_pixel_of_a_utah_image),
        TEST(the_fast_loop_makes_most_of_a_tbmp),
        TEST(the_fast_loop_makes_all_of_an_ordinary_pcx),
        TEST(the_fast_loop_paints_an_avi),
        TEST(an_image_after_a_decoded_one_is_validated_by_plain_code),
        TEST(cleaning_uses_vector_code_only_if_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
