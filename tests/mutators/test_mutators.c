/* The custom mutators keep a file walkable, where blind mutation breaks its frame. */
#include <stdlib.h>
#include <string.h>

#include "generators/sample.h"
#include "mutators/mutate.h"
#include "support/check.h"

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
        struct sample sample = generate_sample((struct recipe){choices, format, flaw, false});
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
            struct sample sample =
                generate_sample((struct recipe){&choices, format, nth_flaw(format, flaw), true});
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mutants_stay_walkable_far_more_often_than_blind_ones),
        cmocka_unit_test(any_input_stays_within_its_buffer),
    };
    afl_mutator = afl_custom_init(NULL, 1);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    afl_custom_deinit(afl_mutator);
    return failures;
}
