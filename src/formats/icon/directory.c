#include "formats/icon/directory.h"

struct icon_header {
    uint32_t type;
    uint32_t count; /* 0 if this is no header of an icon or a cursor */
};

/*@ requires is_reader(*input);
    assigns input->at;
    ensures is_reader(*input) && \result.count < 1 << 16; */
static struct icon_header read_header(struct reader *input)
{
    struct icon_header_fields fields;
    if (!READ_STRUCT(input, &fields) || LE(fields.zero) != 0)
        return (struct icon_header){0, 0};
    const uint32_t type = LE(fields.type);
    const bool is_known = type == ICON_TYPE_ICON || type == ICON_TYPE_CURSOR;
    return (struct icon_header){type, is_known ? LE(fields.count) : 0};
}

//@ assigns \nothing;
static uint32_t side_of(uint32_t stored)
{
    return stored > 0 ? stored : ICON_LONGEST_SIDE;
}

bool rlg_icon_read_entry(struct reader *entries, struct icon_entry *entry)
{
    const size_t at = offset_of(entries);
    struct icon_entry_fields fields;
    if (!READ_STRUCT(entries, &fields))
        return false;
    *entry = (struct icon_entry){.at = at,
                                 .width = side_of(LE(fields.width)),
                                 .height = side_of(LE(fields.height)),
                                 .colours = LE(fields.colours),
                                 .filler = LE(fields.filler),
                                 .planes = LE(fields.planes),
                                 .bits = LE(fields.bits),
                                 .size = LE(fields.size),
                                 .offset = LE(fields.offset)};
    return true;
}

bool rlg_may_be_icon(struct reader input)
{
    return read_header(&input).count > 0;
}

bool rlg_is_icon(struct reader input)
{
    struct reader rest = input;
    const uint32_t count = read_header(&rest).count;
    struct icon_entry first;
    return count > 0 && rlg_icon_read_entry(&rest, &first) &&
           first.offset >= ICON_HEADER_SIZE + count * ICON_ENTRY_SIZE &&
           starts_as_icon_picture(icon_part(input, first.offset, UINT64_MAX));
}

//@ requires is_reader(entries); assigns \nothing;
static bool is_sorted(struct reader entries)
{
    uint32_t last = 0;
    struct icon_entry entry;
    /*@ loop invariant is_reader(entries);
        loop assigns entries.at, entry, last;
        loop variant entries.end - entries.at; */
    while (rlg_icon_read_entry(&entries, &entry)) {
        if (entry.offset < last)
            return false;
        last = entry.offset;
    }
    return true;
}

/* Adds an entry to `reach`, the farthest end of the directory and of some entries. */
//@ requires is_icon_directory(directory); assigns \nothing;
static uint64_t reach_with(struct icon_directory directory, uint64_t reach, struct icon_entry entry)
{
    const bool goes_farther =
        icon_entry_starts_inside(directory, entry) && icon_entry_end(entry) > reach;
    return goes_farther ? icon_entry_end(entry) : reach;
}

/* The reach of the entries that would come before this one in a sorted directory. */
//@ requires is_icon_directory(directory); assigns \nothing;
static uint64_t reach_before(struct icon_directory directory, struct icon_entry entry)
{
    uint64_t reach = icon_directory_end(directory);
    struct reader entries = directory.entries;
    struct icon_entry other;
    /*@ loop invariant is_reader(entries);
        loop assigns entries.at, other, reach;
        loop variant entries.end - entries.at; */
    while (rlg_icon_read_entry(&entries, &other)) {
        if (other.offset < entry.offset || (other.offset == entry.offset && other.at < entry.at))
            reach = reach_with(directory, reach, other);
    }
    return reach;
}

