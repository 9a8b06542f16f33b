#include "containers/pe/sections.h"

#include "containers/archive.h"

struct file_header {
    uint8_t signature[4];
    uint8_t machine[2];
    uint8_t section_count[2];
    uint8_t ignored[12];
    uint8_t optional_header_size[2];
    uint8_t characteristics[2];
};

/* The start of the optional header, which is the same in PE32 and PE32+ for our purposes. */
struct optional_header {
    uint8_t magic[2];
    uint8_t ignored[34];
    uint8_t file_alignment[4];
};

/* The end of the optional header, as far as we read it. */
struct data_directories {
    uint8_t count[4];
    uint8_t exports_and_imports[16];
    uint8_t resources_rva[4];
    uint8_t resources_size[4];
};

struct section_header {
    uint8_t name[8];
    uint8_t virtual_size[4];
    uint8_t rva[4];
    uint8_t raw_size[4];
    uint8_t raw_offset[4];
    uint8_t ignored[16];
};

enum {
    SIGNATURE_POINTER = 0x3C,
    MAGIC_PE32 = 0x10B,
    MAGIC_PE32_PLUS = 0x20B,
    DIRECTORIES_PE32 = 92, /* where the optional header has its data_directories */
    DIRECTORIES_PE32_PLUS = 108,
    RESOURCE_DIRECTORY = 2, /* its number among them */
    SECTOR_SIZE = 512,
};

struct section {
    size_t index;
    size_t offset; /* of its header */
    uint64_t rva;
    uint64_t virtual_size;
    uint64_t raw_size;
    uint64_t raw_offset;
};

/*@ predicate is_section(struct section s) =
        s.index < UINT16_MAX && s.rva <= UINT32_MAX && s.virtual_size <= UINT32_MAX &&
        s.raw_offset <= UINT32_MAX; */

//@ requires is_reader(*input); assigns input->at; ensures is_reader(*input);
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

/* Reads the struct that lies `position` bytes from the reader's start. */
/*@ requires is_reader(*bytes) && \valid(fields + (0 .. size - 1));
    assigns bytes->at, fields[0 .. size - 1];
    ensures \result ==> bytes->at == bytes->start + position + size <= bytes->end; */
static bool read_at(struct reader *bytes, uint64_t position, uint8_t *fields, size_t size)
{
    return seek(bytes, position) && read_copy(bytes, size, fields);
}

/* False if the table has no such section. */
/*@ requires has_sections(*sections) && index <= UINT16_MAX;
    assigns *section;
    ensures \result ==> is_section(*section) && section->index == index; */
static bool read_section(const struct sections *sections, size_t index, struct section *section)
{
    struct reader table = sections->table;
    struct section_header header;
    if (!read_at(&table, (uint64_t)index * sizeof header, (uint8_t *)&header, sizeof header))
        return false;
    *section = (struct section){.index = index,
                                .offset = offset_of(&table) - sizeof header,
                                .rva = LE(header.rva),
                                .virtual_size = LE(header.virtual_size),
                                .raw_size = LE(header.raw_size),
                                .raw_offset = LE(header.raw_offset)};
    if (section->virtual_size == 0)
        section->virtual_size = section->raw_size;
    return true;
}

//@ requires has_sections(*sections); assigns FINDINGS(walk);
static bool check_sections(struct walk *walk, const struct sections *sections)
{
    uint64_t end = 0;
    struct section section;
    /*@ loop invariant i <= UINT16_MAX;
        loop assigns i, end, section;
        loop variant UINT16_MAX - i; */
    for (size_t i = 0; read_section(sections, i, &section); i++) {
        trace(walk, section.offset, STRING("section rva=% size=% raw-offset=%"), section.rva,
              section.virtual_size, section.raw_offset);
        if (section.rva < end)
            return report_expected(walk, RLG_SECTION_OVERLAP, section.offset, end, section.rva);
        end = section.rva + section.virtual_size;
    }
    return true;
}

/*@ requires is_reader(*input);
    assigns BUDGET(walk), input->at, *structure;
    ensures \result ==> is_reader(*input) && is_reader(*structure);
    ensures \result ==> structure->start == structure->at == structure->end - size; */
static bool read_structure(struct walk *walk, struct reader *input, uint64_t size,
                           struct reader *structure)
{
    const size_t start = offset_of(input);
    if (!read_child(input, size, structure))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, size, remaining(input));
    return charge_work(walk, start, size);
}

/*@ requires is_reader(bytes) && bytes.at == bytes.start;
    assigns FINDINGS(walk), sections->loader_rounds_offsets, *root;
    ensures \result ==> is_pointer(*root) && root->rva <= UINT32_MAX; */
static bool read_optional_header(struct walk *walk, struct reader bytes, struct sections *sections,
                                 struct pointer *root)
{
    const size_t start = offset_of(&bytes);
    struct reader ahead = bytes;
    uint32_t magic;
    if (!read_le(&ahead, 2, &magic) || (magic != MAGIC_PE32 && magic != MAGIC_PE32_PLUS))
        return report_variant(walk, start, STRING("neither PE32 nor PE32+"));

