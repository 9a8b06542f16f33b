#include "containers/avi/palette_changes.h"

#include "formats/microsoft/header.h"

struct change_header {
    uint8_t first[1];
    uint8_t count[1]; /* 0 means 256 */
    uint8_t flags[2];
};

enum {
    ENTRY_SIZE = 4 /* red, green, blue and an ignored byte: not the order of a strf */
};

/* Forgets the pending change that has set `entry`, and returns how many entries it has set. */
/*@ requires entry < PALETTE_ENTRIES;
    assigns pending->set_by[..];
    ensures \result <= PALETTE_ENTRIES; */
static size_t forget_change(struct pending_changes *pending, size_t entry)
{
    const size_t offset = pending->set_by[entry];
    /* The entries of one change are neighbours. */
    size_t start = entry;
    //@ loop invariant start <= entry; loop assigns start; loop variant start;
    while (start > 0 && pending->set_by[start - 1] == offset)
        start--;
    size_t end = start;
    /*@ loop invariant start <= end <= PALETTE_ENTRIES;
        loop assigns end, pending->set_by[..];
        loop variant PALETTE_ENTRIES - end; */
    while (end < PALETTE_ENTRIES && pending->set_by[end] == offset)
        pending->set_by[end++] = 0;
    return end - start;
}

/* Reports and forgets each pending change that has set an entry from `first` up to `end`. */
//@ requires end <= PALETTE_ENTRIES; assigns FINDINGS(walk), pending->set_by[..];
static void report_idle_changes(struct walk *walk, struct pending_changes *pending, size_t first,
                                size_t end)
{
    //@ loop assigns FINDINGS(walk), i, pending->set_by[..]; loop variant end - i;
    for (size_t i = first; i < end; i++) {
        const size_t offset = pending->set_by[i];
        if (offset == 0)
            continue;
        const size_t count = forget_change(pending, i);
        report_span(walk, RLG_IDLE_DATA, offset,
                    CHUNK_HEADER_SIZE + sizeof(struct change_header) + count * ENTRY_SIZE);
    }
}

//@ requires end <= PALETTE_ENTRIES; assigns pending->set_by[..];
static void mark_entries(struct pending_changes *pending, size_t first, size_t end, size_t offset)
{
    //@ loop assigns i, pending->set_by[..]; loop variant end - i;
    for (size_t i = first; i < end; i++)
        pending->set_by[i] = offset;
}

//@ requires end <= PALETTE_ENTRIES; assigns FINDINGS(walk), *pending;
static void add_pending(struct walk *walk, struct pending_changes *pending, size_t offset,
                        size_t first, size_t end)
{
    POISON_GUARD(pending->guard);
    if (!pending->any)
        mark_entries(pending, 0, PALETTE_ENTRIES, 0);
    pending->any = true;
    report_idle_changes(walk, pending, first, end);
    mark_entries(pending, first, end, offset);
}

void rlg_avi_change_palette(struct walk *walk, const struct chunk *chunk, struct palette *palette,
                            struct pending_changes *pending)
{
    struct reader data = chunk->data;
    struct change_header header;
    if (!READ_STRUCT(&data, &header)) {
        report_expected(walk, RLG_AVI_PALETTE_CHANGE_INVALID, chunk->offset, sizeof header,
                        size_of(&data));
        return;
    }
    const size_t first = LE(header.first);
    const size_t count = LE(header.count) != 0 ? LE(header.count) : PALETTE_ENTRIES;
    trace(walk, offset_of(&data), STRING("palette change first=% entries=%"), first, count, 0);
    const uint8_t *entries;
    if (first + count > PALETTE_ENTRIES) {
        rlg_report_with_detail(walk, RLG_AVI_PALETTE_CHANGE_INVALID, chunk->offset, PALETTE_ENTRIES,
                               first + count, STRING("up to entry %a of %e"));
        return;
    }
    if (!read_bytes(&data, count * ENTRY_SIZE, &entries)) {
        report_expected(walk, RLG_AVI_PALETTE_CHANGE_INVALID, chunk->offset,
                        sizeof header + count * ENTRY_SIZE, size_of(&data));
        return;
    }
    map_since(walk, PART_PALETTE, start_of(&data), data);
    rlg_dib_check_fourth_bytes(walk, entries, count);
    rlg_palette_load(palette, first, count, entries, ENTRY_SIZE, ORDER_RGB);
    add_pending(walk, pending, chunk->offset, first, first + count);
    report_rest(walk, RLG_UNUSED_BYTES, data);
}

void rlg_avi_report_unshown_changes(struct walk *walk, struct pending_changes *pending)
{
    POISON_GUARD(pending->guard);
    if (pending->any)
        report_idle_changes(walk, pending, 0, PALETTE_ENTRIES);
}
