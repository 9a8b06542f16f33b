/* tBMP: the two instruction sets. */
#include "support/check.h"
#include "tbmp/writer.h"

#define BYTES(...) (&(struct bytes){(uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}), 0})

enum {
    STREAM = TBMP_AT_STREAM,
    FAR = 1024,   /* a bitmap in which every distance is allowed */
    BATCH = 8192, /* the bytes that are made before any is painted */
    LONG = 6000,  /* more than any group reads or yields, so that the fast loop may run before it */
};

static struct bytes file;
static struct tbmp_model model;

static void assert_bitmap(const struct bytes *bitmap, uint32_t width, uint32_t height,
                          uint32_t row_bytes)
{
    struct bytes rgba = tbmp_pixels(bitmap, width, height, row_bytes);
    assert_pixels(rgba.data, rgba.size);
    free_bytes(&rgba);
}

static void check_packed(uint32_t width, uint32_t height, const struct bytes *instructions)
{
    free_bytes(&file);
    file = packed_tbmp(width, height, (width + 3) / 4 * 4, instructions);
    check(&file);
}

static void check_cut(size_t size)
{
    check(&(struct bytes){file.data, size, 0});
}

static void put_raw_words(size_t size)
{
    for (size_t words = size / 2, count; words > 0; words -= count) {
        count = words > 32 ? 30 : words > 31 ? 16 : words;
        put_set_1(&model, (unsigned)count);
    }
}

static void start_model(uint64_t seed, size_t history)
{
    free_tbmp_model(&model);
    model = (struct tbmp_model){.seed = seed};
    put_raw_words(history);
}

static size_t here(void)
{
    return STREAM + model.instructions.size;
}

/* Ends the model as one row, with `tail` more bytes and a word if it takes one to fill it. */
static void check_model(size_t tail)
{
    put_raw_words(tail + (tail > 0 ? model.bitmap.size % 4 : 0));
    if (model.bitmap.size % 4 != 0)
        put_set_1(&model, 0x41);
    const uint32_t width = (uint32_t)model.bitmap.size;
    check_packed(width, 1, &model.instructions);
}

static void assert_outcome(enum opcode_status status, size_t offset)
{
    if (status == OPCODE_LISTED)
        assert_no_findings();
    else
        assert_only_finding(status == OPCODE_UNUSED ? RLG_OPCODE_UNUSED : RLG_OPCODE_UNDEFINED,
                            offset);
    const uint32_t width = (uint32_t)model.bitmap.size;
    if (status != OPCODE_UNDEFINED)
        assert_bitmap(&model.bitmap, width, 1, width);
}

static void each_opcode_of_set_1_has_its_outcome(void **state)
{
    (void)state;
    for (unsigned opcode = 1; opcode < 256; opcode++) {
        for (size_t tail = 4; tail <= LONG; tail += LONG - 4) {
            start_model(opcode, FAR);
            const size_t offset = here();
            put_set_1(&model, opcode);
            check_model(tail);
            assert_outcome(set_1_status(opcode), offset);
        }
    }
    check_packed(8, 1, BYTES(0x02, 1, 2, 3, 4, 0x00, 0x42));
    assert_int_equal(assert_only_finding(RLG_OUTPUT_SHORT, STREAM + 5)->row, 0);
    assert_bitmap(BYTES(1, 2, 3, 4), 8, 1, 8);
    keep_in_corpus("invalid/output-short.tbmp", &file);
}

static void each_opcode_of_set_2_has_its_outcome(void **state)
{
    (void)state;
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        for (size_t tail = 4; tail <= LONG; tail += LONG - 4) {
            start_model(opcode, FAR);
            PUT(&model.instructions, TBMP_GROUP + 3);
            put_set_2(&model, 0x50);
            const size_t offset = here();
            if (set_2_status(opcode) == OPCODE_UNDEFINED)
                PUT(&model.instructions, (uint8_t)opcode);
            else
                put_set_2(&model, opcode);
            put_set_2(&model, 0x01);
            check_model(tail);
            assert_outcome(set_2_status(opcode), offset);
        }
    }
    check_packed(4, 1, BYTES(0xC2, 0x50, 1, 2, 0xFF, 0x11));
    assert_only_finding(RLG_OPCODE_UNDEFINED, STREAM + 4);
    keep_in_corpus("invalid/opcode-undefined.tbmp", &file);
}

