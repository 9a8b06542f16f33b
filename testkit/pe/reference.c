/* The reference decoder for PE files. It finds the members and hands them to the other decoders. */
#include "reference.h"

#include "avi/reference.h"
#include "bytes.h"
#include "microsoft/reference.h"
#include "rle_dib/reference.h"

#include <string.h>

#define HIGH_BIT 0x80000000U

/* An entry's name: a number, or UTF-16 units. */
struct name {
    bool is_text;
    uint32_t number;
    struct slice text;
};

struct path {
    struct name type, id, language;
};

struct pe {
    struct reference *run;
    struct slice file, sections;
    uint64_t root;        /* the resource tree's RVA */
    struct bytes members; /* the path of each so far */
};

struct section {
    uint64_t rva, virtual_size, raw_at, raw_size;
};

static struct section section_at(const struct pe *pe, uint64_t at)
{
    struct section section = {.virtual_size = le_in(pe->sections, at + 8, 4),
                              .rva = le_in(pe->sections, at + 12, 4),
                              .raw_size = le_in(pe->sections, at + 16, 4),
                              .raw_at = le_in(pe->sections, at + 20, 4)};
    if (section.virtual_size == 0)
        section.virtual_size = section.raw_size;
    return section;
}

/* Finds the `size` bytes at an RVA. The file is refused if they are not in it. */
static bool find_span(struct pe *pe, uint64_t rva, uint64_t size, struct slice *span)
{
    for (uint64_t at = 0; at < pe->sections.size && spend_steps(pe->run, 1); at += 40) {
        const struct section section = section_at(pe, at);
        if (rva < section.rva || rva + size > section.rva + section.virtual_size)
            continue;
        const uint64_t start = rva - section.rva;
        if (start + size <= section.raw_size && slice_has(pe->file, section.raw_at + start, size)) {
            *span = slice_part(pe->file, section.raw_at + start, size);
            return true;
        }
    }
    return refuse_file(pe->run);
}

/* The entries of the directory at an offset in the tree, or none after an error. */
static struct slice read_directory(struct pe *pe, uint64_t offset)
{
    struct slice directory = {0};
    if (!find_span(pe, pe->root + offset, 16, &directory))
        return (struct slice){0};
    const uint64_t count = le_in(directory, 12, 2) + le_in(directory, 14, 2);
    if (!find_span(pe, pe->root + offset, 16 + 8 * count, &directory))
        return (struct slice){0};
    return slice_from(directory, 16);
}

/* The entries of the directory that an entry points at. */
static struct slice enter(struct pe *pe, uint32_t target)
{
    if (target >= HIGH_BIT)
        return read_directory(pe, target - HIGH_BIT);
    refuse_file(pe->run);
    return (struct slice){0};
}

static bool read_name(struct pe *pe, uint32_t field, struct name *name)
{
    if (field < HIGH_BIT) {
        *name = (struct name){.number = field};
        return field <= 65535 || refuse_file(pe->run);
    }
    const uint64_t rva = pe->root + field - HIGH_BIT;
    struct slice span = {0};
    if (!find_span(pe, rva, 2, &span) || !find_span(pe, rva, 2 + 2 * le_in(span, 0, 2), &span))
        return false;
    *name = (struct name){.is_text = true, .text = slice_from(span, 2)};
    return true;
}

/* Takes the next entry with a sound name off a directory's entries. */
static bool next_entry(struct pe *pe, struct slice *entries, struct name *name, uint32_t *target)
{
    while (entries->size > 0 && spend_steps(pe->run, 1)) {
        const uint32_t field = le_in(*entries, 0, 4);
        *target = le_in(*entries, 4, 4);
        *entries = slice_from(*entries, 8);
        if (read_name(pe, field, name))
            return true;
    }
    return false;
}

static bool same_name(struct pe *pe, struct name a, struct name b)
{
    return a.is_text == b.is_text && a.number == b.number && a.text.size == b.text.size &&
           spend_steps(pe->run, a.text.size) &&
           (a.text.size == 0 || memcmp(a.text.data, b.text.data, (size_t)a.text.size) == 0);
}

static bool is_duplicate(struct pe *pe, const struct path *path)
{
    for (size_t at = 0; at < pe->members.size && spend_steps(pe->run, 1); at += sizeof *path) {
        struct path earlier;
        memcpy(&earlier, pe->members.data + at, sizeof earlier);
        if (same_name(pe, earlier.type, path->type) && same_name(pe, earlier.id, path->id) &&
            same_name(pe, earlier.language, path->language))
            return true;
    }
    return false;
}

