/* The core's small parts on their own, at bounds that no file of one format reaches. */
#include <stdlib.h>
#include <string.h>

#include "api/context.h"
#include "containers/spans.h"
#include "core/bit_cursor.h"
#include "core/checked.h"
#include "core/cpu.h"
#include "core/sink.h"
#include "core/text.h"
#include "microsoft/writer.h"
#include "support/check.h"

#undef skip /* cmocka's, which hides the reader's */

static const uint8_t digits[] = "0123456789";

/* A reader of the bytes from `start` up to `end`. */
static struct reader part_of(const uint8_t *bytes, size_t start, size_t end)
{
    struct reader whole = reader_of(bytes, end);
    assert_true(skip(&whole, start));
    return read_rest(&whole);
}

/* Sees "234567". */
static struct reader middle(void)
{
    return part_of(digits, 2, 8);
}

static void sums_and_products_saturate(void **state)
{
    (void)state;
    assert_int_equal(saturating_add(UINT64_MAX - 3, 2), UINT64_MAX - 1);
    assert_int_equal(saturating_add(UINT64_MAX - 3, 3), UINT64_MAX);
    assert_int_equal(saturating_add(UINT64_MAX - 3, 4), UINT64_MAX);
    assert_int_equal(saturating_multiply(0, UINT64_MAX), 0);
    assert_int_equal(saturating_multiply(2, UINT64_MAX / 2), UINT64_MAX - 1);
    assert_int_equal(saturating_multiply(2, UINT64_MAX / 2 + 1), UINT64_MAX);
    assert_int_equal(saturating_size(UINT64_MAX), SIZE_MAX);
    assert_int_equal(saturating_size(SIZE_MAX - 1), SIZE_MAX - 1);
}

static void least_and_greatest_tell_neighbours_apart(void **state)
{
    (void)state;
    for (size_t a = 0; a < 2; a++) {
        assert_int_equal(min_u64(a, 1 - a), 0);
        assert_int_equal(min_size(a, 1 - a), 0);
        assert_int_equal(max_size(a, 1 - a), 1);
    }
}

static void read_that_does_not_fit_leaves_the_reader_alone(void **state)
{
    (void)state;
    struct reader reader = middle();
    struct reader child;
    uint32_t value = 0;
    assert_false(skip(&reader, 7));
    assert_false(skip(&reader, UINT64_MAX));
    assert_false(read_child(&reader, 7, &child));
    assert_true(skip(&reader, 3));
    assert_false(read_le(&reader, 4, &value));
    assert_true(read_le(&reader, 3, &value));
    assert_int_equal(value, 0x373635);
    assert_int_equal(remaining(&reader), 0);
}

static void child_sees_only_its_own_bytes(void **state)
{
    (void)state;
    struct reader reader = middle();
    struct reader child = {0};
    assert_true(read_child(&reader, 2, &child));
    assert_true(next_is(&child, "23", 2));
    assert_false(next_is(&child, "24", 2));
    assert_false(next_is(&child, "234", 3));
    assert_true(read_child(&reader, 4, &child));
    assert_int_equal(offset_of(&child), 4);
}

static void seek_reaches_the_end_and_no_further(void **state)
{
    (void)state;
    struct reader reader = middle();
    assert_true(seek(&reader, 6));
    assert_false(seek(&reader, 7));
    assert_int_equal(offset_of(&reader), 8);
}

static void numbers_are_read_in_either_byte_order(void **state)
{
    (void)state;
    assert_int_equal(le64(digits), UINT64_C(0x3736353433323130));

    struct reader reader = middle();
    uint32_t value = 0;
    assert_true(read_be(&reader, 4, &value));
    assert_false(read_be(&reader, 3, &value));
    assert_int_equal(value, 0x32333435);
    assert_int_equal(remaining(&reader), 2);
}

