/* What rlg_fix changes in an icon or a cursor: the directory, and bytes that are in no picture. */
#include "formats/edits.h"
#include "formats/icon/entry.h"
#include "formats/icon/icon.h"

enum {
    FIELDS_OF_AN_ENTRY = ICON_ENTRY_SIZE / 4
};

/* After a walk without an error, every entry holds a bitmap. */
static struct dib_header header_of(struct reader file, struct icon_entry entry)
{
    struct reader bytes = icon_part(file, entry.offset, entry.size);
    struct dib_header header = {0};
    const bool is_read = rlg_dib_read_fields(&bytes, DIB_INFO_SIZE, &header);
    (void)is_read;
    header.height /= 2;
    return header;
}

/* If a picture starts there, the count of entries may be too small. */
static bool cut_unless_picture(struct edits *edits, struct reader file, size_t start, size_t end)
{
    cut_span(edits, start, end);
    return !starts_as_icon_picture(icon_part(file, start, end - start));
}

static void match_entry(struct edits *edits, struct icon_entry entry, struct icon_mismatch mismatch,
                        struct dib_header header)
{
    const uint32_t colours = mismatch.colours ? header.colours % PALETTE_ENTRIES : entry.colours;
    if (mismatch.width || mismatch.height || mismatch.colours)
        set_field(edits, entry.at,
                  icon_stored_side(header.width) | icon_stored_side(header.height) << 8 |
                      colours << 16 | entry.filler << 24);
    if (mismatch.bits)
        set_field(edits, (size_t)ICON_FIELD_OFFSET(entry, planes),
                  entry.planes | header.bits << 16);
}

/* The entry's size may be right and the bitmap's header wrong. Then a surplus is pixels. */
static bool may_be_understated(struct dib_header header, struct icon_mismatch mismatch)
{
    return mismatch.width || mismatch.height || mismatch.colours || mismatch.bits ||
           header.colours < usable_entries(header.bits);
}

/* `end` is where the last bitmap ended, and moves on. False if the file must stay as it is. */
static bool plan_entry(const struct icon_directory *directory, struct icon_entry entry, size_t *end,
                       struct edits *edits)
{
    const struct dib_header header = header_of(directory->file, entry);
    const struct icon_mismatch mismatch = icon_mismatch_of(entry, directory->is_cursor, header);
    const size_t size = (size_t)min_u64(icon_bitmap_size(header), entry.size);
    if (entry.size > size && may_be_understated(header, mismatch))
        return false;
    if (!cut_unless_picture(edits, directory->file, *end, entry.offset))
        return false;
    *end = entry.offset + size;

    match_entry(edits, entry, mismatch, header);
    if (entry.size > size)
        set_field(edits, (size_t)ICON_FIELD_OFFSET(entry, size), size);
    if (edits->splice_count > 0)
        set_field(edits, (size_t)ICON_FIELD_OFFSET(entry, offset),
                  edited_offset(edits, entry.offset));
    return true;
}

/* Each splice comes with a field, so room for an entry's fields is room for all of its edits. */
static bool plan_entries(const struct icon_directory *directory, struct original file,
                         struct edits *edits)
{
    size_t end = icon_directory_end(*directory);
    size_t last_end = end; /* as its entry states it */
    struct reader entries = directory->entries;
    for (struct icon_entry entry; rlg_icon_read_entry(&entries, &entry);) {
        if (edits->field_count + FIELDS_OF_AN_ENTRY > MOST_EDITS ||
            !plan_entry(directory, entry, &end, edits))
            return false;
        last_end = (size_t)icon_entry_end(entry);
    }
    /* Trailing zeros that the policy allows stay. */
    return cut_unless_picture(edits, directory->file, end,
                              file.end < file.size ? file.size : last_end);
}

void rlg_icon_plan_fix(const struct walk *walk, const struct icon *state, struct original file,
                       struct edits *edits)
{
    const struct icon_directory *directory = &state->directory;
    if (was_found(walk, RLG_MASK_TRUNCATED))
        return; /* What follows that entry may be the rest of its mask. */
    bool is_planned;
    if (directory->is_sorted && !directory->shares_bytes)
        is_planned = plan_entries(directory, file, edits);
    else
        is_planned = !was_found(walk, RLG_UNUSED_BYTES) &&
                     cut_unless_picture(edits, directory->file, file.end, file.size);
    if (!is_planned)
        edits->splice_count = edits->field_count = 0;
}
