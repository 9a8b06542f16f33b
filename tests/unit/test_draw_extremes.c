/* Drawing at the greatest sizes, where twice a length no longer fits into 16 bits. */
#include <stdlib.h>

#include "rleguard/draw.h"
#include "support/microsoft_check.h"

/* The picture has two pixels along the long side, and each must fill its half. */
static void assert_halves(const struct bytes *file, uint32_t width, uint32_t height)
{
    const rlg_image *image;
    size_t needed;
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
    assert_int_equal(rlg_measure_drawing(test_context(), 0, &width, &height, &needed), RLG_OK);
    void *workspace = must_allocate(needed);
    assert_int_equal(rlg_set_workspace(test_context(), workspace, needed), RLG_OK);

    const size_t count = (size_t)width * height;
    uint8_t *pixels = must_allocate(4 * count);
    assert_int_equal(rlg_draw(test_context(), 0, width, height, 0, RLG_RGBA8, pixels, 4 * count, 0),
                     RLG_OK);
    struct bytes expected = {0};
    for (size_t i = 0; i < count; i++)
        put_palette_colour(&expected, i < count / 2 ? 1 : 2);
    assert_memory_equal(pixels, expected.data, expected.size);
    free_bytes(&expected);
    free(pixels);
    free(workspace);
}

static void two_pixels_share_the_longest_side_equally(void **state)
{
    (void)state;
    static const uint32_t lengths[] = {32766, 32768, 32770, 65534};
    for (size_t i = 0; i < sizeof lengths / sizeof lengths[0]; i++) {
        assert_halves(hold(bmp_file((struct dib){.width = 2, .height = 1, .bits = 8},
                                    BYTES(1, 1, 1, 2, END_OF_BITMAP))),
                      lengths[i], 1);
        assert_halves(hold(bmp_file((struct dib){.width = 1, .height = 2, .bits = 8},
                                    BYTES(1, 2, END_OF_LINE, 1, 1, END_OF_BITMAP))),
                      1, lengths[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(two_pixels_share_the_longest_side_equally),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
