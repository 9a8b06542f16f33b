#include "pixels/usage.h"

struct usage rlg_find_usage(const struct surface *indices)
{
    struct usage usage = {{false}};
    const size_t width = indices->width;
    for (size_t y = 0; y < indices->height; y++) {
        const uint8_t *row = surface_row(indices, y);
        for (size_t x = 0; x < width; x++)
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
    while (!is_same_colour(palette->rgba[first], colour) || (must_be_used && !usage->used[first]))
        first++;
    return (uint8_t)first;
}

bool rlg_map_indices(const struct surface *indices, const struct usage *usage,
                     const struct index_map *map)
{
    bool any_moves = false;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        any_moves |= usage->used[i] && map->to[i] != i;
    const size_t width = indices->width;
    for (size_t y = 0; any_moves && y < indices->height; y++) {
        uint8_t *row = surface_row(indices, y);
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
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        if (usage.used[i]) {
            map.to[i] = rlg_first_entry_like(palette, &usage, i);
            memcpy(merged->rgba[map.to[i]], palette->rgba[i], 3);
        }
    }
    return rlg_map_indices(indices, &usage, &map);
}

bool rlg_any_entry_differs(const struct palette *before, const struct palette *after)
{
    return memcmp(before->rgba, after->rgba, before->entries * sizeof before->rgba[0]) != 0;
}
