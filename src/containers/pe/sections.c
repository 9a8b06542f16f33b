#include "containers/pe/sections.h"

#include "core/spans.h"

enum {
    SIGNATURE_POINTER = 0x3C,

    FILE_HEADER_SIZE = 24, /* with the signature */
    SECTION_COUNT = 6,
    OPTIONAL_HEADER_SIZE = 20,

    MAGIC_PE32 = 0x10B,
    MAGIC_PE32_PLUS = 0x20B,
    FILE_ALIGNMENT = 36,
    DIRECTORIES_PE32 = 96,
    DIRECTORIES_PE32_PLUS = 112,
    DIRECTORY_SIZE = 8,
    RESOURCE_DIRECTORY = 2,

    SECTION_HEADER_SIZE = 40,
    SECTOR_SIZE = 512,
};

struct section {
    size_t offset; /* of its header */
    uint64_t rva;
    uint64_t virtual_size;
    uint64_t raw_size;
    uint64_t raw_offset;
};

static bool seek_signature(struct reader *input)
{
    uint32_t position;
    return next_is(input, "MZ", 2) && seek(input, SIGNATURE_POINTER) &&
           read_le(input, 4, &position) && seek(input, position) && next_is(input, "PE\0\0", 4);
}

bool rlg_is_pe(struct reader input)
{
    return seek_signature(&input);
}

static size_t section_count(const struct sections *sections)
{
    return size_of(&sections->table) / SECTION_HEADER_SIZE;
}

static struct section section_at(const struct sections *sections, size_t index)
{
    struct reader table = sections->table;
    take(&table, index * SECTION_HEADER_SIZE);
    const struct reader header = take(&table, SECTION_HEADER_SIZE);
    struct section section = {.offset = offset_of(&header),
                              .virtual_size = field_at(header, 8, 4),
                              .rva = field_at(header, 12, 4),
                              .raw_size = field_at(header, 16, 4),
                              .raw_offset = field_at(header, 20, 4)};
    if (section.virtual_size == 0)
        section.virtual_size = section.raw_size;
    return section;
}

static bool check_sections(struct walk *walk, const struct sections *sections)
{
    uint64_t end = 0;
    for (size_t i = 0; i < section_count(sections); i++) {
        const struct section section = section_at(sections, i);
        trace(walk, section.offset, "section rva=% size=% raw-offset=%", section.rva,
              section.virtual_size, section.raw_offset);
        if (section.rva < end)
            return report(walk, RLG_SECTION_OVERLAP, section.offset);
        end = section.rva + section.virtual_size;
    }
    return true;
}

static bool read_structure(struct walk *walk, struct reader *input, uint64_t size,
                           struct reader *structure)
{
    const size_t start = offset_of(input);
    if (!read_child(input, size, structure))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, size, remaining(input));
    return charge_work(walk, start, size);
}

static bool find_root(struct walk *walk, struct reader optional, struct pointer *root)
{
    const uint32_t magic = field_at(optional, 0, 2);
    if (magic != MAGIC_PE32 && magic != MAGIC_PE32_PLUS)
        return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&optional));
    const size_t directories = magic == MAGIC_PE32 ? DIRECTORIES_PE32 : DIRECTORIES_PE32_PLUS;
    const size_t position = directories + RESOURCE_DIRECTORY * DIRECTORY_SIZE;
    const size_t field = offset_of(&optional) + position;
    *root = (struct pointer){field_at(optional, position, 4), field,
                             RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS, field};
    trace(walk, offset_of(&optional), "optional header magic=% resources=%", magic, root->rva, 0);
    if (size_of(&optional) < position + DIRECTORY_SIZE ||
        field_at(optional, directories - 4, 4) <= RESOURCE_DIRECTORY || root->rva == 0)
        return report(walk, RLG_UNSUPPORTED_VARIANT, 0);
    return true;
}

bool rlg_pe_read_headers(struct walk *walk, struct reader input, struct sections *sections,
                         struct pointer *root)
{
    sections->file = input;
    seek_signature(&input);
    struct reader header;
    struct reader optional;
    if (!read_structure(walk, &input, FILE_HEADER_SIZE, &header))
        return false;
    const size_t count = field_at(header, SECTION_COUNT, 2);
    trace(walk, offset_of(&header), "PE header sections=%", count, 0, 0);
    if (!read_structure(walk, &input, field_at(header, OPTIONAL_HEADER_SIZE, 2), &optional) ||
        !read_structure(walk, &input, count * SECTION_HEADER_SIZE, &sections->table) ||
        !find_root(walk, optional, root))
        return false;
    sections->loader_rounds_offsets = field_at(optional, FILE_ALIGNMENT, 4) >= SECTOR_SIZE;
    memset(sections->warned, 0, (count + 7) / 8);
    return check_sections(walk, sections);
}

/* How many sections start at or before `rva`. They ascend, so only the last of them can hold it. */
static size_t sections_up_to(const struct sections *sections, uint64_t rva)
{
    size_t low = 0;
    size_t high = section_count(sections);
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (section_at(sections, middle).rva <= rva)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void check_alignment(struct walk *walk, struct sections *sections, size_t index,
                            const struct section *section)
{
    const uint8_t bit = (uint8_t)(1U << index % 8);
    if (!sections->loader_rounds_offsets || section->raw_offset % SECTOR_SIZE == 0 ||
        (sections->warned[index / 8] & bit))
        return;
    sections->warned[index / 8] |= bit;
    report(walk, RLG_SECTION_MISALIGNED, section->offset);
}

bool rlg_pe_map(struct walk *walk, struct sections *sections, struct pointer pointer, uint64_t size,
                struct reader *bytes)
{
    const size_t candidates = sections_up_to(sections, pointer.rva);
    if (candidates == 0)
        return report(walk, pointer.code, pointer.blamed);
    const struct section section = section_at(sections, candidates - 1);
    const uint64_t start = pointer.rva - section.rva;
    if (start + size > section.virtual_size)
        return report(walk, pointer.code, pointer.blamed);
    /* Such bytes exist only once the program has unpacked itself. */
    if (start + size > section.raw_size)
        return report(walk, RLG_UNSUPPORTED_VARIANT, pointer.field);

    struct reader file = sections->file;
    if (!seek(&file, section.raw_offset + start) || !read_child(&file, size, bytes))
        return report(walk, pointer.code, pointer.blamed);
    check_alignment(walk, sections, candidates - 1, &section);
    return true;
}
