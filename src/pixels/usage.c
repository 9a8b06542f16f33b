#include "pixels/usage.h"

#include "core/checked.h"

struct usage rlg_find_usage(const struct surface *indices)
{
    struct usage usage = {{false}};
    const size_t width = indices->width;
    //@ loop assigns y, usage; loop variant indices->height - y;
    for (size_t y = 0; y < indices->height; y++) {
        const uint8_t *row = surface_row(indices, y);
        size_t x = 0;
        /* Much of a picture is often flat, so eight indices that repeat are passed over. */
        //@ loop invariant x <= width; loop assigns x, usage; loop variant width - x;
        for (; width - x >= 8; x += 8) {
            if (x >= 8 && le64(row + x) == le64(row + x - 8))
                continue;
            //@ loop assigns i, usage; loop variant 8 - i;
            for (size_t i = 0; i < 8; i++)
                usage.used[row[x + i]] = true;
        }
        //@ loop assigns x, usage; loop variant width - x;
        for (; x < width; x++)
            usage.used[row[x]] = true;
    }
    return usage;
}

uint8_t rlg_first_entry_like(const struct palette *palette, const struct usage *usage, size_t index)
{
    static const uint8_t black[3] = {0};
    const uint8_t *colour = palette->rgba[index];
    const bool must_be_used = is_same_colour(colour, black);
    size_t first = 0;
    //@ loop assigns first; loop variant index - first;
    while (first < index &&
           (!is_same_colour(palette->rgba[first], colour) || (must_be_used && !usage->used[first])))
        first++;
    return (uint8_t)first;
}

bool rlg_map_indices(const struct surface *indices, const struct usage *usage,
                     const struct index_map *map)
{
    bool any_moves = false;
    //@ loop assigns i, any_moves; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        any_moves |= usage->used[i] && map->to[i] != i;
    const size_t width = indices->width;
    //@ loop assigns y, OUTPUT; loop variant indices->height - y;
    for (size_t y = 0; any_moves && y < indices->height; y++) {
        uint8_t *row = surface_row(indices, y);
        //@ loop assigns x, OUTPUT; loop variant width - x;
        for (size_t x = 0; x < width; x++)
            row[x] = map->to[row[x]];
    }
    return any_moves;
}

bool rlg_merge_entries(const struct surface *indices, const struct palette *palette,
                       struct palette *merged)
{
    const struct usage usage = rlg_find_usage(indices);
    struct index_map map;
    rlg_palette_clear(merged);
    //@ loop assigns i, map, *merged; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        if (usage.used[i]) {
            map.to[i] = rlg_first_entry_like(palette, &usage, i);
            //@ loop assigns c, *merged; loop variant 3 - c;
            for (size_t c = 0; c < 3; c++)
                merged->rgba[map.to[i]][c] = palette->rgba[i][c];
        }
    }
    return rlg_map_indices(indices, &usage, &map);
}

bool rlg_any_entry_differs(const struct palette *before, const struct palette *after)
{
    const size_t entries = min_size(before->entries, PALETTE_ENTRIES);
    //@ loop assigns i; loop variant entries - i;
    for (size_t i = 0; i < entries; i++) {
        if (load_word(before->rgba[i]) != load_word(after->rgba[i]))
            return true;
    }
    return false;
}