    /* A header that ends before the resources' directory says that there are none. */
    const size_t position = magic == MAGIC_PE32 ? DIRECTORIES_PE32 : DIRECTORIES_PE32_PLUS;
    struct optional_header header;
    struct data_directories directories;
    if (!READ_STRUCT(&bytes, &header) ||
        !read_at(&bytes, position, (uint8_t *)&directories, sizeof directories))
        return report_no_pictures(walk, 0);
    const size_t field = start + position + offsetof(struct data_directories, resources_rva);
    *root = (struct pointer){LE(directories.resources_rva), field,
                             RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS, field};
    trace(walk, start, STRING("optional header magic=% resources=%"), magic, root->rva, 0);
    if (LE(directories.count) <= RESOURCE_DIRECTORY || root->rva == 0)
        return report_no_pictures(walk, 0);
    sections->loader_rounds_offsets = LE(header.file_alignment) >= SECTOR_SIZE;
    return true;
}

//@ requires count <= UINT16_MAX; assigns sections->warned[..];
static void clear_warnings(struct sections *sections, size_t count)
{
    //@ loop assigns i, sections->warned[..]; loop variant count - i;
    for (size_t i = 0; i < (count + 7) / 8; i++)
        sections->warned[i] = 0;
}

bool rlg_pe_read_headers(struct walk *walk, struct reader input, struct sections *sections,
                         struct pointer *root)
{
    sections->file = input;
    seek_signature(&input);
    const size_t start = offset_of(&input);
    struct file_header header;
    if (!READ_STRUCT(&input, &header))
        return report_expected(walk, RLG_HEADER_TRUNCATED, start, sizeof header, remaining(&input));
    if (!charge_work(walk, start, sizeof header))
        return false;
    const size_t count = LE(header.section_count);
    trace(walk, start, STRING("PE header sections=%"), count, 0, 0);

    struct reader optional;
    if (!read_structure(walk, &input, LE(header.optional_header_size), &optional) ||
        !read_structure(walk, &input, count * sizeof(struct section_header), &sections->table) ||
        !read_optional_header(walk, optional, sections, root))
        return false;
    clear_warnings(sections, count);
    return check_sections(walk, sections);
}

/* Finds the last section that starts at or before `rva`. They ascend, so no other can hold it. */
/*@ requires has_sections(*sections);
    assigns *found;
    ensures \result ==> is_section(*found) && found->rva <= rva; */
static bool find_section(const struct sections *sections, uint64_t rva, struct section *found)
{
    size_t low = 0;
    size_t high = size_of(&sections->table) / sizeof(struct section_header);
    struct section section;
    /* The search ends on the first section after `rva`, or just past the table. */
    /*@ loop invariant low <= high <= UINT16_MAX;
        loop invariant low > 0 ==> is_section(*found) && found->rva <= rva;
        loop assigns low, high, section, *found;
        loop variant high - low; */
    while (read_section(sections, (low + high) / 2, &section) && low < high) {
        if (section.rva <= rva) {
            *found = section;
            low = section.index + 1;
        } else {
            high = section.index;
        }
    }
    return low > 0;
}

//@ requires is_section(*section); assigns FINDINGS(walk), sections->warned[..];
static void check_alignment(struct walk *walk, struct sections *sections,
                            const struct section *section)
{
    const size_t byte = section->index / 8;
    const uint8_t bit = bit_in_byte(section->index);
    if (!sections->loader_rounds_offsets || section->raw_offset % SECTOR_SIZE == 0 ||
        (sections->warned[byte] & bit))
        return;
    sections->warned[byte] |= bit;
    report_expected(walk, RLG_SECTION_MISALIGNED, section->offset,
                    section->raw_offset / SECTOR_SIZE * SECTOR_SIZE, section->raw_offset);
}

bool rlg_pe_read(struct walk *walk, struct sections *sections, struct pointer pointer,
                 struct extent extent, struct reader *body)
{
    const uint64_t size = extent.head_size + extent.body_size;
    struct section section = {0};
    if (!find_section(sections, pointer.rva, &section))
        return rlg_report_with_detail(walk, pointer.code, pointer.blamed, RLG_NONE, pointer.rva,
                                      STRING("address %a is before every section"));
    const uint64_t start = pointer.rva - section.rva;
    if (start + size > section.virtual_size)
        return rlg_report_with_detail(walk, pointer.code, pointer.blamed, section.virtual_size,
                                      start + size,
                                      STRING("it ends at byte %a of a section of %e"));
    /* Such bytes exist only once the program has unpacked itself. */
    if (start + size > section.raw_size)
        return report_variant(walk, pointer.field, STRING("a packed program"));

    struct reader file = sections->file;
    if (!seek(&file, section.raw_offset + start) ||
        !read_copy(&file, extent.head_size, extent.head) ||
        !read_child(&file, extent.body_size, body))
        return rlg_report_with_detail(walk, pointer.code, pointer.blamed, size_of(&file),
                                      section.raw_offset + start + size,
                                      STRING("it ends at byte %a of %e"));
    check_alignment(walk, sections, &section);
    return true;
}
