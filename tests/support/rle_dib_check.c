#include "support/rle_dib_check.h"

#include "core/poison.h"

static struct bytes last;

const struct outcome *check_file(struct bytes file)
{
    free_bytes(&last);
    last = file;
    return check(&last);
}

const struct bytes *last_file(void)
{
    return &last;
}

const struct outcome *check_sub(struct sub_image *sub)
{
    return check_file(rle_dib_single(sub_payload(sub)));
}

struct bytes flat_file(uint32_t width, uint32_t height)
{
    return rle_dib_single(sub_flat_payload(width, height, 0));
}

void assert_values(const rlg_finding *finding, uint64_t expected, uint64_t actual)
{
    assert_int_equal(finding->expected, expected);
    assert_int_equal(finding->actual, actual);
}

static bool is_poisoned(const uint8_t *byte)
{
#if GUARD_SIZE > 0
    return __asan_address_is_poisoned(byte);
#else
    (void)byte;
    return false;
#endif
}

static size_t count_guards(const struct guard_watch *watch)
{
    const uint8_t *bytes = watch->memory;
    size_t guards = 0;
    bool before = false;
    for (size_t i = 0; i < watch->size; i++) {
        const bool poisoned = is_poisoned(bytes + i);
        guards += poisoned && !before;
        before = poisoned;
    }
    return guards;
}

static void update_watch(void *user, uint64_t offset, unsigned bit, const char *line)
{
    (void)offset;
    (void)bit;
    (void)line;
    struct guard_watch *watch = user;
    const size_t guards = count_guards(watch);
    if (guards > watch->most)
        watch->most = guards;
}

void watch_guards(struct guard_watch *watch)
{
    if (GUARD_SIZE == 0)
        skip();
    assert_int_equal(rlg_set_trace(test_context(), update_watch, watch), RLG_OK);
}

void assert_guards_seen_and_lifted(const struct guard_watch *watch, size_t guards)
{
    assert_int_equal(watch->most, guards);
    assert_int_equal(count_guards(watch), 0);
}
