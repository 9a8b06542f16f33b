#include "support/drawing.h"

#include <stdlib.h>

#include "rle_dib/writer.h"

size_t put_labelled_tile(struct bytes *file, uint8_t label, struct size size)
{
    uint8_t columns[256];
    for (size_t x = 0; x < sizeof columns; x++)
        columns[x] = (uint8_t)x;
    struct sub_image sub = {.width = size.width, .height = size.height, .flags = SUB_8_BIT};
    for (uint32_t y = 0; size.width > 0 && y < size.height; y++) {
        sub_row(&sub);
        sub_fill(&sub, size.width, label);
        sub_literal(&sub, size.width, columns);
        sub_fill(&sub, size.width, y);
    }
    return rle_dib_record(file, sub_payload(&sub));
}

struct bytes labelled_picture(uint32_t tile_type, uint32_t dpi_code, const struct size *tiles)
{
    struct bytes file = rle_dib_header(1, 3, tile_type, dpi_code);
    for (uint32_t tile = 0; tile < rle_dib_columns(tile_type) * rle_dib_rows(tile_type); tile++)
        put_labelled_tile(&file, (uint8_t)tile, tiles[tile]);
    return file;
}

void open_at_first_image(const struct bytes *file)
{
    const rlg_image *image;
    assert_int_equal(rlg_open(test_context(), file->data, file->size), RLG_OK);
    assert_int_equal(rlg_next_image(test_context(), &image), RLG_OK);
}

void lend_workspace(size_t size)
{
    static void *workspace;
    free(workspace);
    workspace = size > 0 ? must_allocate(size) : NULL;
    assert_int_equal(rlg_set_workspace(test_context(), workspace, size), RLG_OK);
}

struct size prepare_drawing(uint32_t dpi, struct size wanted)
{
    size_t workspace;
    assert_int_equal(
        rlg_measure_drawing(test_context(), dpi, &wanted.width, &wanted.height, &workspace),
        RLG_OK);
    lend_workspace(workspace);
    return wanted;
}

struct bytes draw_picture(uint32_t dpi, struct size size, rlg_result expected)
{
    struct bytes pixels = {0};
    put_repeated(&pixels, 0xA5, (size_t)4 * size.width * size.height);
    assert_int_equal(rlg_draw(test_context(), dpi, size.width, size.height, 0, RLG_RGBA8,
                              pixels.data, pixels.size, 0),
                     expected);
    return pixels;
}

const rlg_finding *assert_reported(rlg_code code)
{
    assert_int_equal(rlg_get_report(test_context())->findings, 1);
    const rlg_finding *finding = rlg_get_finding(test_context(), 0);
    assert_int_equal(finding->code, code);
    return finding;
}