//@ requires is_icon_directory(directory); assigns FINDINGS(walk);
static void check_entry(struct walk *walk, struct icon_directory directory, struct icon_entry entry)
{
    trace(walk, entry.at, STRING("entry width=% height=% colours=%"), entry.width, entry.height,
          entry.colours);
    trace(walk, entry.at,
          directory.is_cursor ? STRING("hot spot x=% y=%") : STRING("depth planes=% bits=%"),
          entry.planes, entry.bits, 0);
    trace(walk, entry.at, STRING("picture offset=% size=%"), entry.offset, entry.size, 0);
    if (entry.filler != 0)
        report_expected(walk, RLG_FILLER_NOT_ZERO, ICON_FIELD_OFFSET(entry, filler), 0,
                        entry.filler);

    const uint64_t field = ICON_FIELD_OFFSET(entry, offset);
    if (entry.offset < icon_directory_end(directory))
        rlg_report_with_detail(walk, RLG_TABLE_OUT_OF_BOUNDS, field, icon_directory_end(directory),
                               entry.offset,
                               STRING("it starts at byte %a, and the directory ends at %e"));
    else if (icon_entry_end(entry) > size_of(&directory.file))
        report_expected(walk, RLG_TABLE_OUT_OF_BOUNDS, field, size_of(&directory.file),
                        icon_entry_end(entry));
}

/* Reports a gap before the entry's bytes, or an overlap. Returns whether it is an overlap. */
//@ requires is_reader(file); assigns FINDINGS(walk);
static bool check_start(struct walk *walk, struct reader file, struct icon_entry entry,
                        uint64_t reach)
{
    if (reach <= entry.offset) {
        report_rest(walk, RLG_UNUSED_BYTES, icon_part(file, reach, entry.offset - reach));
        return false;
    }
    rlg_report_with_detail(walk, RLG_ICON_ENTRY_MISMATCH, ICON_FIELD_OFFSET(entry, offset), reach,
                           entry.offset, STRING("it starts at byte %a, and another ends at %e"));
    return true;
}

/*
 * There is no memory to sort in, so an unsorted directory is read again for each entry. That counts
 * as work, and the default limit allows it for about 250 entries.
 */
/*@ requires is_icon_directory(directory) && APART(walk, shares_bytes);
    assigns BUDGET(walk), *shares_bytes; */
static bool check_entries(struct walk *walk, struct icon_directory directory, bool *shares_bytes)
{
    uint64_t reach = icon_directory_end(directory);
    struct reader entries = directory.entries;
    struct icon_entry entry;
    /*@ loop invariant is_reader(entries);
        loop assigns BUDGET(walk), entries.at, entry, reach, *shares_bytes;
        loop variant entries.end - entries.at; */
    while (rlg_icon_read_entry(&entries, &entry)) {
        if (!charge_work(walk, entry.at, directory.is_sorted ? ICON_ENTRY_SIZE : size_of(&entries)))
            return false;
        check_entry(walk, directory, entry);
        const uint64_t before = directory.is_sorted ? reach : reach_before(directory, entry);
        if (icon_entry_starts_inside(directory, entry) &&
            check_start(walk, directory.file, entry, before))
            *shares_bytes = true;
        reach = reach_with(directory, reach, entry);
    }
    report_trailing(walk, icon_part(directory.file, reach, UINT64_MAX));
    return true;
}

bool rlg_icon_read_directory(struct walk *walk, struct reader input,
                             struct icon_directory *directory)
{
    struct reader rest = input;
    const struct icon_header header = read_header(&rest);
    map_span(walk, PART_FILE_HEADER, offset_of(&input), ICON_HEADER_SIZE);
    trace(walk, offset_of(&input), STRING("header type=% entries=%"), header.type, header.count, 0);

    const uint32_t size = header.count * ICON_ENTRY_SIZE;
    struct reader entries;
    if (!read_child(&rest, size, &entries))
        return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&rest), size,
                               remaining(&rest));
    map_rest(walk, PART_DIRECTORY, entries);

    const struct icon_directory unchecked = {.file = input,
                                             .entries = entries,
                                             .is_cursor = header.type == ICON_TYPE_CURSOR,
                                             .is_sorted = is_sorted(entries)};
    bool shares_bytes = false;
    const bool is_checked = check_entries(walk, unchecked, &shares_bytes);
    *directory = unchecked;
    directory->shares_bytes = shares_bytes;
    return is_checked;
}
