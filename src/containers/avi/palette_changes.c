#include "containers/avi/palette_changes.h"

struct change_header {
    uint8_t first[1];
    uint8_t count[1]; /* 0 means 256 */
    uint8_t flags[2];
};

enum {
    ENTRY_SIZE = 4 /* red, green, blue and an ignored byte: not the order of a strf */
};

/* Reports and forgets each pending change that has set an entry from `first` up to `end`. */
static void report_idle_changes(struct walk *walk, struct pending_changes *pending, size_t first,
                                size_t end)
{
    for (size_t i = first; i < end; i++) {
        const size_t offset = pending->set_by[i];
        if (offset == 0)
            continue;
        /* The entries of one change are neighbours. */
        size_t start = i;
        while (start > 0 && pending->set_by[start - 1] == offset)
            start--;
        size_t count = 0;
        while (start + count < PALETTE_ENTRIES && pending->set_by[start + count] == offset)
            pending->set_by[start + count++] = 0;
        report_span(walk, RLG_IDLE_DATA, offset,
                    CHUNK_HEADER_SIZE + sizeof(struct change_header) + count * ENTRY_SIZE);
    }
}

static void add_pending(struct walk *walk, struct pending_changes *pending, size_t offset,
                        size_t first, size_t count)
{
    POISON_GUARD(pending->guard);
    if (!pending->any)
        memset(pending->set_by, 0, sizeof pending->set_by);
    pending->any = true;
    report_idle_changes(walk, pending, first, first + count);
    for (size_t i = first; i < first + count; i++)
        pending->set_by[i] = offset;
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
    rlg_palette_load(palette, first, count, entries, ENTRY_SIZE, ORDER_RGB);
    add_pending(walk, pending, chunk->offset, first, count);
    report_rest(walk, RLG_UNUSED_BYTES, data);
}

void rlg_avi_report_unshown_changes(struct walk *walk, struct pending_changes *pending)
{
    POISON_GUARD(pending->guard);
    if (pending->any)
        report_idle_changes(walk, pending, 0, PALETTE_ENTRIES);
}