/* Checks a group of one instruction, after `history` bytes and before `tail`. Returns its offset.
 */
static size_t check_inner(size_t history, const struct bytes *inner, size_t length, size_t tail)
{
    start_model(0, history);
    PUT(&model.instructions, TBMP_GROUP + 1);
    const size_t offset = here();
    put_data(&model.instructions, inner->data, inner->size);
    put_repeated(&model.bitmap, 0, length);
    check_model(tail);
    return offset;
}

static void a_step_of_0_in_an_operand_is_unused(void **state)
{
    (void)state;
    static const uint8_t opcodes[] = {0xA0, 0xB0, 0xE0, 0xF0};
    static const uint8_t operands[] = {0x11, 0x10, 0x01, 0x0F, 0xF0, 0x00};
    for (size_t i = 0; i < 8 * sizeof operands; i++) {
        const uint8_t operand = operands[i / 8];
        const size_t offset = check_inner(FAR, BYTES(opcodes[i % 4], operand), 2, i & 4 ? LONG : 0);
        if (operand == 0x11)
            assert_no_findings();
        else
            assert_only_finding(RLG_OPCODE_UNUSED, offset);
    }
    check_packed(4, 1, BYTES(0xC2, 0x50, 255, 0, 0xB0, 0x10));
    assert_bitmap(BYTES(255, 0, 0, 0), 4, 1, 4);
    keep_in_corpus("invalid/opcode-unused.tbmp", &file);
}

static void a_second_byte_may_copy_the_first_of_its_own_instruction(void **state)
{
    (void)state;
    check_packed(8, 1, BYTES(0xC4, 0x59, 7, 0x50, 1, 2, 0x11, 0x5B, 9));
    assert_no_findings();
    assert_bitmap(BYTES(7, 7, 1, 2, 1, 1, 9, 1), 8, 1, 8);
    keep_in_corpus("valid/tbmp-own-byte.tbmp", &file);
}

static void a_copy_may_overlap_what_it_writes(void **state)
{
    (void)state;
    check_packed(16, 1, BYTES(0x02, 1, 2, 3, 4, 0xC2, 0xB8, 3, 9, 0xA8, 1));
    assert_no_findings();
    assert_bitmap(BYTES(1, 2, 3, 4, 2, 3, 4, 2, 3, 4, 2, 9, 9, 9, 9, 9), 16, 1, 16);
    keep_in_corpus("valid/tbmp-overlap.tbmp", &file);
}

static void a_copy_may_read_the_padding_of_a_row(void **state)
{
    (void)state;
    check_packed(2, 3, BYTES(0x02, 1, 2, 8, 9, 0xC1, 0xA8, 2, 0x81));
    assert_no_findings();
    assert_bitmap(BYTES(1, 2, 8, 9, 8, 9), 2, 3, 2);
    keep_in_corpus("valid/tbmp-padding.tbmp", &file);
}

static void a_long_copy_has_every_count_at_every_short_distance(void **state)
{
    (void)state;
    for (unsigned distance = 1; distance <= 70; distance++) {
        start_model(distance, FAR);
        for (unsigned count = 3; count <= 66; count++) {
            put_raw_words(distance + distance % 2 + 2);
            PUT(&model.instructions, 0xC1, 0xFC, (uint8_t)(4 * (count - 3)), (uint8_t)distance);
            for (unsigned i = 0; i < count; i++)
                PUT(&model.bitmap, model.bitmap.data[model.bitmap.size - distance]);
            put_repeated(&model.instructions, 99, count % 2);
            put_repeated(&model.bitmap, 99, count % 2);
        }
        check_model(LONG);
        assert_outcome(OPCODE_LISTED, 0);
    }
}

