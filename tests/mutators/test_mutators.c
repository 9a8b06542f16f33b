/* The custom mutators keep a file walkable, where blind mutation breaks its frame. */
#include <stdlib.h>
#include <string.h>

#include "layout.h"
#include "mohawk/writer.h"
#include "mutators/mutate.h"
#include "sample.h"
#include "support/check.h"
#include "utah/writer.h"

enum {
    FILES = 25,
    MUTANTS = 8,   /* of each file */
    MUTATIONS = 4, /* in a row, as an engine stacks them */
    LARGEST_FILE = 8192,
    CAPACITY = 2 * LARGEST_FILE,
};

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

static uint32_t seed = 1;
static void *afl_mutator;

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity)
{
    return rlg_mutate_blindly(data, size, capacity, &seed);
}

static size_t mutate_as_afl(uint8_t *data, size_t size, size_t capacity)
{
    uint8_t *mutant;
    size = afl_custom_fuzz(afl_mutator, data, size, &mutant, NULL, 0, capacity);
    memcpy(data, mutant, size);
    return size;
}

/* An odd seed takes the half of its mutations that are not blind. */
static size_t mutate_as_libfuzzer(uint8_t *data, size_t size, size_t capacity)
{
    return LLVMFuzzerCustomMutator(data, size, capacity, seed * 2 + 1);
}

/* Whether the finding says that a size, an offset or an index is wrong. */
static bool breaks_frame(const rlg_finding *finding)
{
    static const char *const prefixes[] = {
        "header-",        "bad-magic",     "record-",    "payload-",        "row-index-",
        "file-size-",     "pixel-offset-", "avi-chunk-", "avi-index-",      "resource-",
        "section-",       "archive-",      "table-",     "member-out",      "member-overlap",
        "unknown-opcode", "instruction-",  "row-bytes-", "palette-header-", "buffer-size-"};
    const char *name = rlg_describe(finding->code)->name;
    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++) {
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    /* A field that is too large is wrong whatever the tokens are. */
    return finding->code == RLG_IMAGE_SIZE_MISMATCH && finding->actual > finding->expected;
}

static bool is_walkable(const uint8_t *data, size_t size, rlg_format format)
{
    static uint8_t memory[1 << 20];
    static uint8_t workspace[1 << 16];
    static rlg_context *context;
    if (context == NULL)
        context = rlg_context_init(memory, sizeof memory);
    assert_int_equal(rlg_set_option(context, RLG_FORMATS, RLG_FORMAT_BIT(format)), RLG_OK);
    assert_int_equal(rlg_set_option(context, RLG_ALL_BITMAPS, 1), RLG_OK);
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    bool walkable = rlg_validate(context, data, size) != RLG_UNSUPPORTED;
    for (size_t i = 0; i < rlg_get_report(context)->findings; i++)
        walkable = walkable && !breaks_frame(rlg_get_finding(context, i));
    return walkable && rlg_get_report(context)->images > 0;
}

static struct bytes small_file(struct choices *choices, rlg_format format, rlg_code flaw)
{
    for (;;) {
        struct sample sample =
            generate_sample((struct recipe){.choices = choices, .format = format, .flaw = flaw});
        struct bytes file = {0};
        if (sample.file.size <= LARGEST_FILE)
            put_data(&file, sample.file.data, sample.file.size);
        free_sample(&sample);
        if (file.size > 0)
            return file;
    }
}

struct score {
    size_t broken;
    size_t resized;
    size_t changed;
};

static struct score score(rlg_format format, size_t (*mutate)(uint8_t *, size_t, size_t))
{
    static uint8_t data[CAPACITY];
    struct score score = {0};
    struct choices choices = choices_from_hash(NULL, 0);
    for (size_t i = 0; i < FILES; i++) {
        struct bytes file = small_file(&choices, format, NO_FLAW);
        for (size_t mutant = 0; mutant < MUTANTS; mutant++) {
            size_t size = file.size;
            memcpy(data, file.data, size);
            for (size_t step = 0; step < MUTATIONS; step++)
                size = mutate(data, size, CAPACITY);
            score.broken += !is_walkable(data, size, format);
            score.resized += size != file.size;
            score.changed += size != file.size || memcmp(data, file.data, size) != 0;
        }
        free_bytes(&file);
    }
    return score;
}

static void mutants_stay_walkable_far_more_often_than_blind_ones(void **state)
{
    (void)state;
    for (rlg_format format = 1; rlg_format_name(format) != NULL; format++) {
        const struct score blind = score(format, LLVMFuzzerMutate);
        const struct score ours[] = {score(format, mutate_as_afl),
                                     score(format, mutate_as_libfuzzer)};
        print_message("%s: of %d mutants, %zu blind ones are broken, and %zu and %zu of ours\n",
                      rlg_format_name(format), FILES * MUTANTS, blind.broken, ours[0].broken,
                      ours[1].broken);
        for (size_t i = 0; i < 2; i++) {
            assert_true(5 * ours[i].broken < blind.broken);
            assert_true(ours[i].changed > FILES * MUTANTS * 9 / 10);
            assert_true(ours[i].resized > FILES * MUTANTS / 10);
        }
    }
}

