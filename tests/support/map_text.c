#include "support/map_text.h"

#include <stdio.h>
#include <stdlib.h>

#include "check_map.h"

static struct byte_map walk_with_map(const struct bytes *input, bool decoding, rlg_verdict verdict)
{
    static uint8_t workspace[4096];
    rlg_context *context = test_context();
    struct byte_map map;
    start_map(&map, context, input->size);
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    const bool opened = rlg_open(context, input->data, input->size) == RLG_OK;
    for (const rlg_image *image; opened && decoding && rlg_next_image(context, &image) == RLG_OK;) {
        const size_t size = (size_t)image->width * image->height * 4;
        uint8_t *pixels = must_allocate(size + 1);
        assert_int_not_equal(rlg_decode(context, RLG_RGBA8, pixels, size, 0), RLG_MISUSE);
        free(pixels);
    }
    assert_int_equal(rlg_finish(context), verdict);
    const char *fault = check_map(&map, context);
    assert_string_equal(fault != NULL ? fault : "", "");
    return map;
}

const char *map_text(const struct bytes *input, size_t start, rlg_verdict verdict)
{
    static char text[1024];
    struct byte_map map = walk_with_map(input, false, verdict);
    struct byte_map decoded = walk_with_map(input, true, verdict);
    assert_memory_equal(map.kinds, decoded.kinds, input->size);

    size_t used = 0;
    text[0] = '\0';
    for (size_t end = start; start < input->size; start = end) {
        const rlg_region_kind kind = map.kinds[start];
        while (end < input->size && map.kinds[end] == kind)
            end++;
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%zu %s", used > 0 ? ", " : "",
                                 end - start, kind != 0 ? rlg_region_kind_name(kind) : "unmapped");
        assert_true(used < sizeof text);
    }
    free_map(&map);
    free_map(&decoded);
    return text;
}
