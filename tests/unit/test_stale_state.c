/* What an earlier file or frame leaves in the context or the workspace must not show. */
#include <stdlib.h>
#include <string.h>

#include "support/microsoft_check.h"
#include "utah/writer.h"

enum {
    STALE = 0xEE
};

/* One pixel, which no instruction paints. */
static struct bytes unpainted_utah(struct utah_spec spec)
{
    struct bytes file = {0};
    spec.width = spec.height = 1;
    put_utah_header(&file, spec);
    put_utah_op(&file, OP_EOF, 0);
    return file;
}

static void a_utah_channel_that_a_file_lacks_keeps_no_earlier_background(void **state)
{
    (void)state;
    for (uint8_t colours = 0; colours < 3; colours++) {
        check_held(unpainted_utah((struct utah_spec){
            .flags = H_CLEARFIRST, .colours = 3, .background = {STALE, STALE, STALE}}));
        assert_pixels((const uint8_t[]){STALE, STALE, STALE, 255}, 4);
        check_held(unpainted_utah(
            (struct utah_spec){.flags = H_CLEARFIRST | H_ALPHA, .colours = colours}));
        assert_pixels((const uint8_t[4]){0}, 4);
    }
}

static void a_canvas_of_any_size_starts_clear_in_a_used_workspace(void **state)
{
    (void)state;
    for (uint32_t width = 255; width <= 257; width++) {
        const struct dib dib = {.width = width, .height = 256, .bits = 8};
        struct avi_writer avi = begin_avi(dib, 1);
        put_indexed_chunk(&avi, "00dc", BYTES(1, 0, END_OF_BITMAP));
        const struct bytes *file = hold(end_avi(&avi));
        const rlg_image *image;
        assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
        assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);

        const size_t needed = rlg_workspace_size(test_context());
        void *workspace = memset(must_allocate(needed), STALE, needed);
        const size_t size = (size_t)dib.width * dib.height;
        uint8_t *indices = must_allocate(size);
        assert_int_equal(rlg_set_workspace(test_context(), workspace, needed), RLG_OK);
        assert_int_equal(rlg_decode(test_context(), RLG_INDEX8, indices, size, 0), RLG_OK);
        for (size_t i = 0; i < size; i++)
            assert_int_equal(indices[i], 0);
        free(indices);
        free(workspace);
    }
}

/* The row buffer follows the canvas's last pixel. The widths give it every alignment. */
static void painting_one_row_of_a_frame_leaves_the_others_alone(void **state)
{
    (void)state;
    for (uint8_t width = 2; width < 10; width++) {
        struct avi_writer avi = begin_avi((struct dib){.width = width, .height = 3, .bits = 8}, 1);
        put_indexed_chunk(
            &avi, "00dc",
            BYTES(width, 1, END_OF_LINE, width, 2, END_OF_LINE, width, 3, END_OF_BITMAP));
        check_held(end_avi(&avi));
        uint8_t indices[3 * 10];
        for (size_t y = 0; y < 3; y++)
            memset(indices + y * width, (int)(3 - y), width);
        assert_indices(indices, (size_t)3 * width);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_utah_channel_that_a_file_lacks_keeps_no_earlier_background),
        TEST(a_canvas_of_any_size_starts_clear_in_a_used_workspace),
        TEST(painting_one_row_of_a_frame_leaves_the_others_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
