#include "support/rle_dib_check.h"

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
