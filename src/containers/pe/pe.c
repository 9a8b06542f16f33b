/* The resource tree, and telling which of its leaves are pictures of ours. */
#include "containers/pe/pe.h"

#include "containers/avi/avi.h"
#include "core/spans.h"
#include "core/text.h"
#include "formats/microsoft/bitmap.h"
#include "formats/rle_dib/rle_dib.h"

enum {
    DIRECTORY_SIZE = 16,
    NAMED_COUNT = 12,
    NUMBERED_COUNT = 14,
    ENTRY_SIZE = 8,
    ENTRY_TARGET = 4,
    LEAF_SIZE = 16,
    LONGEST_NAME = 32,   /* the units that a member's name keeps */
    LONGEST_PADDING = 7, /* between the data of two resources */
};

enum resource_type {
    TYPE_BITMAP = 2,
    TYPE_PICTURE = 4000,
    TYPE_NINE_PATCH = 4006,
};

/* In a name it marks text, and in a target a directory. The other bits count from the root. */
static const uint32_t high_bit = UINT32_C(1) << 31;

static bool enter_directory(struct walk *walk, struct pe *pe, struct pointer pointer)
{
    struct reader directory;
    if (!rlg_pe_map(walk, &pe->sections, pointer, DIRECTORY_SIZE, &directory))
        return false;
    const size_t count =
        field_at(directory, NAMED_COUNT, 2) + field_at(directory, NUMBERED_COUNT, 2);
    trace(walk, offset_of(&directory), "directory level=% entries=%", pe->depth + 1, count, 0);
    if (!rlg_pe_map(walk, &pe->sections, pointer, DIRECTORY_SIZE + count * ENTRY_SIZE, &directory))
        return false;
    take(&directory, DIRECTORY_SIZE);
    pe->entries[pe->depth++] = directory;
    return true;
}

static bool open_pe(struct walk *walk, void *state, struct reader input)
{
    struct pe *pe = state;
    pe->depth = 0;
    pe->work_due = 0;
    pe->member_is_shared = false;
    pe->seen_count = 0;
    walk->report.unchecked_bytes = size_of(&input);
    struct pointer root;
    if (!rlg_pe_read_headers(walk, input, &pe->sections, &root))
        return false;
    pe->root_rva = root.rva;
    return enter_directory(walk, pe, root);
}

static bool read_name(struct walk *walk, struct pe *pe, size_t entry, uint32_t field,
                      struct resource_name *name)
{
    *name = (struct resource_name){.is_text = field >= high_bit, .number = field};
    if (field <= UINT16_MAX)
        return true;
    if (!name->is_text)
        return report(walk, RLG_RESOURCE_NAME_OUT_OF_BOUNDS, entry);
    const struct pointer pointer = {pe->root_rva + field % high_bit, entry,
                                    RLG_RESOURCE_NAME_OUT_OF_BOUNDS, entry};
    struct reader length;
    if (!rlg_pe_map(walk, &pe->sections, pointer, 2, &length) ||
        !rlg_pe_map(walk, &pe->sections, pointer, 2 + 2 * field_at(length, 0, 2), &name->units))
        return false;
    take(&name->units, 2);
    return true;
}

static bool is_our_type(const struct resource_name *type)
{
    if (type->is_text)
        return remaining(&type->units) == 6 && next_is(&type->units, "A\0V\0I\0", 6);
    return type->number == TYPE_BITMAP || type->number == TYPE_PICTURE ||
           type->number == TYPE_NINE_PATCH;
}

static bool is_rle_bitmap_header(struct reader data, size_t position)
{
    return field_at(data, position, 4) >= DIB_INFO_SIZE &&
           is_rle4_or_rle8(field_at(data, position + DIB_COMPRESSION, 4));
}

/* `type` is one of ours. They also hold PNGs, plain bitmaps and small records. */
static rlg_format format_of(const struct resource_name *type, struct reader data)
{
    if (type->is_text)
        return rlg_is_avi(data) ? RLG_FORMAT_AVI : RLG_FORMAT_UNKNOWN;
    if (type->number == TYPE_BITMAP)
        return is_rle_bitmap_header(data, 0) ? RLG_FORMAT_DIB : RLG_FORMAT_UNKNOWN;
    if (rlg_is_rle_dib(data))
        return RLG_FORMAT_RLE_DIB;
    if (type->number == TYPE_PICTURE && rlg_is_bmp(data) &&
        is_rle_bitmap_header(data, BMP_FILE_HEADER_SIZE))
        return RLG_FORMAT_BMP;
    return RLG_FORMAT_UNKNOWN;
}

static bool read_leaf(struct walk *walk, struct pe *pe, struct pointer pointer,
                      struct member *member)
{
    struct reader leaf;
    if (!rlg_pe_map(walk, &pe->sections, pointer, LEAF_SIZE, &leaf))
        return false;
    const size_t offset = offset_of(&leaf);
    const struct pointer data = {field_at(leaf, 0, 4), offset, RLG_RESOURCE_DATA_OUT_OF_BOUNDS,
                                 offset};
    const uint32_t size = field_at(leaf, 4, 4);
    trace(walk, offset, "leaf rva=% size=%", data.rva, size, 0);
    if (size == 0 || !rlg_pe_map(walk, &pe->sections, data, size, &member->bytes))
        return false;

    member->format = format_of(&pe->path[0], member->bytes);
    size_t codec;
    if (member->format != RLG_FORMAT_AVI || !rlg_avi_has_other_codec(member->bytes, &codec))
        return member->format != RLG_FORMAT_UNKNOWN;
    /* It is passed over, but finding that out may have taken all of its bytes. */
    const bool may_go_on = charge_work(walk, offset_of(&member->bytes), size);
    (void)may_go_on; /* the walk is halted if not */
    return false;
}

