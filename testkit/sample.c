#include "sample.h"

#include <string.h>

#include "parts.h"

#define GENERATOR(number, ID, id, ...) [RLG_FORMAT_##ID] = &id##_generator,
static const struct generator *const generators[] = {RLG_FORMAT_TABLE(GENERATOR, GENERATOR)};

size_t count_flaws(rlg_format format)
{
    size_t count = 0;
    while (generators[format]->flaws[count] != NO_FLAW)
        count++;
    return count;
}

rlg_code nth_flaw(rlg_format format, size_t index)
{
    return index < count_flaws(format) ? generators[format]->flaws[index] : NO_FLAW;
}

rlg_format choose_picture_format(struct choices *choices)
{
#define FORMAT(number, ID, ...) RLG_FORMAT_##ID,
    static const rlg_format formats[] = {RLG_FORMAT_TABLE(FORMAT, RLG_SKIP_ROW)};
    return PICK(choices, formats);
}

bool is_archive_format(rlg_format format)
{
#define OR_BIT(number, ...) | RLG_FORMAT_BIT(number)
    return (0 RLG_FORMAT_TABLE(RLG_SKIP_ROW, OR_BIT)) & RLG_FORMAT_BIT(format);
}

struct recipe choose_recipe(struct choices *choices, rlg_format format)
{
    struct recipe recipe = {.choices = choices, .format = format, .may_be_unsorted = true};
    if (one_in(choices, 2)) {
        recipe.flaw = nth_flaw(format, choose(choices, (uint32_t)count_flaws(format)));
        recipe.turn = choose(choices, 256);
    } else {
        recipe.is_loose = one_in(choices, 4);
    }
    return recipe;
}

/* This reaches the fields that nothing else varies. */
static void change_a_few_bytes(struct bytes *file, struct choices *choices)
{
    for (size_t i = 0; i < 4 && one_in(choices, 4); i++) {
        const uint32_t range = at_most((uint32_t)file->size, one_in(choices, 2) ? 256 : 1 << 24);
        const size_t at = choose(choices, range);
        file->data[at] = (uint8_t)choose(choices, 256);
    }
}

struct sample generate_sample(struct recipe recipe)
{
    struct sample sample = generators[recipe.format]->generate(&recipe);
    if (recipe.is_loose)
        change_a_few_bytes(&sample.file, recipe.choices);
    return sample;
}

struct bytes generate_file(struct recipe recipe)
{
    struct sample sample = generate_sample(recipe);
    const struct bytes file = sample.file;
    sample.file = (struct bytes){0};
    free_sample(&sample);
    return file;
}

void free_sample(struct sample *sample)
{
    free_bytes(&sample->file);
    free_bytes(&sample->sizes);
    free_bytes(&sample->rgba);
    free_bytes(&sample->variant);
}

size_t count_images(const struct sample *sample)
{
    return sample->sizes.size / sizeof(struct image_size);
}

struct image_size size_of_image(const struct sample *sample, size_t index)
{
    struct image_size size;
    memcpy(&size, sample->sizes.data + index * sizeof size, sizeof size);
    return size;
}