static void rest_is_zero_looks_at_each_byte_left_and_no_other(void **state)
{
    (void)state;
    static const uint8_t bytes[] = {1, 0, 0, 1};
    const struct reader zeros = part_of(bytes, 1, 3);
    const struct reader one_first = part_of(bytes, 0, 3);
    struct reader one_last = part_of(bytes, 1, 4);
    assert_true(rest_is_zero(&zeros));
    assert_false(rest_is_zero(&one_first));
    assert_false(rest_is_zero(&one_last));
    assert_true(skip(&one_last, 3));
    assert_true(rest_is_zero(&one_last));
}

static void rest_starts_where_its_parent_was_and_leaves_it_empty(void **state)
{
    (void)state;
    struct reader reader = middle();
    assert_true(skip(&reader, 2));
    struct reader rest = read_rest(&reader);
    assert_int_equal(start_of(&reader), 2);
    assert_int_equal(remaining(&reader), 0);
    assert_false(ends_with(&reader, '7'));
    assert_int_equal(start_of(&rest), 4);
    assert_int_equal(size_of(&rest), 4);
    assert_true(ends_with(&rest, '7'));
    assert_false(ends_with(&rest, '8'));
    assert_true(seek(&rest, 0));
    assert_true(next_is(&rest, "4567", 4));
}

static void struct_is_read_whole_or_not_at_all(void **state)
{
    (void)state;
    struct reader reader = middle();
    struct {
        uint8_t first[1];
        uint8_t second[3];
    } fields = {{0}, {0}};
    assert_true(READ_STRUCT(&reader, &fields));
    assert_false(READ_STRUCT(&reader, &fields));
    assert_int_equal(offset_of(&reader), 6);
    assert_int_equal(LE(fields.first), '2');
    assert_int_equal(BE(fields.first), '2');
    assert_int_equal(LE(fields.second), 0x353433);
    assert_int_equal(BE(fields.second), 0x333435);
}

static void raw_access_starts_at_the_next_byte(void **state)
{
    (void)state;
    struct reader reader = middle();
    assert_ptr_equal(raw_bytes(&reader), digits + 2);
    raw_skip(&reader, 5);
    assert_ptr_equal(raw_bytes(&reader), digits + 7);
    assert_int_equal(remaining(&reader), 1);
}

static void bits_past_the_end_are_zeros_and_cannot_be_taken(void **state)
{
    (void)state;
    uint8_t ones[16];
    memset(ones, 255, sizeof ones);
    for (uint32_t size = 0; size <= 10; size++) {
        const struct reader reader = reader_of(ones, size);
        struct bit_cursor cursor = bits_of(&reader);
        const uint64_t expected = size < 8 ? (UINT64_C(1) << (8 * size)) - 1 : UINT64_MAX;
        assert_int_equal(peek_bits(&cursor, 0), expected);
        assert_false(take_bits(&cursor, 8 * size + 1));
        assert_true(take_bits(&cursor, 8 * size));
        assert_int_equal(position_of(&cursor), 8 * size);
        assert_int_equal(peek_bits(&cursor, position_of(&cursor)), 0);
    }
}

/* Writes 0x1D, 0x02, "ab" and 0xFF, by appending, moving and patching. */
static void write_five_bytes(struct sink *sink)
{
    write_byte(sink, 0xFF);
    write_zeros(sink, 1);
    sink_reserve(sink, 3);
    sink_move(sink, 4, 0, 1);
    sink_patch_le(sink, 2, 2, 'a' | 'b' << 8);
    sink_patch_le(sink, 0, 2, 0x021D);
}

static void sink_ignores_a_change_past_its_length(void **state)
{
    (void)state;
    uint8_t bytes[4] = {0};
    struct sink sink = sink_of(bytes, sizeof bytes);
    write_text(&sink, "ab", 2);
    sink_patch_le(&sink, 1, 2, 0xFFFF);
    sink_patch_le(&sink, UINT64_MAX, 2, 0xFFFF);
    sink_move(&sink, 2, 0, 1);
    sink_move(&sink, 0, 2, 1);
    assert_memory_equal(bytes, "ab\0", sizeof bytes);
}

