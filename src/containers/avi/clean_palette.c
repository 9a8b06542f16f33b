/*
 * A new colour takes the entry that it has in the input, if no colour has had that yet. So an
 * ordinary film keeps its indices, and the input gets at most 256 such choices. All other entries
 * are handed out in an order that depends on the colours alone.
 */
#include "containers/avi/clean_palette.h"

enum {
    NO_COLOUR = 1 << 24
};

/* As 0xRRGGBB. */
//@ requires readable(rgb, 3); assigns \nothing; ensures \result < NO_COLOUR;
static uint32_t colour_of(const uint8_t *rgb)
{
    return rgb[0] * 0x10000U + rgb[1] * 0x100U + rgb[2];
}

/* The colours of the copy's entries. They are listed only when a frame needs a search. */
struct copy_colours {
    bool is_listed;
    bool are_all_set;
    uint32_t colour[PALETTE_ENTRIES];
};

//@ requires \valid_read(writer); assigns *copy;
static void list_colours(const struct avi_writer *writer, struct copy_colours *copy)
{
    copy->is_listed = true;
    copy->are_all_set = true;
    //@ loop assigns i, *copy; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        copy->colour[i] = writer->is_set[i] ? colour_of(writer->palette[i]) : NO_COLOUR;
        copy->are_all_set &= writer->is_set[i];
    }
}

/*@ requires \valid_read(writer) && entry < PALETTE_ENTRIES && readable(colour, 3);
    assigns \nothing; */
static bool has_colour(const struct avi_writer *writer, size_t entry, const uint8_t *colour)
{
    return writer->is_set[entry] && is_same_colour(writer->palette[entry], colour);
}

/* The copy's entry that has this colour already, or PALETTE_ENTRIES. No two have the same. */
/*@ requires \valid_read(writer) && guess < PALETTE_ENTRIES && readable(rgb, 3);
    assigns *copy;
    ensures \result <= PALETTE_ENTRIES; */
static size_t find_entry(const struct avi_writer *writer, struct copy_colours *copy,
                         const uint8_t *rgb, size_t guess)
{
    if (has_colour(writer, guess, rgb))
        return guess;
    if (!copy->is_listed)
        list_colours(writer, copy);
    /* A film may change every colour in every frame. Compilers make vector code of this search. */
    const uint32_t colour = colour_of(rgb);
    uint32_t found = 0;
    //@ loop assigns i, found; loop variant PALETTE_ENTRIES - i;
    for (uint32_t i = 0; i < PALETTE_ENTRIES; i++)
        found |= copy->colour[i] == colour ? i : 0;
    const size_t entry = found % PALETTE_ENTRIES;
    return has_colour(writer, entry, rgb) ? entry : PALETTE_ENTRIES;
}

/*
 * The first entry that no colour has had, or else the first that this frame does not use. There is
 * one, since a frame has no more colours than there are entries. That makes two rounds through the
 * entries, and `step` is how far the frame's last search has come in them.
 */
//@ assigns *step; ensures \result < PALETTE_ENTRIES;
static size_t spare_entry(const struct avi_writer *writer, const struct usage *taken, size_t *step)
{
    const size_t last = 2 * PALETTE_ENTRIES - 1;
    //@ loop assigns *step; loop variant last - *step;
    while (*step < last && (taken->used[*step % PALETTE_ENTRIES] ||
                            (*step < PALETTE_ENTRIES && writer->is_set[*step])))
        ++*step;
    return *step % PALETTE_ENTRIES;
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

/* The input's entries whose colours have no entry in the copy yet. */
struct waiting {
    uint8_t index[PALETTE_ENTRIES];
    size_t count;
};

/* A counting sort by channel `c`. Entries that are equal in it keep their order. */
/*@ requires \valid_read(palette) && c < 3 && waiting->count <= PALETTE_ENTRIES;
    assigns waiting->index[..]; */
static void sort_by_channel(struct waiting *waiting, const struct palette *palette, size_t c)
{
    const struct waiting unsorted = *waiting;
    uint8_t places[UINT8_MAX + 1] = {0}; /* for each value: first its count, then its next place */
    //@ loop assigns at, places[..]; loop variant unsorted.count - at;
    for (size_t at = 0; at < unsorted.count; at++) {
        const uint8_t value = palette->rgba[unsorted.index[at]][c];
        places[value] = (uint8_t)(places[value] + 1);
    }
    uint8_t start = 0;
    //@ loop assigns value, start, places[..]; loop variant UINT8_MAX + 1 - value;
    for (size_t value = 0; value <= UINT8_MAX; value++) {
        const uint8_t count = places[value];
        places[value] = start;
        start = (uint8_t)(start + count);
    }
    //@ loop assigns at, places[..], waiting->index[..]; loop variant unsorted.count - at;
    for (size_t at = 0; at < unsorted.count; at++) {
        const uint8_t value = palette->rgba[unsorted.index[at]][c];
        waiting->index[places[value]] = unsorted.index[at];
        places[value] = (uint8_t)(places[value] + 1);
    }
}

/* Hands out spare entries in the order of the colours. */
/*@ requires APART(writer, entries) && APART(palette, waiting) && waiting->count <= PALETTE_ENTRIES;
    requires \separated(writer, palette, waiting, entries);
    assigns waiting->index[..], *entries; */
static void serve_waiting(const struct avi_writer *writer, const struct palette *palette,
                          struct waiting *waiting, struct frame_entries *entries)
{
    //@ loop invariant c <= 3; loop assigns c, waiting->index[..]; loop variant c;
    for (size_t c = 3; c > 0 && waiting->count > 1; c--)
        sort_by_channel(waiting, palette, c - 1);
    size_t step = 0;
    size_t entry = 0;
    /*@ loop invariant entry < PALETTE_ENTRIES;
        loop assigns at, step, entry, *entries; loop variant waiting->count - at; */
    for (size_t at = 0; at < waiting->count; at++) {
        const size_t index = waiting->index[at];
        if (at == 0 || !is_same_colour(palette->rgba[waiting->index[at - 1]], palette->rgba[index]))
            entry = spare_entry(writer, &entries->usage, &step);
        take_entry(entries, palette, index, entry);
    }
}

void rlg_avi_choose_entries(const struct avi_writer *writer, const struct palette *palette,
                            const struct usage *usage, struct frame_entries *entries)
{
    struct copy_colours copy = {.is_listed = false};
    struct waiting waiting = {.count = 0};
    entries->usage = (struct usage){{false}};
    /*@ loop invariant waiting.count <= i <= PALETTE_ENTRIES;
        loop assigns i, copy, waiting, *entries; loop variant PALETTE_ENTRIES - i; */
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        if (!usage->used[i])
            continue;
        size_t entry = find_entry(writer, &copy, palette->rgba[i], entries->map.to[i]);
        if (entry == PALETTE_ENTRIES) {
            entry = (uint8_t)(copy.are_all_set ? i : rlg_first_entry_like(palette, usage, i));
            if (writer->is_set[entry]) {
                waiting.index[waiting.count++] = (uint8_t)i;
                continue;
            }
        }
        take_entry(entries, palette, i, entry);
    }
    serve_waiting(writer, palette, &waiting, entries);
}
