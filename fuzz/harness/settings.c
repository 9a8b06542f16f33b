#include "harness/settings.h"

enum {
    FULL_PALETTE_SIZE = 3 * 65536
};

/* The last `size` bytes of a heap block, so that a read past them is seen. */
static const uint8_t *palette_of(size_t size)
{
    static uint8_t *table;
    if (table == NULL) {
        table = fuzz_allocate(FULL_PALETTE_SIZE);
        for (size_t i = 0; i < FULL_PALETTE_SIZE; i++)
            table[i] = (uint8_t)(i * 37 % 251);
    }
    return table + FULL_PALETTE_SIZE - size;
}

static void choose_palette(struct choices *choices, struct settings *settings)
{
    if (!one_in(choices, 2))
        return;
    /* Around the 32 entries of 5-bit images, any size, or all the entries of 8-bit ones. */
    const uint32_t sizes[] = {choose(choices, 100), choose(choices, FULL_PALETTE_SIZE),
                              FULL_PALETTE_SIZE};
    settings->palette_size = sizes[choose(choices, 3)];
    settings->palette = palette_of(settings->palette_size);
}

static void choose_limits(struct choices *choices, uint64_t *option, size_t input_size)
{
    option[RLG_MAX_BYTES] = input_size;
    option[RLG_MAX_PIXELS] = USUAL_PIXELS;
    option[RLG_MAX_SIDE] = USUAL_SIDE;
    option[RLG_MAX_TOTAL_PIXELS] = 2 * USUAL_PIXELS;
    option[RLG_MAX_IMAGES] = USUAL_IMAGES;
    option[RLG_MAX_WORK] = 4 * (uint64_t)input_size + USUAL_WORK;
    option[RLG_MAX_UNCHECKED] = one_in(choices, 16) ? choose(choices, 1024) : UINT64_MAX;
    if (one_in(choices, 256))
        option[RLG_MAX_WORK] = RLG_WORK_BY_SIZE;

    /* The work limit can end a walk anywhere, so it gets more turns than the others. */
    if (one_in(choices, 8))
        option[RLG_MAX_WORK] = choose(choices, (uint32_t)(input_size % (1U << 20)) + 16);
    if (one_in(choices, 8)) {
        const uint32_t limit = RLG_MAX_BYTES + choose(choices, RLG_MAX_WORK);
        option[limit] = choose(choices, 2U << choose(choices, 10));
    }
}

static void choose_policy(struct choices *choices, uint8_t *policy)
{
    if (!one_in(choices, 4))
        return;
    for (int code = 1; code < CODE_COUNT; code++) {
        const rlg_policy wanted = (rlg_policy)choose(choices, RLG_DENY + 1);
        if (wanted != RLG_ALLOW || rlg_describe((rlg_code)code)->severity >= RLG_SEVERITY_WARNING)
            policy[code] = (uint8_t)wanted;
    }
}

struct settings choose_settings(struct choices *choices, size_t input_size, uint64_t formats)
{
    struct settings settings = {.option = {[RLG_FORMATS] = formats}};
    choose_limits(choices, settings.option, input_size);
    settings.option[RLG_STRICT] = one_in(choices, 2);
    settings.option[RLG_ARCHIVES] = !one_in(choices, 8);
    settings.option[RLG_STRAIGHT_ALPHA] = one_in(choices, 8);
    settings.option[RLG_ALL_BITMAPS] = one_in(choices, 2);
    settings.option[RLG_SALVAGE] = one_in(choices, 4);
    settings.option[RLG_TINT_ONLY] = one_in(choices, 4);
    choose_policy(choices, settings.policy);
    choose_palette(choices, &settings);
    settings.option[RLG_VECTOR_CHECKS] = !one_in(choices, 4);
    if (one_in(choices, 256))
        settings.option[RLG_MAX_TOTAL_PIXELS] = RLG_PIXELS_BY_SIZE;
    return settings;
}

struct settings roomy_settings(uint64_t formats)
{
    return (struct settings){.option = {[RLG_FORMATS] = formats,
                                        [RLG_MAX_BYTES] = UINT32_MAX,
                                        [RLG_MAX_PIXELS] = 1 << 20,
                                        [RLG_MAX_SIDE] = UINT32_MAX,
                                        [RLG_MAX_TOTAL_PIXELS] = UINT32_MAX,
                                        [RLG_MAX_IMAGES] = 1 << 20,
                                        [RLG_MAX_WORK] = RLG_WORK_BY_SIZE,
                                        [RLG_MAX_UNCHECKED] = UINT64_MAX}};
}

void apply_settings(rlg_context *context, const struct settings *settings)
{
    for (int option = 1; option <= LAST_OPTION; option++)
        REQUIRE(rlg_set_option(context, (rlg_option)option, settings->option[option]) == RLG_OK);
    /* Most inputs leave the policy alone, and a hundred calls would be much of a run's time. */
    for (int code = 1; code < CODE_COUNT; code++) {
        const rlg_policy policy = (rlg_policy)settings->policy[code];
        if (policy != RLG_BY_SEVERITY)
            REQUIRE(rlg_set_policy(context, (rlg_code)code, policy) == RLG_OK);
    }
    REQUIRE(rlg_set_palette(context, settings->palette, settings->palette_size) == RLG_OK);
}
