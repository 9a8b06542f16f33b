#include "parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct image_size choose_size(const struct recipe *recipe, uint32_t widest, uint32_t highest)
{
    static const uint32_t wide[] = {8191, 8192, 32767, 65535, 4095, 4096, 8193, 16383, 32768};
    static const uint32_t middling[] = {64, 127, 128, 255, 256, 257, 511, 512, 1023, 1024, 1025};
    static const uint32_t high[] = {255, 256, 257, 300, 1024, 4095, 4095, 65535};
    struct choices *choices = recipe->choices;
    const uint32_t shape = recipe->is_tiny ? 0 : choose(choices, recipe->is_loose ? 28 : 32);
    struct image_size size;
    size.width = 1 + choose(choices, recipe->is_tiny || shape == 29 ? 4 : 70);
    size.height = 1 + choose(choices, recipe->is_tiny || shape >= 24 ? 3 : 8);
    if (shape >= 30)
        size.width = PICK(choices, wide);
    else if (shape == 29)
        size.height = PICK(choices, high);
    else if (shape >= 24)
        size.width = PICK(choices, middling);
    if (shape == 28)
        size.height = 1 + choose(choices, 65);
    if (recipe->flaw != NO_FLAW) {
        size.width = size.width < 4 ? 4 : size.width;
        size.height = size.height < 2 ? 2 : size.height;
    }
    return (struct image_size){at_most(size.width, widest), at_most(size.height, highest)};
}

uint32_t choose_length(struct choices *choices, uint32_t room, uint32_t longest)
{
    /* Long rows take long instructions, so that their recipes stay short. */
    const uint32_t kind = choose(choices, room > 1024 ? 5 : 12);
    if (kind < 2 && room > longest)
        return at_most(room - longest, longest);
    if (kind < 3)
        return at_most(room, longest);
    return 1 + choose(choices, at_most(at_most(room, longest), kind == 3 ? room : 20));
}

void put_noise(struct bytes *bytes, struct choices *choices, size_t count, uint32_t bound)
{
    /* A quarter of the pieces start alike, so that writers find rows and frames that repeat. */
    const uint32_t choice = choose(choices, 256);
    uint64_t seed = choice < 64 ? 0 : choice;
    const size_t start = bytes->size;
    put_repeated(bytes, 0, count);
    for (size_t i = 0; i < count; i++)
        bytes->data[start + i] = (uint8_t)random_below(&seed, bound);
}

void put_tail(struct bytes *bytes, struct choices *choices)
{
    if (one_in(choices, 2))
        put_noise(bytes, choices, (size_t)4 * (1 + choose(choices, 256)), 256);
}

void cut_end(struct bytes *bytes, struct choices *choices, size_t most)
{
    bytes->size -= 1 + choose(choices, (uint32_t)most);
}

void add_image_size(struct sample *sample, struct image_size size)
{
    put_data(&sample->sizes, &size, sizeof size);
}

void add_variant(struct sample *sample, const char *word)
{
    const char *words = (const char *)sample->variant.data;
    for (size_t at = 0; at < sample->variant.size; at += strlen(words + at) + 1) {
        if (strcmp(words + at, word) == 0)
            return;
    }
    put_data(&sample->variant, word, strlen(word) + 1);
}

void add_numbered_variant(struct sample *sample, const char *stem, uint32_t number)
{
    char word[64];
    (void)snprintf(word, sizeof word, "%s-%lu", stem, (unsigned long)number);
    add_variant(sample, word);
}

void put_trailer(struct bytes *file, const struct recipe *recipe)
{
    if (recipe->flaw == RLG_TRAILING_DATA || recipe->flaw == RLG_ZERO_PADDING)
        put_repeated(file, recipe->flaw == RLG_TRAILING_DATA ? 'x' : 0,
                     8 + choose(recipe->choices, 64));
}

void save_if_asked(const uint8_t *data, size_t size)
{
    const char *path = getenv("RLG_SAVE_GENERATED");
    if (path != NULL)
        save_bytes(&(struct bytes){(uint8_t *)data, size, size}, path);
}

uint32_t choose_member_count(const struct recipe *recipe)
{
    static const uint32_t many[] = {63, 64, 65, 66, 70, 129};
    static const uint32_t very_many[] = {257, 1024, 1025, MOST_MEMBERS}; /* these are slow */
    struct choices *choices = recipe->choices;
    if (one_in(choices, 6))
        return one_in(choices, 8) ? PICK(choices, very_many) : PICK(choices, many);
    return (recipe->flaw == NO_FLAW ? 1 : 2) + choose(choices, 3);
}

void reorder_entries(struct choices *choices, uint8_t *entries, size_t size, uint32_t count,
                     uint32_t *order)
{
    const uint32_t kind = choose(choices, 4);
    uint64_t seed = choose(choices, 256);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t other = kind >= 2 ? random_below(&seed, i + 1) : i;
        order[i] = other < i ? order[other] : i;
        order[other] = kind == 1 ? count - 1 - i : i;
    }
    struct bytes before = {0};
    put_data(&before, entries, size * count);
    for (uint32_t i = 0; i < count; i++)
        memcpy(entries + size * i, before.data + size * order[i], size);
    free_bytes(&before);
}

void add_member_images(struct sample *archive, const struct sample *member)
{
    put_data(&archive->sizes, member->sizes.data, member->sizes.size);
    put_data(&archive->rgba, member->rgba.data, member->rgba.size);
    const char *words = (const char *)member->variant.data;
    for (size_t at = 0; at < member->variant.size; at += strlen(words + at) + 1)
        add_variant(archive, words + at);
}