/* True if the entry is a member. After a fault in it, the next entry is still sound. */
static bool visit_entry(struct walk *walk, struct pe *pe, struct reader entry,
                        struct member *member)
{
    const size_t offset = offset_of(&entry);
    const uint32_t name = field_at(entry, 0, 4);
    const uint32_t target = field_at(entry, ENTRY_TARGET, 4);
    trace(walk, offset, "entry level=% name=% target=%", pe->depth, name, target);
    /* Entries may be shared: 24 KB of them can name a billion leaves. */
    if (!charge_work(walk, offset, ENTRY_SIZE + LEAF_SIZE) ||
        !read_name(walk, pe, offset, name, &pe->path[pe->depth - 1]) || !is_our_type(&pe->path[0]))
        return false;

    /* The depth is fixed, so a cycle is only a directory where a leaf belongs. */
    const bool is_directory = target >= high_bit;
    if (is_directory != (pe->depth < TREE_LEVELS))
        return report(walk, RLG_RESOURCE_DEPTH_INVALID, offset);
    const struct pointer pointer = {pe->root_rva + target % high_bit, offset + ENTRY_TARGET,
                                    RLG_RESOURCE_DIRECTORY_OUT_OF_BOUNDS, offset};
    if (!is_directory)
        return read_leaf(walk, pe, pointer, member);
    enter_directory(walk, pe, pointer);
    return false;
}

/* A name may become part of a file's name, so only harmless characters stand for themselves. */
static void write_unit(struct text *text, uint32_t unit)
{
    const uint32_t lower_case = unit | 0x20;
    if ((lower_case >= 'a' && lower_case <= 'z') || (unit >= '0' && unit <= '9') || unit == '_' ||
        unit == '.' || unit == '-') {
        rlg_text_char(text, (char)unit);
        return;
    }
    rlg_text_char(text, '%');
    for (uint32_t place = 0x1000; place > 0; place /= 16)
        rlg_text_char(text, "0123456789ABCDEF"[unit / place % 16]);
}

static void write_member_name(struct walk *walk, const struct pe *pe)
{
    struct text text = rlg_text_start(walk->member, sizeof walk->member);
    for (size_t level = 0; level < TREE_LEVELS; level++) {
        struct resource_name name = pe->path[level];
        if (level > 0)
            rlg_text_char(&text, '/');
        if (!name.is_text) {
            rlg_text_number(&text, name.number);
            continue;
        }
        struct reader units = take(&name.units, 2 * LONGEST_NAME);
        for (uint32_t unit; read_le(&units, 2, &unit);)
            write_unit(&text, unit);
    }
}

/*
 * Takes a member's bytes off unchecked_bytes, unless an earlier one may have shared them. When the
 * table is full the nearest span grows, so the sum can come out too high, but never too low.
 */
static void count_as_checked(struct walk *walk, struct pe *pe, struct reader bytes)
{
    const size_t start = offset_of(&bytes);
    const size_t end = start + size_of(&bytes);
    bool shared = false;
    size_t nearest = 0;
    size_t least_gap = SIZE_MAX;
    for (size_t i = 0; i < pe->seen_count; i++) {
        const size_t later_start = max_size(start, pe->seen[i].start);
        const size_t earlier_end = min_size(end, pe->seen[i].end);
        shared = shared || later_start < earlier_end;
        const size_t gap = later_start - min_size(later_start, earlier_end);
        if (gap < least_gap) {
            least_gap = gap;
            nearest = i;
        }
    }
    /* Also if shared, for now: its walker adds what it leaves, and the sum must fit the file. */
    pe->member_is_shared = shared;
    pe->unchecked_before_member = walk->report.unchecked_bytes;
    walk->report.unchecked_bytes -= min_u64(size_of(&bytes), walk->report.unchecked_bytes);
    if (least_gap > LONGEST_PADDING && pe->seen_count < SEEN_SPANS) {
        pe->seen[pe->seen_count++] = (struct seen_span){start, end};
        return;
    }
    struct seen_span *span = &pe->seen[nearest];
    *span = (struct seen_span){min_size(start, span->start), max_size(end, span->end)};
}

static bool next_member(struct walk *walk, void *state, struct member *member)
{
    struct pe *pe = state;
    if (pe->member_is_shared)
        walk->report.unchecked_bytes = pe->unchecked_before_member;
    /* Each visit costs all of a member's bytes. Its walker has paid for those that it read. */
    if (walk->report.work < pe->work_due &&
        !charge_work(walk, pe->member_offset, pe->work_due - walk->report.work))
        return false;

    while (pe->depth > 0 && !walk->halted) {
        struct reader entry;
        if (!read_child(&pe->entries[pe->depth - 1], ENTRY_SIZE, &entry)) {
            pe->depth--;
        } else if (visit_entry(walk, pe, entry, member)) {
            pe->member_offset = offset_of(&member->bytes);
            pe->work_due = saturating_add(walk->report.work, size_of(&member->bytes));
            count_as_checked(walk, pe, member->bytes);
            write_member_name(walk, pe);
            return true;
        }
    }
    /* A program must not pass because it has no pictures. */
    if (pe->seen_count == 0 && walk->faults == 0)
        report(walk, RLG_UNSUPPORTED_VARIANT, 0);
    return false;
}

const struct archive rlg_pe_archive = {open_pe, next_member, NULL};
