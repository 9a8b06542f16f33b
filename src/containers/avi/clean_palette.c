/*
 * A new colour takes the entry that it has in the input, if no colour has had that yet. So an
 * ordinary film keeps its indices, and the input gets at most 256 such choices. All other entries
 * are handed out in an order that depends on the colours alone.
 */
#include "containers/avi/clean_palette.h"

#include "core/checked.h"

/* The input's entries whose colours have no entry in the copy yet, in the order of those colours.
 */
struct waiting {
    uint8_t index[PALETTE_ENTRIES];
    size_t count;
};

/*@ requires waiting->count < PALETTE_ENTRIES && index < PALETTE_ENTRIES && \valid_read(palette);
    assigns *waiting;
    ensures waiting->count == \old(waiting->count) + 1; */
static void add_waiting(struct waiting *waiting, const struct palette *palette, size_t index)
{
    size_t at = waiting->count++;
    const uint32_t colour = be_bytes(palette->rgba[index], 3);
    /*@ loop invariant at < PALETTE_ENTRIES;
        loop assigns at, waiting->index[..]; loop variant at; */
    for (; at > 0 && be_bytes(palette->rgba[waiting->index[at - 1]], 3) > colour; at--)
        waiting->index[at] = waiting->index[at - 1];
    waiting->index[at] = (uint8_t)index;
}

/*@ requires \valid_read(writer) && entry < PALETTE_ENTRIES && readable(colour, 3);
    assigns \nothing; */
static bool has_colour(const struct avi_writer *writer, size_t entry, const uint8_t *colour)
{
    return writer->is_set[entry] && is_same_colour(writer->palette[entry], colour);
}

/* The copy's entry that has this colour already, or PALETTE_ENTRIES. */
/*@ requires \valid_read(writer) && guess < PALETTE_ENTRIES && readable(colour, 3);
    assigns \nothing;
    ensures \result <= PALETTE_ENTRIES; */
static size_t find_entry(const struct avi_writer *writer, const uint8_t *colour, size_t guess)
{
    if (has_colour(writer, guess, colour))
        return guess;
    size_t entry = 0;
    /*@ loop invariant entry <= PALETTE_ENTRIES;
        loop assigns entry; loop variant PALETTE_ENTRIES - entry; */
    while (entry < PALETTE_ENTRIES && !has_colour(writer, entry, colour))
        entry++;
    return entry;
}

/*
 * The first entry that no colour has had, or else the first that this frame does not use. There is
 * one, since a frame has no more colours than there are entries.
 */
//@ assigns \nothing; ensures \result < PALETTE_ENTRIES;
static size_t spare_entry(const struct avi_writer *writer, const struct usage *taken)
{
    size_t first_unused = PALETTE_ENTRIES - 1;
    /*@ loop invariant first_unused < PALETTE_ENTRIES;
        loop assigns entry, first_unused; loop variant PALETTE_ENTRIES - entry; */
    for (size_t entry = 0; entry < PALETTE_ENTRIES; entry++) {
        if (taken->used[entry])
            continue;
        if (!writer->is_set[entry])
            return entry;
        first_unused = min_size(first_unused, entry);
    }
    return first_unused;
}

//@ requires index < PALETTE_ENTRIES && entry < PALETTE_ENTRIES; assigns *entries;
static void take_entry(struct frame_entries *entries, const struct palette *palette, size_t index,
                       size_t entry)
{
    entries->map.to[index] = (uint8_t)entry;
    entries->usage.used[entry] = true;
    //@ loop assigns c, *entries; loop variant 3 - c;
    for (size_t c = 0; c < 3; c++)
        entries->palette.rgba[entry][c] = palette->rgba[index][c];
}

void rlg_avi_choose_entries(const struct avi_writer *writer, const struct palette *palette,
                            const struct usage *usage, struct frame_entries *entries)
{
    struct waiting waiting = {.count = 0};
    entries->usage = (struct usage){{false}};
    /*@ loop invariant waiting.count <= i <= PALETTE_ENTRIES;
        loop assigns i, waiting, *entries; loop variant PALETTE_ENTRIES - i; */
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
        take_entry(entries, palette, i, entry);
    }

    size_t entry = 0;
    /*@ loop invariant entry < PALETTE_ENTRIES;
        loop assigns at, entry, *entries; loop variant waiting.count - at; */
    for (size_t at = 0; at < waiting.count; at++) {
        const size_t index = waiting.index[at];
        if (at == 0 || !is_same_colour(palette->rgba[waiting.index[at - 1]], palette->rgba[index]))
            entry = spare_entry(writer, &entries->usage);
        take_entry(entries, palette, index, entry);
    }
}
