#include "support/cleaning.h"

#include <stdlib.h>

static struct bytes clean_once(const struct bytes *input, bool keeps_palette)
{
    rlg_context *context = test_context();
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, keeps_palette), RLG_OK);
    size_t needed;
    assert_int_equal(rlg_measure_clean(context, input->data, input->size, &needed), RLG_OK);
    void *workspace = needed > 0 ? must_allocate(needed) : NULL;
    assert_int_equal(rlg_set_workspace(context, workspace, needed), RLG_OK);

    size_t length;
    assert_int_equal(rlg_clean(encoder, context, input->data, input->size, NULL, 0, &length),
                     RLG_FAILED);
    struct bytes file = exact_bytes(length);
    assert_int_equal(
        rlg_clean(encoder, context, input->data, input->size, file.data, length, &file.size),
        RLG_OK);
    assert_int_equal(rlg_set_workspace(context, NULL, 0), RLG_OK);
    free(workspace);
    return file;
}

/* The pixels of the file, with no colour under an alpha of 0. They have no size if it is invalid.
 */
static struct bytes visible_pixels(const struct bytes *file)
{
    const struct outcome *outcome = check(file);
    struct bytes pixels = {0};
    for (size_t i = 0; outcome->report->verdict == RLG_VALID && i < outcome->rgba.size; i++)
        put_le(&pixels, 1, outcome->rgba.data[i | 3] > 0 ? outcome->rgba.data[i] : 0);
    return pixels;
}

static const struct bytes *clean_and_check(struct bytes input, bool keeps_palette)
{
    static struct bytes file;
    free_bytes(&file);
    file = clean_once(&input, keeps_palette);
    struct bytes again = clean_once(&file, keeps_palette);
    assert_int_equal(again.size, file.size);
    assert_memory_equal(again.data, file.data, file.size);

    struct bytes before = visible_pixels(&input);
    struct bytes after = visible_pixels(&file);
    assert_verdict(RLG_VALID);
    if (before.size > 0) {
        assert_int_equal(after.size, before.size);
        assert_memory_equal(after.data, before.data, before.size);
    }
    free_bytes(&after);
    free_bytes(&before);
    free_bytes(&again);
    free_bytes(&input);
    return &file;
}

const struct bytes *cleaned(struct bytes input)
{
    return clean_and_check(input, false);
}

const struct bytes *cleaned_with_palette(struct bytes input)
{
    return clean_and_check(input, true);
}

void assert_not_cleaned(struct bytes input, rlg_code reason)
{
    rlg_context *context = test_context();
    size_t size = 1;
    assert_int_equal(rlg_measure_clean(context, input.data, input.size, &size), RLG_FAILED);
    assert_int_equal(size, 0);
    assert_int_equal(rlg_get_reason(context)->code, reason);

    static uint8_t workspace[4096];
    uint8_t file[4096];
    size = 1;
    assert_int_equal(rlg_set_workspace(context, workspace, sizeof workspace), RLG_OK);
    assert_int_equal(
        rlg_clean(new_encoder(), context, input.data, input.size, file, sizeof file, &size),
        RLG_FAILED);
    assert_int_equal(size, 0);
    assert_int_equal(rlg_get_reason(context)->code, reason);
    free_bytes(&input);
}

void assert_ends_with(const struct bytes *file, const void *tail, size_t size)
{
    assert_true(size <= file->size);
    assert_memory_equal(file->data + file->size - size, tail, size);
}

uint32_t field_of(const struct bytes *file, size_t offset, size_t width)
{
    assert_true(offset + width <= file->size);
    uint32_t value = 0;
    while (width-- > 0)
        value = value << 8 | file->data[offset + width];
    return value;
}
