/* Samples of PE files, whose resources are samples of the other formats. */
#include <stdio.h>
#include <string.h>

#include "parts.h"
#include "pe/tree.h"

enum {
    SECTION_SIZE = 40,
    AT_RAW_OFFSET = 20,  /* in a section's header */
    MOST_COUNTED = 1024, /* of more members in no order, the unchecked bytes may be overstated */
};

struct member {
    const char *type;
    struct sample sample;
};

static struct member generate_member(const struct recipe *recipe, bool is_tiny)
{
    static const struct {
        const char *type;
        rlg_format format;
    } kinds[] = {{"4000", RLG_FORMAT_RLE_DIB},
                 {"4006", RLG_FORMAT_RLE_DIB},
                 {"2", RLG_FORMAT_DIB},
                 {"AVI", RLG_FORMAT_AVI},
                 {"4000", RLG_FORMAT_BMP}};
    const uint32_t kind = choose(recipe->choices, sizeof kinds / sizeof kinds[0]);
    /* A tiny bitmap has none of OS/2's headers, which would not be a member's. */
    const struct recipe of_member = {.choices = recipe->choices,
                                     .format = kinds[kind].format,
                                     .is_tiny = is_tiny || kinds[kind].format == RLG_FORMAT_BMP};
    const char *type = recipe->flaw == RLG_NO_PICTURES ? "10" : kinds[kind].type;
    return (struct member){type, generate_sample(of_member)};
}

static void damage(struct bytes *file, const struct recipe *recipe, const struct resource *resource,
                   size_t section)
{
    const rlg_code flaw = recipe->flaw;
    /* Offsets in the tree count from its root. */
    const uint32_t outside =
        (uint32_t)file->size - PE_ROOT + (ends_at_flaw(recipe) ? 0 : choose(recipe->choices, 1024));
    if (flaw == RLG_HEADER_TRUNCATED) {
        file->size = PE_OPTIONAL + choose(recipe->choices, 256);
    } else if (flaw == RLG_UNSUPPORTED_VARIANT) {
        set_le(file, PE_OPTIONAL, 2, 0x107);
    } else if (flaw == RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS) {
        set_le(file, resource->entry[1] + 4, 4, PE_HIGH_BIT | outside);
    } else if (flaw == RLG_RESOURCE_NAME_OUT_OF_BOUNDS) {
        set_le(file, resource->entry[1], 4, PE_HIGH_BIT | outside);
    } else if (flaw == RLG_RESOURCE_DEPTH_INVALID) {
        set_le(file, resource->entry[2] + 4, 4, PE_HIGH_BIT); /* back to the root */
    } else if (flaw == RLG_RESOURCE_DATA_OUT_OF_BOUNDS) {
        set_le(file, resource->leaf + 4, 4, outside);
    } else if (flaw == RLG_SECTION_OVERLAP) {
        set_le(file, PE_SECTION_COUNT, 2, 2);
        memcpy(file->data + section + SECTION_SIZE, file->data + section, SECTION_SIZE);
    } else if (flaw == RLG_SECTION_MISALIGNED) {
        memmove(file->data + PE_ROOT - 4, file->data + PE_ROOT, file->size - PE_ROOT);
        file->size -= 4;
        set_le(file, section + AT_RAW_OFFSET, 4, PE_ROOT - 4);
    }
}

/* Directories that share their entries make a thousand million members of one picture. */
static struct sample generate_bomb(const struct recipe *recipe)
{
    struct sample sample = generate_sample(
        (struct recipe){.choices = recipe->choices, .format = RLG_FORMAT_RLE_DIB, .is_tiny = true});
    struct bytes member = sample.file;
    sample.file = pe_of_shared_leaves(1000, member);
    free_bytes(&member);
    return sample;
}

static struct sample generate(const struct recipe *recipe)
{
    if (recipe->flaw == RLG_LIMIT_WORK)
        return generate_bomb(recipe);
    const uint32_t count = choose_member_count(recipe);
    const uint32_t distinct = at_most(count, DISTINCT_MEMBERS);
    struct member members[DISTINCT_MEMBERS] = {0};
    for (uint32_t i = 0; i < distinct; i++)
        members[i] = generate_member(recipe, count > DISTINCT_MEMBERS);

    static char ids[MOST_MEMBERS][16];
    static struct resource resources[MOST_MEMBERS];
    const bool has_text_ids = one_in(recipe->choices, 4);
    for (uint32_t i = 0; i < count; i++) {
        const struct member *member = &members[i % DISTINCT_MEMBERS];
        (void)snprintf(ids[i], sizeof ids[i], has_text_ids ? "ID%u" : "%u", (unsigned)i + 1);
        resources[i] =
            (struct resource){.path = {member->type, ids[i], "1033"}, .data = member->sample.file};
    }
    if (recipe->flaw == RLG_MEMBER_DUPLICATE)
        resources[count - 1] = resources[0];

    const bool is_64_bit = one_in(recipe->choices, 2);
    struct sample sample = {0};
    add_variant(&sample, is_64_bit ? "header-pe64" : "header-pe32");
    uint32_t order[MOST_MEMBERS];
    if (recipe->may_be_unsorted && !one_in(recipe->choices, 4)) {
        sample.file = pe_of_resources(resources, count, is_64_bit);
        reorder_entries(recipe->choices, sample.file.data + resources[0].entry[0], 8, count, order);
    } else {
        /* The data stays in its order, so the members of a sorted tree can still lie in none. */
        reorder_entries(recipe->choices, (uint8_t *)ids, sizeof ids[0], count, order);
        sample.file = pe_of_sorted_resources(resources, count, is_64_bit, order);
    }
    sample.unchecked = sample.file.size;
    for (uint32_t i = 0; i < count; i++) {
        const struct sample *member = &members[order[i] % DISTINCT_MEMBERS].sample;
        add_member_images(&sample, member);
        sample.unchecked -= member->file.size - member->unchecked;
    }
    if (count > MOST_COUNTED)
        sample.unchecked = NOT_COUNTED;
    damage(&sample.file, recipe, &resources[count - 1], PE_SECTIONS + (is_64_bit ? 16U : 0U));
    for (uint32_t i = 0; i < distinct; i++)
        free_sample(&members[i].sample);
    return sample;
}

const struct generator pe_generator = {
    generate, (const rlg_code[]){RLG_HEADER_TRUNCATED, RLG_UNSUPPORTED_VARIANT, RLG_NO_PICTURES,
                                 RLG_MEMBER_DUPLICATE, RLG_SECTION_OVERLAP, RLG_SECTION_MISALIGNED,
                                 RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS,
                                 RLG_RESOURCE_NAME_OUT_OF_BOUNDS, RLG_RESOURCE_DEPTH_INVALID,
                                 RLG_RESOURCE_DATA_OUT_OF_BOUNDS, RLG_LIMIT_WORK, NO_FLAW}};