static bool is_our_type(struct name type)
{
    if (type.is_text)
        return type.text.size == 6 && memcmp(type.text.data, "A\0V\0I\0", 6) == 0;
    return type.number == 2 || type.number == 4000 || type.number == 4006;
}

static bool is_our_bitmap(const struct pe *pe, struct slice dib)
{
    const uint32_t size = le_in(dib, 0, 4);
    const uint32_t compression = le_in(dib, 16, 4);
    if (size >= 40 && dib.size >= 20 && (compression == 1 || compression == 2))
        return true;
    return pe->run->all_bitmaps && has_known_coding(dib);
}

/* NULL if the data is no member. */
static reference_decoder *choose_decoder(struct pe *pe, struct name type, struct slice data)
{
    if (type.is_text) {
        const bool is_avi = slice_says(data, 0, "RIFF") && slice_says(data, 8, "AVI ");
        return is_avi && !avi_has_other_codec(pe->run, data) ? avi_reference : NULL;
    }
    if (type.number == 2)
        return is_our_bitmap(pe, data) ? dib_reference : NULL;
    if (slice_says(data, 0, "RLE"))
        return has_2007_layout(pe->run, data) ? rle_dib_2007_reference : rle_dib_reference;
    if (type.number == 4000 && slice_says(data, 0, "BM") && is_our_bitmap(pe, slice_from(data, 14)))
        return bmp_reference;
    return NULL;
}

static void read_leaf(struct pe *pe, const struct path *path, uint32_t target)
{
    struct slice leaf = {0};
    struct slice data = {0};
    if (target >= HIGH_BIT) {
        refuse_file(pe->run);
        return;
    }
    if (!find_span(pe, pe->root + target, 16, &leaf) || le_in(leaf, 4, 4) == 0 ||
        !find_span(pe, le_in(leaf, 0, 4), le_in(leaf, 4, 4), &data))
        return;
    reference_decoder *decoder = choose_decoder(pe, path->type, data);
    if (decoder == NULL)
        return;
    if (is_duplicate(pe, path)) {
        refuse_file(pe->run);
        return;
    }
    put_data(&pe->members, path, sizeof *path);
    decoder(pe->run, data);
}

static void read_tree(struct pe *pe)
{
    struct path path;
    uint32_t target;
    struct slice types = read_directory(pe, 0);
    while (next_entry(pe, &types, &path.type, &target)) {
        if (!is_our_type(path.type))
            continue;
        struct slice ids = enter(pe, target);
        while (next_entry(pe, &ids, &path.id, &target)) {
            struct slice languages = enter(pe, target);
            while (next_entry(pe, &languages, &path.language, &target))
                read_leaf(pe, &path, target);
        }
    }
}

/* Returns whether the headers are sound and there are resources. */
static bool read_headers(struct pe *pe)
{
    const struct slice file = pe->file;
    const uint64_t signature = le_in(file, 0x3C, 4);
    if (!slice_says(file, 0, "MZ") || le_in(file, signature, 4) != 'P' + 256 * 'E')
        return false;
    const uint64_t table_size = 40 * (uint64_t)le_in(file, signature + 6, 2);
    const uint64_t optional_size = le_in(file, signature + 20, 2);
    if (!slice_has(file, signature + 24, optional_size + table_size))
        return false;
    const struct slice optional = slice_part(file, signature + 24, optional_size);
    pe->sections = slice_part(file, signature + 24 + optional_size, table_size);

    uint64_t end = 0;
    for (uint64_t at = 0; at < table_size; at += 40) {
        const struct section section = section_at(pe, at);
        if (section.rva < end)
            return false;
        end = section.rva + section.virtual_size;
    }

    const uint32_t magic = le_in(optional, 0, 2);
    const uint64_t directories = magic == 0x10B ? 96 : 112;
    pe->root = le_in(optional, directories + 16, 4);
    return (magic == 0x10B || magic == 0x20B) && optional_size >= directories + 24 &&
           le_in(optional, directories - 4, 4) >= 3 && pe->root != 0;
}

void pe_reference(struct reference *run, struct slice file)
{
    struct pe pe = {.run = run, .file = file};
    if (read_headers(&pe))
        read_tree(&pe);
    if (pe.members.size == 0)
        refuse_file(run);
    free_bytes(&pe.members);
}