static void any_input_stays_within_its_buffer(void **state)
{
    (void)state;
    struct choices choices = choices_from_hash(NULL, 0);
    for (rlg_format format = 1; rlg_format_name(format) != NULL; format++) {
        for (size_t flaw = 0; flaw <= count_flaws(format); flaw++) {
            struct sample sample = generate_sample((struct recipe){.choices = &choices,
                                                                   .format = format,
                                                                   .flaw = nth_flaw(format, flaw),
                                                                   .is_tiny = true,
                                                                   .may_be_unsorted = true});
            size_t size = sample.file.size < LARGEST_FILE ? sample.file.size : LARGEST_FILE;
            const size_t capacity = size + choose(&choices, 4);
            uint8_t *data = memcpy(must_allocate(capacity), sample.file.data, size);
            for (size_t step = 0; step < 100; step++) {
                size = LLVMFuzzerCustomMutator(data, size, capacity, choose(&choices, 1 << 24));
                assert_in_range(size, 1, capacity);
            }
            free(data);
            free_sample(&sample);
        }
    }
}

/* Mutates copies of the file, and counts those whose first change is at `offset` or later. */
static size_t count_late_changes(struct bytes file, size_t offset)
{
    uint8_t *data = must_allocate(file.size);
    size_t count = 0;
    for (size_t i = 0; i < 200; i++) {
        memcpy(data, file.data, file.size);
        rlg_mutate_file(data, file.size, file.size, &seed, rlg_mutate_blindly);
        count += memcmp(data, file.data, offset) == 0 && memcmp(data, file.data, file.size) != 0;
    }
    free(data);
    return count;
}

static struct bytes utah_of_runs(uint32_t count)
{
    struct bytes file = {0};
    put_utah_header(&file, (struct utah_spec){.width = count, .height = 1, .colours = 1});
    for (uint32_t i = 0; i < count; i++)
        put_utah_run(&file, (uint8_t)i, 1);
    put_utah_op(&file, OP_EOF, 0);
    return file;
}

static void late_regions_are_mutated_as_often_as_early_ones(void **state)
{
    (void)state;
    struct bytes file = utah_of_runs(4000);
    assert_in_range(count_late_changes(file, file.size / 2), 60, 120);
    free_bytes(&file);
}

static void members_after_the_last_link_that_is_kept_are_mutated(void **state)
{
    (void)state;
    struct bytes files[] = {utah_of_runs(0), utah_of_runs(9000)};
    files[0].size -= 2;
    for (size_t i = 0; i < 9000; i++)
        PUT_UTAH_VALUES(&files[0], 1, 2);
    struct mohawk_archive archive = make_mohawk((struct mohawk_spec){files, 2, NULL, 0, false});
    /* No size may change in such a file, so most mutations leave it as it is. */
    assert_in_range(count_late_changes(archive.bytes, archive.data + files[0].size), 10, 120);
    free_bytes(&archive.bytes);
    free_bytes(&files[0]);
    free_bytes(&files[1]);
}

/* Read in the later layout, the first of its two records ends with the file. */
static void a_file_of_2007_is_not_taken_for_the_later_layout(void **state)
{
    (void)state;
    struct bytes file = {0};
    put_text(&file, "RLE\2");
    put_le(&file, 1, 0);
    for (size_t record = 0; record < 2; record++) {
        put_le(&file, 1, 8);
        put_le(&file, 4, 1 << 16 | 16); /* It has one row of 16 pixels. */
        put_le(&file, 4, 0xFE010101);
    }
    assert_in_range(count_late_changes(file, 5 + 9), 50, 120);
    for (size_t i = 0; i < 100; i++) {
        uint8_t data[64];
        memcpy(data, file.data, file.size);
        const size_t size = rlg_mutate_file(data, file.size, 64, &seed, rlg_mutate_blindly);
        assert_int_equal(5 + 1 + data[5] + 1 + data[6 + data[5]], size);
    }
    free_bytes(&file);
}

static void members_that_share_their_bytes_are_read_only_a_few_times(void **state)
{
    (void)state;
    const size_t members = 4000;
    const uint32_t runs = 65000;
    struct bytes member = utah_of_runs(runs);
    struct bytes file = {0};
    put_mohawk_header(&file, 28 + member.size, 28 + member.size, members);
    put_data(&file, member.data, member.size);
    put_be(&file, 4, members);
    for (size_t i = 0; i < members; i++)
        put_mohawk_file(&file, 28, member.size);
    set_mohawk_sizes(&file);
    static struct layout layout;
    rlg_find_layout(&layout, file.data, file.size, &seed);
    /* Each reading of the member finds two regions in each run. */
    assert_in_range(layout.region_count, 2 * runs, MOST_READINGS * 2 * runs);
    assert_true(layout.has_more_links);
    free_bytes(&file);
    free_bytes(&member);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mutants_stay_walkable_far_more_often_than_blind_ones),
        cmocka_unit_test(any_input_stays_within_its_buffer),
        cmocka_unit_test(late_regions_are_mutated_as_often_as_early_ones),
        cmocka_unit_test(members_after_the_last_link_that_is_kept_are_mutated),
        cmocka_unit_test(a_file_of_2007_is_not_taken_for_the_later_layout),
        cmocka_unit_test(members_that_share_their_bytes_are_read_only_a_few_times),
    };
    afl_mutator = afl_custom_init(NULL, 1);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    afl_custom_deinit(afl_mutator);
    return failures;
}