static void a_copy_reaches_back_to_the_first_byte_and_no_further(void **state)
{
    (void)state;
    static const struct {
        size_t history;
        uint8_t fits[3];
        uint8_t passes[3];
        size_t size;
        size_t length;
    } cases[] = {
        {28, {0x0E}, {0x0F}, 1, 2},
        {4, {0x15}, {0x16}, 1, 2},
        {4, {0x44}, {0x45}, 1, 2},
        {4, {0x54, 0}, {0x55, 0}, 2, 2},
        {4, {0x5D, 0}, {0x5E, 0}, 2, 2},
        {0, {0x59, 0}, {0x5A, 0}, 2, 2},
        {0, {0x59, 0}, {0x61, 0}, 2, 2},
        {0, {0x59, 0}, {0x10, 0}, 2, 2},
        {0, {0x59, 0}, {0xA0, 0x11}, 2, 2},
        {4, {0xA8, 4}, {0xA8, 5}, 2, 4},
        {1022, {0xAB, 254}, {0xAB, 255}, 2, 4},
        {1022, {0xFC, 7, 254}, {0xFC, 7, 255}, 3, 4},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct bytes inner = {0};
        put_data(&inner, cases[i].fits, cases[i].size);
        check_inner(cases[i].history, &inner, cases[i].length, LONG);
        assert_no_findings();
        inner.size = 0;
        put_data(&inner, cases[i].passes, cases[i].size);
        assert_only_finding(RLG_REFERENCE_BEFORE_START,
                            check_inner(cases[i].history, &inner, cases[i].length, LONG));
        free_bytes(&inner);
    }
}

static void a_repeat_needs_its_history_even_if_it_yields_nothing(void **state)
{
    (void)state;
    check_packed(4, 1, BYTES(0xC1, 0x50, 1, 2, 0x41));
    assert_no_findings();
    check_packed(4, 1, BYTES(0x40));
    assert_finding(RLG_REFERENCE_BEFORE_START, STREAM);
    check_packed(8, 1, BYTES(0xC1, 0x50, 1, 2, 0x80));
    assert_finding(RLG_REFERENCE_BEFORE_START, STREAM + 4);
    check_packed(8, 1, BYTES(0xC1, 0x50, 1, 2, 0x81));
    assert_only_finding(RLG_REFERENCE_BEFORE_START, STREAM + 4);
    keep_in_corpus("invalid/reference-before-start.tbmp", &file);
}

static void a_distance_of_0_is_an_error(void **state)
{
    (void)state;
    assert_only_finding(RLG_REFERENCE_DISTANCE_ZERO, check_inner(FAR, BYTES(0xFC, 4, 0), 4, LONG));
    assert_only_finding(RLG_REFERENCE_DISTANCE_ZERO, check_inner(FAR, BYTES(0xA8, 0), 4, LONG));
    assert_only_finding(RLG_REFERENCE_DISTANCE_ZERO, check_inner(4, BYTES(0xA8, 0), 4, 0));
    keep_in_corpus("invalid/reference-distance-zero.tbmp", &file);
}

static void an_instruction_that_passes_the_end_yields_nothing(void **state)
{
    (void)state;
    check_packed(4, 2, BYTES(0x02, 1, 2, 3, 4, 0x03, 1, 2, 3, 4, 5, 6));
    assert_only_finding(RLG_OUTPUT_OVERRUN, STREAM + 5);
    check_packed(4, 2, BYTES(0x02, 1, 2, 3, 4, 0xC1, 0xAC, 1, 0));
    assert_only_finding(RLG_OUTPUT_OVERRUN, STREAM + 6);
    check_packed(1, 3, BYTES(0x03, 1, 2, 3, 4, 5, 6, 0x44));
    assert_int_equal(assert_only_finding(RLG_OUTPUT_OVERRUN, STREAM + 7)->row, 1);
    assert_bitmap(BYTES(1, 2, 3, 4, 5, 6), 1, 3, 4);
    keep_in_corpus("invalid/output-overrun.tbmp", &file);
}

static void an_instruction_still_due_in_a_group_passes_the_end(void **state)
{
    (void)state;
    check_packed(4, 1, BYTES(0xC3, 0x50, 1, 2, 0x01));
    assert_int_equal(assert_only_finding(RLG_OUTPUT_OVERRUN, STREAM + 5)->row, RLG_NONE);
    check_cut(STREAM + 5);
    assert_only_finding(RLG_BITMAP_TRUNCATED, STREAM + 5);
}

