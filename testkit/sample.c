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

struct recipe choose_recipe(struct choices *choices, rlg_format format)
{
    struct recipe recipe = {.choices = choices, .format = format, .may_be_unsorted = true};
    if (one_in(choices, 2))
        recipe.flaw = nth_flaw(format, choose(choices, (uint32_t)count_flaws(format)));
    return recipe;
}

struct sample generate_sample(struct recipe recipe)
{
    return generators[recipe.format]->generate(&recipe);
}

void free_sample(struct sample *sample)
{
    free_bytes(&sample->file);
    free_bytes(&sample->sizes);
    free_bytes(&sample->rgba);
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
