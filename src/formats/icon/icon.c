/*
 * Opening judges the directory and every entry's header, so that one entry's error does not count
 * against the image of the next. The later steps walk the bitmaps that passed.
 */
#include "formats/icon/icon.h"

#include "formats/icon/mask.h"
#include "formats/icon/paint.h"
#include "formats/microsoft/uncompressed.h"

/* Returns how many entries give an image. */
//@ requires is_icon_directory(directory); assigns FINDINGS(walk);
static size_t check_bitmaps(struct walk *walk, struct icon_directory directory)
{
    size_t images = 0;
    struct reader entries = directory.entries;
    struct icon_entry entry;
    struct icon_bitmap bitmap;
    /*@ loop invariant is_reader(entries) && images <= entries.at;
        loop assigns FINDINGS(walk), entries.at, entry, bitmap, images;
        loop variant entries.end - entries.at; */
    while (rlg_icon_read_entry(&entries, &entry)) {
        if (rlg_icon_read_bitmap(walk, directory, entry, &bitmap))
            images++;
        else
            note_loss(walk, RLG_LOSS_IMAGES);
    }
    return images;
}

/*
 * This must come after check_bitmaps. A PNG is then the report's reason only if no other entry is
 * unsupported, however many findings the cap drops. Only its finding has an expected value.
 */
//@ requires is_icon_directory(directory); assigns FINDINGS(walk);
static void report_pngs(struct walk *walk, struct icon_directory directory)
{
    struct reader entries = directory.entries;
    struct icon_entry entry;
    struct reader bytes;
    /*@ loop invariant is_reader(entries);
        loop assigns FINDINGS(walk), entries.at, entry, bytes;
        loop variant entries.end - entries.at; */
    while (rlg_icon_read_entry(&entries, &entry)) {
        if (!find_icon_bytes(walk, directory, entry, &bytes) || !starts_as_png(bytes))
            continue;
        rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, entry.offset,
                               size_of(&entries) / ICON_ENTRY_SIZE,
                               (offset_of(&entries) - start_of(&entries)) / ICON_ENTRY_SIZE,
                               STRING("PNG inside, in entry %a of %e"));
        /* Bytes that entries share have their warning, and must not be counted twice. */
        if (directory.shares_bytes)
            map_rest(walk, PART_UNUSED, bytes);
        else
            count_unchecked(walk, UNCHECKED_PNG, entry.offset, size_of(&bytes));
    }
}

bool rlg_icon_open(struct walk *walk, struct icon *icon, struct reader input)
{
    struct icon_directory directory;
    if (!rlg_icon_read_directory(walk, input, &directory))
        return false;
    icon->directory = directory;
    icon->unwalked = directory.entries;
    icon->images = check_bitmaps(walk, directory);
    report_pngs(walk, directory);
    return true;
}

/* Moves to the next entry that gives an image. What is wrong with the others has been reported. */
/*@ requires is_icon_directory(directory) && is_reader(*entries);
    requires \valid(walk) && \valid(entries) && \valid(entry) && \valid(bitmap);
    requires \separated(walk, entries, entry, bitmap);
    assigns FINDINGS(walk), entries->at, *entry, *bitmap;
    ensures is_reader(*entries) && (\result ==> is_icon_bitmap(*bitmap)); */
static bool find_next_bitmap(struct walk *walk, struct icon_directory directory,
                             struct reader *entries, struct icon_entry *entry,
                             struct icon_bitmap *bitmap)
{
    const bool was_muted = mute(walk);
    bool is_found = false;
    /*@ loop invariant is_reader(*entries) && (is_found ==> is_icon_bitmap(*bitmap));
        loop assigns FINDINGS(walk), entries->at, *entry, *bitmap, is_found;
        loop variant entries->end - entries->at; */
    while (!is_found && rlg_icon_read_entry(entries, entry))
        is_found = rlg_icon_read_bitmap(walk, directory, *entry, bitmap);
    unmute(walk, was_muted);
    return is_found;
}

//@ assigns FINDINGS(walk);
static void check_match(struct walk *walk, struct icon_entry entry, bool is_cursor,
                        struct dib_header header)
{
    const rlg_code code = RLG_ICON_ENTRY_MISMATCH;
    const struct icon_mismatch mismatch = icon_mismatch_of(entry, is_cursor, header);
    if (mismatch.width)
        rlg_report_with_detail(walk, code, ICON_FIELD_OFFSET(entry, width), header.width,
                               entry.width, STRING("width %a, not %e"));
    if (mismatch.height)
        rlg_report_with_detail(walk, code, ICON_FIELD_OFFSET(entry, height), header.height,
                               entry.height, STRING("height %a, not %e"));
    if (mismatch.colours)
        rlg_report_with_detail(walk, code, ICON_FIELD_OFFSET(entry, colours), header.colours,
                               entry.colours, STRING("%a colours, not %e"));
    if (mismatch.bits)
        rlg_report_with_detail(walk, code, ICON_FIELD_OFFSET(entry, bits), header.bits, entry.bits,
                               STRING("%a bits, not %e"));
}