/* Blocks are stored past an instruction's end, so the window needs room after its longest batch. */
static void the_longest_group_may_start_at_any_place_of_a_batch(void **state)
{
    (void)state;
    for (size_t history = BATCH - 4; history <= BATCH + 2; history += 2) {
        start_model(history, history);
        PUT(&model.instructions, 0xFF);
        for (unsigned i = 0; i < 63; i++) {
            PUT(&model.instructions, 0xFC, 0xFC, 1);
            put_repeated(&model.bitmap, model.bitmap.data[history - 1], 66);
        }
        check_model(4);
        assert_outcome(OPCODE_LISTED, 0);
    }
}

/* A group of the longest instructions, as near to either end as the fast loop may meet it. */
static void the_longest_group_stays_inside_the_input_and_the_bitmap(void **state)
{
    (void)state;
    start_model(0, FAR);
    PUT(&model.instructions, 0xFF);
    for (unsigned i = 0; i < 63; i++)
        PUT(&model.instructions, 0xFC, 0xFB, 0xFF, (uint8_t)i);
    const size_t last = here() - 4;
    const uint32_t size = FAR + 63 * 66;
    for (uint32_t row_bytes = size - 2; row_bytes <= size; row_bytes += 2) {
        free_bytes(&file);
        file = packed_tbmp(row_bytes, 1, row_bytes, &model.instructions);
        for (size_t cut = last; cut < last + 4; cut++) {
            check_cut(cut);
            assert_finding(RLG_BITMAP_TRUNCATED, last);
        }
        for (size_t extra = 0; extra < 100; extra++, PUT(&file, 0)) {
            check(&file);
            if (row_bytes < size)
                assert_finding(RLG_OUTPUT_OVERRUN, last);
            else
                assert_verdict(RLG_VALID);
        }
    }
}

static void a_cut_is_reported_at_the_instruction_that_is_cut_or_missing(void **state)
{
    (void)state;
    check_packed(20, 1,
                 BYTES(0x02, 1, 2, 3, 4, 0xC4, 0x50, 1, 2, 0xA4, 1, 9, 0xFC, 0, 1, 9, 0x01, 0x81));
    assert_no_findings();
    static const uint8_t starts[] = {0, 0, 0, 0, 0, 5, 6, 6, 6, 9, 9, 9, 12, 12, 12, 12, 16, 17};
    for (size_t size = 0; size < sizeof starts; size++) {
        check_cut(STREAM + size);
        assert_only_finding(RLG_BITMAP_TRUNCATED, STREAM + starts[size]);
    }
    file.size = STREAM + 14;
    keep_in_corpus("invalid/bitmap-truncated.tbmp", &file);
}

static void a_full_bitmap_is_followed_by_a_stop_and_at_most_one_zero(void **state)
{
    (void)state;
    check_packed(4, 1, BYTES(0x02, 1, 2, 3, 4));
    const size_t stop = STREAM + 5;
    assert_no_findings();
    check_cut(stop + 1);
    assert_no_findings();
    check_cut(stop);
    assert_only_finding(RLG_STOP_MISSING, stop);
    keep_in_corpus("invalid/stop-missing.tbmp", &(struct bytes){file.data, stop, 0});

    PUT(&file, 0);
    check(&file);
    assert_int_equal(assert_only_finding(RLG_ZERO_PADDING, stop + 2)->length, 1);
    keep_in_corpus("invalid/zero-padding.tbmp.tbmp", &file);
    file.data[stop + 2] = 1;
    check(&file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, stop + 2)->length, 1);
    keep_in_corpus("invalid/trailing-data.tbmp.tbmp", &file);
    file.data[stop + 1] = 1;
    check(&file);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, stop + 1)->length, 2);
    file.data[stop] = TBMP_GROUP;
    check(&file);
    assert_finding(RLG_STOP_MISSING, stop);
    assert_int_equal(assert_finding(RLG_TRAILING_DATA, stop)->length, 3);
}