static void picture_has_no_rows_in_scratch_memory_that_is_too_small(void **state)
{
    (void)state;
    const struct cleaning cleaning = {.scratch_size = 11};
    assert_int_equal(scratch_rows(&cleaning, 1, 11), 11);
    assert_int_equal(scratch_rows(&cleaning, 4, 3), 0);
    assert_int_equal(scratch_rows(&cleaning, 0, 3), 0);
}

static void sink_counts_every_byte_and_stores_none_past_its_capacity(void **state)
{
    (void)state;
    for (size_t capacity = 0; capacity <= 6; capacity++) {
        uint8_t bytes[8];
        memset(bytes, 0xA5, sizeof bytes);
        struct sink sink = sink_of(capacity > 0 ? bytes : NULL, capacity);
        write_five_bytes(&sink);
        assert_int_equal(sink_length(&sink), 5);
        assert_int_equal(sink_holds_all(&sink), capacity >= 5);
        if (capacity >= 5)
            assert_memory_equal(bytes, ((const uint8_t[]){0x1D, 0x02, 'a', 'b', 0xFF}), 5);
        for (size_t i = min_size(capacity, 5); i < sizeof bytes; i++)
            assert_int_equal(bytes[i], 0xA5);
    }
}

static struct walk *new_walk(void)
{
    rlg_context *context = test_context();
    rlg_walk_start(&context->walk, &context->options, 0);
    return &context->walk;
}

static void count_line(void *user, uint64_t offset, unsigned bit, const char *line)
{
    (void)offset;
    (void)bit;
    (void)line;
    ++*(unsigned *)user;
}

static void muted_walk_reports_traces_and_counts_nothing_until_every_mute_is_undone(void **state)
{
    (void)state;
    unsigned lines = 0;
    assert_int_equal(rlg_set_trace(test_context(), count_line, &lines), RLG_OK);
    struct walk *walk = new_walk();
    const bool outer = mute(walk);
    const bool inner = mute(walk);
    for (unsigned depth = 2; depth > 0; depth--) {
        report_trailing(walk, middle());
        count_unchecked(walk, UNCHECKED_COMMENTS, 0, 3);
        note_loss(walk, RLG_LOSS_COMMENTS);
        trace(walk, 0, STRING("line"), 0, 0, 0);
        unmute(walk, depth == 2 ? inner : outer);
    }
    assert_int_equal(walk->report.findings + walk->report.unchecked_bytes + lines, 0);
    assert_int_equal(walk->tally.losses, 0);

    report_trailing(walk, middle());
    count_unchecked(walk, UNCHECKED_COMMENTS, 0, 3);
    trace(walk, 0, STRING("line"), 0, 0, 0);
    assert_int_equal(assert_only_finding(RLG_TRAILING_DATA, 2)->length, 6);
    assert_int_equal(walk->report.unchecked_bytes, 3);
    assert_int_equal(lines, 1);
}

static void only_the_limit_on_total_pixels_halts_the_walk(void **state)
{
    (void)state;
    set_option(RLG_MAX_PIXELS, 6);
    set_option(RLG_MAX_SIDE, 3);
    set_option(RLG_MAX_TOTAL_PIXELS, 10);
    struct walk *walk = new_walk();
    rlg_charge_pixels(walk, 4);
    assert_true(rlg_within_limits(walk, 1, 3, 2, 6));
    assert_false(rlg_within_limits(walk, 2, 3, 2, 7));
    assert_false(rlg_within_limits(walk, 3, 1, 4, 4));
    assert_false(walk->halted);
    rlg_charge_pixels(walk, 1);
    assert_false(rlg_within_limits(walk, 4, 3, 2, 6));
    assert_true(walk->halted);
    assert_int_equal(assert_finding(RLG_LIMIT_PIXELS, 2)->actual, 7);
    assert_int_equal(assert_finding(RLG_LIMIT_SIDE, 3)->actual, 4);
    assert_int_equal(assert_finding(RLG_LIMIT_TOTAL_PIXELS, 4)->actual, 11);
}

