/* Samples of Mohawk archives, whose members are samples of tBMP. */
#include <string.h>

#include "mohawk/writer.h"
#include "parts.h"

enum {
    FILE_ENTRY_SIZE = 10,
    /* Offsets in the header. */
    AT_VERSION = 12,
    AT_TOTAL_SIZE = 16,
};

static void damage(struct mohawk_archive *archive, const struct recipe *recipe, uint32_t images)
{
    struct bytes *file = &archive->bytes;
    const rlg_code flaw = recipe->flaw;
    const uint32_t amount = 1 + choose(recipe->choices, 16);
    put_trailer(file, recipe);
    set_mohawk_sizes(file);
    if (flaw == RLG_HEADER_TRUNCATED)
        file->size = 11 + amount;
    else if (flaw == RLG_ARCHIVE_TRUNCATED)
        file->size -= amount;
    else if (flaw == RLG_UNSUPPORTED_VARIANT)
        set_be(file, AT_VERSION, 2, 0x0100 + amount);
    else if (flaw == RLG_ARCHIVE_SIZE_MISMATCH)
        set_be(file, AT_TOTAL_SIZE, 4, file->size - amount);
    else if (flaw == RLG_TABLE_OUT_OF_BOUNDS)
        set_be(file, archive->file_table, 4, file->size / FILE_ENTRY_SIZE + amount);
    else if (flaw == RLG_MEMBER_INDEX_INVALID)
        set_be(file, resource_entry(archive, 0, images - 1) + 2, 2, images + 1 + amount);
    else if (flaw == RLG_MEMBER_DUPLICATE)
        memcpy(file->data + resource_entry(archive, 0, images - 1),
               file->data + resource_entry(archive, 0, 0), 2);
    else if (flaw == RLG_MEMBER_OUT_OF_BOUNDS)
        set_be(file, file_entry(archive, images - 1), 4, file->size - 8 + amount);
    else if (flaw == RLG_MEMBER_NAME_INVALID)
        set_be(file, name_entry(archive, 0, 0), 2, UINT16_MAX - amount);
}

static struct sample generate(const struct recipe *recipe)
{
    struct choices *choices = recipe->choices;
    const rlg_code flaw = recipe->flaw;
    const uint32_t images = choose_member_count(recipe);
    const uint32_t distinct = at_most(images, DISTINCT_MEMBERS);
    const struct recipe of_member = {.choices = choices,
                                     .format = RLG_FORMAT_TBMP,
                                     .is_tiny = images > DISTINCT_MEMBERS,
                                     .is_loose = takes_liberty(recipe, 2)};
    struct sample members[DISTINCT_MEMBERS] = {0};
    for (uint32_t i = 0; i < distinct; i++)
        members[i] = generate_sample(of_member);

    static struct bytes files[MOST_MEMBERS + 1];
    static struct resource resources[MOST_MEMBERS + 1];
    const bool has_names = one_in(choices, 4) || flaw == RLG_MEMBER_NAME_INVALID;
    const bool has_movie = one_in(choices, 4) || flaw == RLG_MEMBER_NOT_CHECKED;
    const uint32_t id_step = one_in(choices, 2) ? 65535 / (images + 1) : 1;
    const uint32_t first_id = one_in(choices, 2) ? 65535 - (images - 1) * id_step : 0;
    for (uint32_t i = 0; i < images; i++) {
        files[i] = members[i % DISTINCT_MEMBERS].file;
        resources[i] = (struct resource){flaw == RLG_NO_PICTURES ? "tWAV" : "tBMP",
                                         first_id + i * id_step, i + 1, has_names ? "name" : NULL};
    }
    static uint8_t movie[] = "a movie";
    files[images] = (struct bytes){movie, sizeof movie, 0};
    resources[images] = (struct resource){"tMOV", 1, images + 1, NULL};
    if (flaw == RLG_MEMBER_OVERLAP)
        resources[images - 1].index = 1;

    /* A member of another type would take the trailing bytes for its own. */
    const bool is_trailed = flaw == RLG_TRAILING_DATA || flaw == RLG_ZERO_PADDING;
    const size_t count = images + has_movie;
    struct mohawk_archive archive = make_mohawk(
        (struct mohawk_spec){files, count, resources, count, one_in(choices, 2) || is_trailed});
    uint32_t order[MOST_MEMBERS];
    reorder_entries(choices, archive.bytes.data + file_entry(&archive, 0), FILE_ENTRY_SIZE, images,
                    order);
    struct sample sample = {.unchecked = has_names || has_movie ? NOT_COUNTED : 0};
    for (uint32_t i = 0; i < images; i++)
        add_member_images(&sample, &members[order[resources[i].index - 1] % DISTINCT_MEMBERS]);
    if (has_names)
        add_variant(&sample, "names");
    if (has_movie)
        add_variant(&sample, "other-members");
    damage(&archive, recipe, images);
    sample.file = archive.bytes;
    for (uint32_t i = 0; i < distinct; i++)
        free_sample(&members[i]);
    return sample;
}

const struct generator mohawk_generator = {
    generate,
    (const rlg_code[]){RLG_HEADER_TRUNCATED, RLG_TRAILING_DATA, RLG_ZERO_PADDING,
                       RLG_UNSUPPORTED_VARIANT, RLG_NO_PICTURES, RLG_ARCHIVE_TRUNCATED,
                       RLG_ARCHIVE_SIZE_MISMATCH, RLG_TABLE_OUT_OF_BOUNDS, RLG_MEMBER_INDEX_INVALID,
                       RLG_MEMBER_DUPLICATE, RLG_MEMBER_OUT_OF_BOUNDS, RLG_MEMBER_NAME_INVALID,
                       RLG_MEMBER_OVERLAP, RLG_MEMBER_NOT_CHECKED, NO_FLAW}};