static void check_generated(uint64_t seed, uint32_t width, uint32_t height)
{
    const uint32_t row_bytes = (width + 3) / 4 * 4;
    start_model(seed, 0);
    fill_tbmp_model(&model, (size_t)height * row_bytes);
    check_packed(width, height, &model.instructions);
    assert_no_findings();
    assert_bitmap(&model.bitmap, width, height, row_bytes);
}

static void generated_images_give_the_pixels_that_were_meant(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 60; round++) {
        uint64_t seed = round;
        const uint32_t width = 1 + random_below(&seed, 200);
        check_generated(seed, width, 1 + random_below(&seed, 200));
    }
    /* Some of these batches end inside a row's padding. */
    for (uint64_t seed = 0; seed < 4; seed++)
        check_generated(seed, 1, 3 * BATCH / 4);
    check_generated(1, 13, 20);
    keep_in_corpus("valid/tbmp-generated-small.tbmp", &file);
    check_generated(2, 101, 100);
    keep_in_corpus("valid/tbmp-generated.tbmp", &file);
}

static void stretches_of_one_colour_end_at_any_pixel(void **state)
{
    (void)state;
    struct bytes bitmap = {0};
    for (size_t odd = 0; odd < 40; odd++) {
        put_repeated(&bitmap, (uint8_t)odd, 40);
        bitmap.data[41 * odd] = 255;
    }
    free_bytes(&file);
    file = tbmp_header(40, 40, 40, TBMP_PLAIN);
    put_data(&file, bitmap.data, bitmap.size);
    check(&file);
    assert_bitmap(&bitmap, 40, 40, 40);
    free_bytes(&bitmap);
}

static void the_generator_uses_every_listed_opcode(void **state)
{
    (void)state;
    check_generated(3, 607, 392);
    for (unsigned opcode = 1; opcode < 256; opcode++) {
        assert_int_equal(model.used[0][opcode], set_1_status(opcode) == OPCODE_LISTED);
        assert_int_equal(model.used[1][opcode], set_2_status(opcode) == OPCODE_LISTED);
    }
}

/* The fast loop starts with room for both, and must notice for itself when either runs out. */
static void a_long_stream_may_end_before_its_bitmap_or_after_it(void **state)
{
    (void)state;
    const uint32_t words = 30;
    start_model(1, 0);
    for (size_t i = 0; i < 128; i++)
        put_set_1(&model, words);

    check_packed(2 * words, 256, &model.instructions);
    const size_t last = here() - (1 + 2 * words);
    check_cut(last + 1);
    assert_only_finding(RLG_BITMAP_TRUNCATED, last);

    check_packed(2 * words, 100, &model.instructions);
    assert_finding(RLG_STOP_MISSING, STREAM + 100 * (1 + 2 * words));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_opcode_of_set_1_has_its_outcome),
        TEST(each_opcode_of_set_2_has_its_outcome),
        TEST(a_step_of_0_in_an_operand_is_unused),
        TEST(a_second_byte_may_copy_the_first_of_its_own_instruction),
        TEST(a_copy_may_overlap_what_it_writes),
        TEST(a_copy_may_read_the_padding_of_a_row),
        TEST(a_long_copy_has_every_count_at_every_short_distance),
        TEST(a_copy_reaches_back_to_the_first_byte_and_no_further),
        TEST(a_repeat_needs_its_history_even_if_it_yields_nothing),
        TEST(a_distance_of_0_is_an_error),
        TEST(an_instruction_that_passes_the_end_yields_nothing),
        TEST(an_instruction_still_due_in_a_group_passes_the_end),
        TEST(the_longest_group_may_start_at_any_place_of_a_batch),
        TEST(the_longest_group_stays_inside_the_input_and_the_bitmap),
        TEST(a_cut_is_reported_at_the_instruction_that_is_cut_or_missing),
        TEST(a_full_bitmap_is_followed_by_a_stop_and_at_most_one_zero),
        TEST(generated_images_give_the_pixels_that_were_meant),
        TEST(stretches_of_one_colour_end_at_any_pixel),
        TEST(the_generator_uses_every_listed_opcode),
        TEST(a_long_stream_may_end_before_its_bitmap_or_after_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