static void unchecked_bytes_meet_their_limit_only_in_a_walk_without_errors(void **state)
{
    (void)state;
    set_option(RLG_MAX_UNCHECKED, 5);
    struct walk *walk = new_walk();
    count_unchecked(walk, UNCHECKED_COMMENTS, 0, 5);
    rlg_check_unchecked(walk);
    assert_int_equal(walk->report.findings, 0);
    count_unchecked(walk, UNCHECKED_COMMENTS, 0, 1);
    rlg_check_unchecked(walk);
    assert_int_equal(assert_only_finding(RLG_LIMIT_UNCHECKED, 0)->actual, 6);

    walk = new_walk();
    count_unchecked(walk, UNCHECKED_COMMENTS, 0, 6);
    report(walk, RLG_HEADER_TRUNCATED, 0);
    rlg_check_unchecked(walk);
    assert_only_finding(RLG_HEADER_TRUNCATED, 0);
}

static void text_drops_what_does_not_fit(void **state)
{
    (void)state;
    static const char whole[] = "0 9 10 18446744073709551615";
    for (size_t size = 1; size <= sizeof whole; size++) {
        char *buffer = must_allocate(size);
        struct text text = {0};
        rlg_text_number(&text, 0);
        rlg_text_string(&text, STRING(" 9 "));
        rlg_text_number(&text, 10);
        rlg_text_char(&text, ' ');
        rlg_text_number(&text, UINT64_MAX);
        rlg_text_copy(&text, buffer, size);
        assert_int_equal(strlen(buffer), size - 1);
        assert_int_equal(strncmp(buffer, whole, size - 1), 0);
        free(buffer);
    }

    struct text text = {0};
    for (size_t i = 0; i <= TEXT_SIZE; i++)
        rlg_text_char(&text, 'a');
    assert_int_equal(text.length, TEXT_SIZE);

    char copy[TEXT_SIZE + 2];
    memset(&text, 'a', sizeof text); /* its length too, which is then far too large */
    rlg_text_copy(&text, copy, sizeof copy);
    assert_int_equal(strlen(copy), TEXT_SIZE);
}

/* Every code nine times over, with the longest numbers and the longest name of a member. */
static void first_finding_of_each_code_is_kept_however_many_came_before(void **state)
{
    (void)state;
    struct walk *walk = &test_context()->walk;
    memset(walk->member, 'm', sizeof walk->member - 1);
    walk->member[sizeof walk->member - 1] = '\0';
    for (rlg_code code = 1; code < (rlg_code)CODE_SLOTS; code++) {
        for (size_t i = 0; i <= RLG_MAX_REPEATS; i++)
            rlg_add_finding(walk, code, i, RLG_NONE, UINT64_MAX, UINT64_MAX, UINT64_MAX);
    }
    assert_int_equal(walk->report.findings, CODE_SLOTS - 1 + REPEAT_SLOTS);

    uint64_t counted[CODE_SLOTS] = {0};
    for (size_t i = 0; i < walk->report.findings; i++) {
        const rlg_finding *finding = rlg_get_finding(test_context(), i);
        counted[finding->code] += 1 + finding->omitted;
        assert_string_equal(finding->member, walk->member);
        assert_true(strlen(finding->message) < MESSAGE_SIZE - 1); /* so it was not cut */
    }
    for (size_t code = 1; code < CODE_SLOTS; code++)
        assert_int_equal(counted[code], RLG_MAX_REPEATS + 1);
}

