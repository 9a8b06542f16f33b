#include "harness/check_sample.h"

#include <stdlib.h>
#include <string.h>

#include "parts.h"
#include "verdict.h"

enum {
    MOST_DECODED_PIXELS = 1 << 18 /* of a file that is not valid, and so may be a bomb */
};

/* One context serves every input, with the default limits. */
static rlg_context *context_for(const struct recipe *recipe)
{
    static rlg_context *context;
    static void *memory;
    if (memory == NULL) {
        memory = fuzz_allocate(rlg_context_size());
        context = rlg_context_init(memory, rlg_context_size());
    }
    REQUIRE(rlg_set_option(context, RLG_FORMATS, RLG_FORMAT_BIT(recipe->format)) == RLG_OK);
    REQUIRE(rlg_set_option(context, RLG_ALL_BITMAPS, 1) == RLG_OK);
    REQUIRE(rlg_set_option(context, RLG_PLAIN_CODE, one_in(recipe->choices, 3)) == RLG_OK);
    REQUIRE(rlg_set_option(context, RLG_VECTOR_CHECKS, 1) == RLG_OK);
    REQUIRE(rlg_set_workspace(context, NULL, 0) == RLG_OK);
    return context;
}

/*
 * The workspace is a heap block of the exact size that is needed. After an image that needed more
 * it stays, as in a real program, with what that image left in it.
 */
static void lend_workspace(rlg_context *context, struct bytes *workspace)
{
    const size_t size = rlg_workspace_size(context);
    if (size <= workspace->size)
        return;
    free_bytes(workspace);
    *workspace = (struct bytes){fuzz_allocate(size), size, size};
    REQUIRE(rlg_set_workspace(context, workspace->data, size) == RLG_OK);
}

/* Decodes every image. If `meant` is not NULL, they must be its images. */
static void decode_images(rlg_context *context, const struct sample *meant, struct bytes *workspace)
{
    size_t offset = 0;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        const size_t size = (size_t)4 * image->width * image->height;
        if (meant == NULL && size > 4 * MOST_DECODED_PIXELS)
            continue;
        uint8_t *pixels = fuzz_allocate(size);
        lend_workspace(context, workspace);
        const rlg_result result = rlg_decode(context, RLG_RGBA8, pixels, size, 0);
        if (meant != NULL) {
            REQUIRE(result == RLG_OK && image->index < count_images(meant));
            const struct image_size meant_size = size_of_image(meant, (size_t)image->index);
            REQUIRE(image->width == meant_size.width && image->height == meant_size.height);
            REQUIRE(size == 0 || memcmp(pixels, meant->rgba.data + offset, size) == 0);
            offset += size;
        }
        free(pixels);
    }
    REQUIRE(meant == NULL || rlg_get_report(context)->images == count_images(meant));
}

static void require_findings(rlg_context *context, rlg_code flaw, const struct sample *sample)
{
    REQUIRE(rlg_finish(context) == verdict_of_flaw(flaw));
    bool is_reported = flaw == NO_FLAW;
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        REQUIRE(flaw != NO_FLAW || finding->severity == RLG_SEVERITY_NOTE);
        is_reported = is_reported || finding->code == flaw;
    }
    REQUIRE(is_reported);
    if (flaw == NO_FLAW && sample->unchecked != NOT_COUNTED)
        REQUIRE(rlg_get_report(context)->unchecked_bytes == sample->unchecked);
}

static void require_what_was_meant(const struct recipe *recipe, const struct sample *sample)
{
    rlg_context *context = context_for(recipe);
    uint8_t *exact = fuzz_copy(sample->file.data, sample->file.size);
    struct bytes workspace = {0};
    for (size_t walk = 0; walk < 2; walk++) {
        REQUIRE(rlg_open(context, exact, sample->file.size) != RLG_MISUSE);
        lend_workspace(context, &workspace);
        if (walk == 1)
            decode_images(context, verdict_of_flaw(recipe->flaw) == RLG_VALID ? sample : NULL,
                          &workspace);
        require_findings(context, recipe->flaw, sample);
    }
    free_bytes(&workspace);
    free(exact);
}

void check_sample(struct choices *choices, rlg_format format)
{
    const struct recipe recipe = choose_recipe(choices, format);
    const uint32_t damage = choose(choices, 8);
    struct sample sample = generate_sample(recipe);
    struct bytes *file = &sample.file;
    save_if_asked(file->data, file->size);
    if (!recipe.is_loose)
        require_what_was_meant(&recipe, &sample);

    const size_t place = choose(choices, damage == 6 ? 256 : 1 << 16) % file->size;
    if (damage == 5 || damage == 6)
        file->size -= place;
    else if (damage == 7)
        file->data[place] = (uint8_t)choose(choices, 256);
    check_file(file->data, file->size, RLG_FORMAT_BIT(format));
    free_sample(&sample);
}
