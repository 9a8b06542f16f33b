#include "support/cleaning.h"

#include <stdlib.h>
#include <string.h>

struct choices {
    bool keeps_palette;
    uint64_t background;
};

static uint32_t losses;

void *grow_bytes(void *user, size_t size)
{
    /* The output always moves, so that a writer which keeps an old address is caught. */
    struct bytes *bytes = user;
    struct bytes larger = exact_bytes(size);
    if (bytes->size > 0)
        memcpy(larger.data, bytes->data, bytes->size);
    free_bytes(bytes);
    *bytes = larger;
    return larger.data;
}

static void assert_growing_gives(const struct bytes *file, rlg_encoder *encoder,
                                 const struct bytes *input)
{
    struct bytes grown = {0};
    size_t length;
    assert_int_equal(rlg_set_grow(encoder, grow_bytes, &grown), RLG_OK);
    assert_int_equal(rlg_clean(encoder, test_context(), input->data, input->size, NULL, 0, &length),
                     RLG_OK);
    assert_int_equal(length, file->size);
    assert_memory_equal(grown.data, file->data, length);
    free_bytes(&grown);
}

static struct bytes clean_once(const struct bytes *input, struct choices choices, uint32_t *lost)
{
    rlg_context *context = test_context();
    rlg_encoder *encoder = new_encoder();
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, choices.keeps_palette),
                     RLG_OK);
    assert_int_equal(rlg_set_encoder_option(encoder, RLG_BACKGROUND, choices.background), RLG_OK);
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
    *lost = rlg_get_losses(encoder);
    assert_growing_gives(&file, encoder, input);
    assert_int_equal(rlg_set_workspace(context, NULL, 0), RLG_OK);
    free(workspace);
    return file;
}

/* A pixel that is not clear keeps its value, and a clear one stays clear unless it was skipped. */
static void assert_same_look(const struct bytes *before, const struct bytes *after)
{
    assert_int_equal(after->size, before->size);
    for (size_t at = 0; at < before->size; at += 4) {
        if (before->data[at + 3] > 0)
            assert_memory_equal(after->data + at, before->data + at, 4);
        else
            assert_int_equal(after->data[at + 3], losses & RLG_LOSS_SKIPPED_PIXELS ? 255 : 0);
    }
}

static const struct bytes *clean_and_check(struct bytes input, struct choices choices)
{
    static struct bytes file;
    free_bytes(&file);
    file = clean_once(&input, choices, &losses);
    uint32_t lost_again;
    struct bytes again = clean_once(&file, choices, &lost_again);
    assert_int_equal(again.size, file.size);
    assert_memory_equal(again.data, file.data, file.size);
    assert_int_equal(lost_again, 0);

    const struct outcome *outcome = check(&input);
    const bool keeps_look = outcome->report->verdict == RLG_VALID && choices.background == RLG_NONE;
    struct bytes before = {0};
    put_data(&before, outcome->rgba.data, outcome->rgba.size);
    outcome = check(&file);
    assert_verdict(RLG_VALID);
    if (keeps_look)
        assert_same_look(&before, &outcome->rgba);
    free_bytes(&before);
    free_bytes(&again);
    free_bytes(&input);
    return &file;
}

const struct bytes *cleaned(struct bytes input)
{
    return clean_and_check(input, (struct choices){false, RLG_NONE});
}

const struct bytes *cleaned_with_palette(struct bytes input)
{
    return clean_and_check(input, (struct choices){true, RLG_NONE});
}

const struct bytes *cleaned_on(uint32_t background, bool keeps_palette, struct bytes input)
{
    return clean_and_check(input, (struct choices){keeps_palette, background});
}

uint32_t last_losses(void)
{
    return losses;
}

void assert_clean_alike(struct bytes a, struct bytes b)
{
    const struct bytes *file = cleaned(a);
    struct bytes first = {0};
    put_data(&first, file->data, file->size);
    file = cleaned(b);
    assert_int_equal(file->size, first.size);
    assert_memory_equal(file->data, first.data, first.size);
    free_bytes(&first);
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