/* Reads the palette and settles the alpha of the image that has begun. */
/*@ requires APART(walk, layout) && is_icon_bitmap(bitmap);
    assigns WALKING(walk), *layout;
    ensures is_layout(*layout) && is_row_depth(layout->header.bits); */
static void load_bitmap(struct walk *walk, struct icon_bitmap bitmap, bool shares_bytes,
                        struct bitmap_layout *layout)
{
    struct dib_header header = bitmap.header;
    struct reader palette = bitmap.palette;
    rlg_dib_trace_header(walk, &header);
    map_span(walk, PART_IMAGE_HEADER, header.offset, DIB_INFO_SIZE);
    /* Colours that no pixel can use are unchecked bytes, which must not be counted twice. */
    if (shares_bytes && header.bits > 8) {
        report_rest(walk, RLG_UNUSED_BYTES, palette);
        header.colours = 0;
    }
    POISON_GUARD(layout->after_palette);
    rlg_dib_read_palette(walk, &header, &palette, &layout->palette);
    layout->header = header;
    layout->pixel_data = bitmap.rows;
    layout->profile_follows = false;
    if (rlg_icon_has_alpha(walk, layout))
        layout->header.masks[MASK_ALPHA] = UINT32_C(0xFF000000);
}

/*@ requires \valid(walk);
    assigns BUDGET(walk), IMAGE(walk);
    ensures counted_image(\old(walk->report.images), *walk, \result); */
static bool begin_image(struct walk *walk, struct dib_header header, size_t size)
{
    const uint64_t pixels = (uint64_t)header.width * header.height;
    /* Entries may share their bytes, so each one pays for them anew. */
    if (!charge_work(walk, header.offset, size) ||
        !rlg_begin_image(walk, header.offset, header.width, header.height, pixels))
        return false;
    walk->image.flags = RLG_IMAGE_ALPHA;
    if (pixels == 0)
        report(walk, RLG_EMPTY_IMAGE, header.offset);
    return true;
}

/* Only the pixels tell whether 32 bits need their mask, so opening has left that question. */
//@ requires is_icon_bitmap(bitmap); assigns FINDINGS(walk);
static void check_cut(struct walk *walk, struct icon_bitmap bitmap, bool uses_mask)
{
    const struct dib_header mask = icon_mask_header(bitmap.header.width, bitmap.header.height);
    const uint64_t needed = icon_bitmap_size(bitmap.header);
    /* Such an error came when the file was opened. It counts here too, so that rlg_decode fails. */
    if (bitmap.is_cut)
        walk->faults = saturating_add(walk->faults, 1);
    else if (uses_mask && size_of(&bitmap.rest) < needed)
        report_expected(walk, RLG_PIXEL_DATA_TRUNCATED, first_cut_row(mask, bitmap.mask), needed,
                        size_of(&bitmap.rest));
}

bool rlg_icon_next(struct walk *walk, struct icon *icon)
{
    struct reader entries = icon->unwalked;
    struct icon_entry entry;
    struct icon_bitmap bitmap;
    if (!find_next_bitmap(walk, icon->directory, &entries, &entry, &bitmap) ||
        !begin_image(walk, bitmap.header, size_of(&bitmap.rest)))
        return false;
    icon->unwalked = entries;
    icon->entry = entry;
    icon->mask = bitmap.mask;
    check_match(walk, entry, icon->directory.is_cursor, bitmap.header);
    load_bitmap(walk, bitmap, icon->directory.shares_bytes, &icon->layout);
    if (bitmap.header.bits <= 8)
        rlg_palette_offer(&icon->layout.palette, &walk->image);
    report_rest(walk, RLG_UNUSED_BYTES, bitmap.rest);
    if (walk->halted)
        return false;
    check_cut(walk, bitmap, icon_uses_mask(&icon->layout));
    return true;
}

void rlg_icon_image(struct walk *walk, struct icon *icon, const struct surface *out)
{
    rlg_uncompressed_walk(walk, &icon->layout, out);
    rlg_icon_check_mask(walk, &icon->layout, icon->mask);
    if (out != NULL && out->layout != RLG_INDEX8 && icon_uses_mask(&icon->layout))
        rlg_icon_paint_mask(walk, icon->mask, out);
}
