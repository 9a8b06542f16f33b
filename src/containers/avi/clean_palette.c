/*
 * A new colour takes the entry that it has in the input, if no colour has had that yet. So an
 * ordinary film keeps its indices, and the input gets at most 256 such choices. All other entries
 * are handed out in an order that depends on the colours alone.
 */
#include "containers/avi/clean_palette.h"

/* The input's entries whose colours have no entry in the copy yet, in the order of those colours.
 */
struct waiting {
    uint8_t index[PALETTE_ENTRIES];
    size_t count;
};

static void add_waiting(struct waiting *waiting, const struct palette *palette, size_t index)
{
    size_t at = waiting->count++;
    for (; at > 0 && memcmp(palette->rgba[waiting->index[at - 1]], palette->rgba[index], 3) > 0;
         at--)
        waiting->index[at] = waiting->index[at - 1];
    waiting->index[at] = (uint8_t)index;
}

static bool has_colour(const struct avi_writer *writer, size_t entry, const uint8_t *colour)
{
    return writer->is_set[entry] && is_same_colour(writer->palette[entry], colour);
}

/* The copy's entry that has this colour already, or PALETTE_ENTRIES. */
static size_t find_entry(const struct avi_writer *writer, const uint8_t *colour, size_t guess)
{
    if (has_colour(writer, guess, colour))
        return guess;
    size_t entry = 0;
    while (entry < PALETTE_ENTRIES && !has_colour(writer, entry, colour))
        entry++;
    return entry;
}

/*
 * The first entry that no colour has had, or else the first that this frame does not use. There is
 * one, since a frame has no more colours than there are entries.
 */
static size_t spare_entry(const struct avi_writer *writer, const struct usage *taken)
{
    for (size_t entry = 0; entry < PALETTE_ENTRIES; entry++) {
        if (!writer->is_set[entry] && !taken->used[entry])
            return entry;
    }
    size_t entry = 0;
    while (taken->used[entry])
        entry++;
    return entry;
}

static void take_entry(struct frame_entries *entries, size_t index, size_t entry,
                       const uint8_t *colour)
{
    entries->map.to[index] = (uint8_t)entry;
    entries->usage.used[entry] = true;
    memcpy(entries->palette.rgba[entry], colour, 3);
}

void rlg_avi_choose_entries(const struct avi_writer *writer, const struct palette *palette,
                            const struct usage *usage, struct frame_entries *entries)
{
    struct waiting waiting = {.count = 0};
    entries->usage = (struct usage){{false}};
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        if (!usage->used[i])
            continue;
        size_t entry = find_entry(writer, palette->rgba[i], entries->map.to[i]);
        if (entry == PALETTE_ENTRIES) {
            entry = rlg_first_entry_like(palette, usage, i);
            if (writer->is_set[entry]) {
                add_waiting(&waiting, palette, i);
                continue;
            }
        }
        take_entry(entries, i, entry, palette->rgba[i]);
    }

    size_t entry = 0;
    for (size_t at = 0; at < waiting.count; at++) {
        const uint8_t *colour = palette->rgba[waiting.index[at]];
        if (at == 0 || !is_same_colour(entries->palette.rgba[entry], colour))
            entry = spare_entry(writer, &entries->usage);
        take_entry(entries, waiting.index[at], entry, colour);
    }
}