static void gravest_verdict_wins_in_either_order(void **state)
{
    (void)state;
    static const rlg_code codes[] = {RLG_TRAILING_DATA, RLG_UNSUPPORTED_VARIANT, RLG_LIMIT_SIDE,
                                     RLG_HEADER_TRUNCATED};
    static const rlg_verdict verdicts[] = {RLG_VALID, RLG_UNSUPPORTED, RLG_OVER_LIMIT, RLG_INVALID};
    rlg_context *context = test_context();
    for (size_t first = 0; first < 4; first++) {
        for (size_t second = 0; second < 4; second++) {
            rlg_walk_start(&context->walk, &context->options, 0);
            report(&context->walk, codes[first], 0);
            report(&context->walk, codes[second], 0);
            assert_int_equal(context->walk.verdict, verdicts[first > second ? first : second]);
        }
    }
}

static void first_of_two_equally_grave_findings_is_the_reason(void **state)
{
    (void)state;
    struct walk *walk = new_walk();
    report(walk, RLG_LIMIT_SIDE, 0);
    report(walk, RLG_LIMIT_PIXELS, 0);
    assert_int_equal(walk->reason, RLG_LIMIT_SIDE);
}

static void workspace_one_byte_short_halts_the_walk(void **state)
{
    (void)state;
    struct walk *walk = &test_context()->walk;
    walk->workspace = (struct workspace){.size = 5, .needed = 5};
    assert_true(have_workspace(walk, 7));
    walk->workspace.needed++;
    assert_false(have_workspace(walk, 7));
    assert_true(walk->halted);
    assert_int_equal(assert_only_finding(RLG_BUFFER_TOO_SMALL, 7)->expected, 6);
}

