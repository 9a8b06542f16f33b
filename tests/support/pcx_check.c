#include "support/pcx_check.h"

struct bytes *begin_pcx(uint32_t width, uint32_t height, uint32_t planes, uint32_t bits,
                        uint32_t step)
{
    static struct bytes file;
    free_bytes(&file);
    file = pcx_header((struct pcx_form){width, height, planes, bits, step});
    return &file;
}

struct bytes *begin_pcx_of_256_colours(void)
{
    struct bytes *file = begin_pcx(2, 2, 1, 8, 2);
    PUT(file, 1, 2, 0xC2, 200);
    return file;
}

void assert_reds(const struct outcome *outcome, const uint8_t *reds, size_t count)
{
    assert_int_equal(outcome->rgba.size, 4 * count);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(outcome->rgba.data[4 * i], reds[i]);
}