static void cpu_without_avx_or_its_saved_state_runs_no_vector_code(void **state)
{
    (void)state;
#if HAVE_AVX2
    assert_false(rlg_cpu_runs_avx2(1U << 27));
    assert_false(rlg_cpu_runs_avx2(1U << 28));
    assert_int_equal(rlg_cpu_has_avx2(),
                     __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"));
#else
    assert_false(rlg_cpu_has_avx2());
#endif
}

static void vector_checks_need_the_cpu_and_both_options(void **state)
{
    (void)state;
    rlg_context *context = test_context();
    context->has_asked_cpu = true;
    for (unsigned i = 0; i < 8; i++) {
        context->cpu_has_avx2 = i % 2;
        set_option(RLG_VECTOR_CHECKS, i / 2 % 2);
        set_option(RLG_PLAIN_CODE, i / 4);
        assert_int_equal(rlg_open(context, NULL, 0), RLG_FAILED);
        assert_int_equal(context->walk.avx2, i == 3);
    }
}

static void the_cpu_is_asked_only_when_vector_code_is_wanted(void **state)
{
    struct bytes file =
        bmp_file((struct dib){.width = 1, .height = 1, .bits = 8}, BYTES(1, 0, END_OF_BITMAP));
    for (unsigned i = 0; i < 4; i++) {
        const bool checks = i % 2;
        const bool plain = i / 2;
        reset_context(state);
        rlg_context *context = test_context();
        set_option(RLG_VECTOR_CHECKS, checks);
        set_option(RLG_PLAIN_CODE, plain);
        assert_int_equal(rlg_validate(context, file.data, file.size), RLG_VALID);
        assert_int_equal(context->has_asked_cpu, checks);

        const rlg_image *image;
        uint8_t pixel[4];
        assert_int_equal(rlg_open(context, file.data, file.size), RLG_OK);
        assert_int_equal(rlg_next_image(context, &image), RLG_OK);
        assert_int_equal(rlg_decode(context, RLG_RGBA8, pixel, sizeof pixel, 0), RLG_OK);
        assert_int_equal(context->has_asked_cpu, checks || !plain);
        assert_int_equal(context->cpu_has_avx2, context->has_asked_cpu && rlg_cpu_has_avx2());
    }
    free_bytes(&file);
}

static void narrowing_keeps_only_the_bytes_of_its_width(void **state)
{
    (void)state;
    for (size_t width = 1; width <= 3; width++)
        assert_int_equal(narrowed(UINT64_MAX, width), (UINT64_C(1) << 8 * width) - 1);
}

static void differences_stop_at_0(void **state)
{
    (void)state;
    assert_int_equal(span_length((struct span){.start = 5, .end = 4}), 0);
    struct walk *walk = new_walk();
    walk->report.work = walk->work_limit + 1;
    assert_int_equal(work_left(walk), 0);
}

static void keep_line(void *user, uint64_t offset, unsigned bit, const char *line)
{
    (void)offset;
    (void)bit;
    put_text(user, line);
}

static void string_ends_at_its_size_without_a_nul(void **state)
{
    (void)state;
    const struct string first = {"ab", 1};
    struct bytes line = {0};
    assert_int_equal(rlg_set_trace(test_context(), keep_line, &line), RLG_OK);
    struct walk *walk = new_walk();
    trace(walk, 0, first, 0, 0, 0);
    assert_int_equal(line.size, 1);
    free_bytes(&line);

    struct text name = {0};
    rlg_text_string(&name, first);
    rlg_name_member(walk, &name);
    report_variant(walk, 3, first);
    const rlg_finding *finding = assert_only_finding(RLG_UNSUPPORTED_VARIANT, 3);
    assert_string_equal(finding->member, "a");
    assert_non_null(strstr(finding->message, " (a)"));
}

static void muted_walk_still_reports_a_limit(void **state)
{
    (void)state;
    struct walk *walk = new_walk();
    assert_false(mute(walk));
    assert_false(charge_work(walk, 7, UINT64_MAX));
    assert_only_finding(RLG_LIMIT_WORK, 7);
}

static void finding_takes_the_last_slot_if_none_is_free(void **state)
{
    (void)state;
    struct walk *walk = new_walk();
    walk->report.findings = FINDING_SLOTS;
    report(walk, RLG_TRAILING_DATA, 7);
    assert_int_equal(walk->report.findings, FINDING_SLOTS);
    assert_int_equal(walk->findings[FINDING_SLOTS - 1].finding.offset, 7);
}

static void limit_unchecked_names_the_largest_kind_at_its_first_bytes(void **state)
{
    (void)state;
    static const char *const endings[UNCHECKED_KINDS] = {
        [UNCHECKED_COMMENTS] = "is comments)",
        [UNCHECKED_PROFILE] = "is a colour profile)",
        [UNCHECKED_COLOURS] = "is colours that no pixel uses)",
        [UNCHECKED_EMPTY_IMAGE] = "is images without channels)",
        [UNCHECKED_METADATA] = "is metadata)",
        [UNCHECKED_STREAM] = "is sound or another stream)",
        [UNCHECKED_INDEX] = "is index entries)",
        [UNCHECKED_CHUNK_HEADERS] = "is headers of lists and padding)",
        [UNCHECKED_PNG] = "is PNG pictures)",
        [UNCHECKED_ARCHIVE] = "is the archive's other contents)",
    };
    set_option(RLG_MAX_UNCHECKED, 5);
    for (enum part kind = 0; kind < UNCHECKED_KINDS; kind++) {
        struct walk *walk = new_walk();
        count_unchecked(walk, (kind + 1) % UNCHECKED_KINDS, 10, 3);
        count_unchecked(walk, kind, 20, 0);
        count_unchecked(walk, kind, 30, 2);
        count_unchecked(walk, kind, 40, 2);
        rlg_check_unchecked(walk);
        const rlg_finding *finding = assert_only_finding(RLG_LIMIT_UNCHECKED, 30);
        assert_non_null(strstr(finding->message, "(7, limit 5; "));
        assert_non_null(strstr(finding->message, endings[kind]));
    }
}

static void a_byte_anywhere_in_a_long_rest_is_found(void **state)
{
    (void)state;
    uint8_t bytes[600] = {0};
    struct reader rest = reader_of(bytes, sizeof bytes - 1);
    assert_true(skip(&rest, 1));
    for (size_t at = 0; at < sizeof bytes; at++) {
        bytes[at] = 0x80;
        assert_int_equal(rest_is_zero(&rest), at == 0 || at == sizeof bytes - 1);
        bytes[at] = 0;
    }
}

static void sink_without_a_buffer_takes_no_zeros(void **state)
{
    (void)state;
    struct sink sink = sink_of(NULL, 0);
    write_zeros(&sink, 0); /* UBSan sees it if memset is given the null pointer */
    assert_true(sink_holds_all(&sink));
}

static void sink_moves_no_byte_just_past_its_length(void **state)
{
    (void)state;
    uint8_t bytes[4] = {0};
    struct sink sink = sink_of(bytes, sizeof bytes);
    write_text(&sink, "ab", 2);
    sink_move(&sink, 2, 1, 1);
    assert_memory_equal(bytes, "ab\0", sizeof bytes);
}

static void detail_that_lacks_a_number_leaves_nothing_in_the_message(void **state)
{
    (void)state;
    rlg_report_with_detail(new_walk(), RLG_BAD_MAGIC, 0, RLG_NONE, RLG_NONE, STRING("of %a"));
    assert_string_equal(find_finding(RLG_BAD_MAGIC)->message, rlg_code_row(RLG_BAD_MAGIC)->summary);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(sums_and_products_saturate),
        TEST(least_and_greatest_tell_neighbours_apart),
        TEST(read_that_does_not_fit_leaves_the_reader_alone),
        TEST(child_sees_only_its_own_bytes),
        TEST(seek_reaches_the_end_and_no_further),
        TEST(numbers_are_read_in_either_byte_order),
        TEST(rest_is_zero_looks_at_each_byte_left_and_no_other),
        TEST(bits_past_the_end_are_zeros_and_cannot_be_taken),
        TEST(rest_starts_where_its_parent_was_and_leaves_it_empty),
        TEST(struct_is_read_whole_or_not_at_all),
        TEST(raw_access_starts_at_the_next_byte),
        TEST(sink_counts_every_byte_and_stores_none_past_its_capacity),
        TEST(sink_ignores_a_change_past_its_length),
        TEST(picture_has_no_rows_in_scratch_memory_that_is_too_small),
        TEST(muted_walk_reports_traces_and_counts_nothing_until_every_mute_is_undone),
        TEST(only_the_limit_on_total_pixels_halts_the_walk),
        TEST(unchecked_bytes_meet_their_limit_only_in_a_walk_without_errors),
        TEST(text_drops_what_does_not_fit),
        TEST(first_finding_of_each_code_is_kept_however_many_came_before),
        TEST(gravest_verdict_wins_in_either_order),
        TEST(first_of_two_equally_grave_findings_is_the_reason),
        TEST(workspace_one_byte_short_halts_the_walk),
        TEST(cpu_without_avx_or_its_saved_state_runs_no_vector_code),
        TEST(vector_checks_need_the_cpu_and_both_options),
        TEST(the_cpu_is_asked_only_when_vector_code_is_wanted),
        TEST(narrowing_keeps_only_the_bytes_of_its_width),
        TEST(differences_stop_at_0),
        TEST(string_ends_at_its_size_without_a_nul),
        TEST(muted_walk_still_reports_a_limit),
        TEST(finding_takes_the_last_slot_if_none_is_free),
        TEST(limit_unchecked_names_the_largest_kind_at_its_first_bytes),
        TEST(a_byte_anywhere_in_a_long_rest_is_found),
        TEST(sink_without_a_buffer_takes_no_zeros),
        TEST(sink_moves_no_byte_just_past_its_length),
        TEST(detail_that_lacks_a_number_leaves_nothing_in_the_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
