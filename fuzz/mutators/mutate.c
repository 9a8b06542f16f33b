#include "mutate.h"

#include <string.h>

#include "layout.h"

enum {
    LONGEST_PIECE = 4096, /* of a longer region, a part is mutated */
    MOST_GROWTH = 1024,
};

/* The bytes from `start` to `end` are to become `bytes`. */
struct edit {
    size_t start;
    size_t end;
    size_t size;
    uint8_t bytes[2 * LONGEST_PIECE];
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t rlg_mutate_blindly(uint8_t *data, size_t size, size_t capacity, uint32_t *seed)
{
    static const uint8_t notable[] = {0, 0, 1, 2, 3, 0x7F, 0x80, 0xFF};
    const size_t kind = size > 0 ? rlg_random_below(seed, 4) : 0;
    size_t count = 1 + rlg_random_below(seed, kind < 2 ? 8 : 2);
    const size_t at = rlg_random_below(seed, size + (kind == 0));
    if (kind == 0) {
        count = smaller(count, capacity - size);
        memmove(data + at + count, data + at, size - at);
        size += count;
    } else if (kind == 1) {
        count = smaller(count, smaller(size - at, size - 1));
        memmove(data + at, data + at + count, size - at - count);
        return size - count;
    }
    for (size_t i = at; i < smaller(at + count, size); i++)
        data[i] = rlg_random_below(seed, 2) ? (uint8_t)rlg_random_below(seed, 256)
                                            : notable[rlg_random_below(seed, sizeof notable)];
    return size;
}

/* How far a place moves when the edit is made. */
static int64_t movement(const struct edit *edit, uint64_t place)
{
    return place >= edit->end ? (int64_t)edit->size - (int64_t)(edit->end - edit->start) : 0;
}

/* What the link's field must become. */
static int64_t new_value(const struct layout *layout, const struct link *link,
                         const struct edit *edit)
{
    const uint64_t value = link->is_big_endian ? rlg_layout_be(layout, link->field, link->width)
                                               : rlg_layout_le(layout, link->field, link->width);
    return (int64_t)value + movement(edit, link->to) - movement(edit, link->from);
}

/* Changes the fields that span the edit. If one is too narrow, it changes none. */
static bool update_links(uint8_t *data, const struct layout *layout, const struct edit *edit)
{
    static int64_t values[MOST_LINKS]; /* all are read first, as a field may have several links */
    for (size_t i = 0; i < layout->link_count; i++) {
        const struct link *link = &layout->links[i];
        const bool is_replaced = link->field >= edit->start && link->field < edit->end;
        values[i] = is_replaced ? 0 : new_value(layout, link, edit);
        if (values[i] < 0 || values[i] >> 8 * link->width != 0)
            return false;
    }
    for (size_t i = 0; i < layout->link_count; i++) {
        const struct link *link = &layout->links[i];
        for (size_t byte = 0; byte < link->width; byte++) {
            const size_t place = link->is_big_endian ? link->width - 1 - byte : byte;
            data[link->field + place] = (uint8_t)(values[i] >> 8 * byte);
        }
    }
    return true;
}

/* The file may grow by `room` bytes. */
static void plan_edit(struct edit *edit, const uint8_t *data, struct region region, size_t room,
                      uint32_t *seed, rlg_byte_mutator *mutate)
{
    const size_t length = smaller(region.end - region.start, LONGEST_PIECE);
    edit->start = region.start + rlg_random_below(seed, region.end - region.start - length + 1);
    edit->end = edit->start + length;
    memcpy(edit->bytes, data + edit->start, length);
    memcpy(edit->bytes + length, data + edit->start, length);
    if (region.kind == WHOLE) {
        edit->size = rlg_random_below(seed, 2) && length <= room ? 2 * length : 0;
        edit->size = length == region.end - region.start ? edit->size : length;
        return;
    }
    const size_t most = length + (region.kind == FIXED_SIZE ? 0 : smaller(room, MOST_GROWTH));
    edit->size = mutate(edit->bytes, length, most, seed);
    if (region.kind == FIXED_SIZE)
        edit->size = length;
    else if (region.kind == SAME_PARITY && edit->size % 2 != length % 2)
        edit->size = edit->size < most ? edit->size + 1 : edit->size - 1;
}

size_t rlg_mutate_file(uint8_t *data, size_t size, size_t capacity, uint32_t *seed,
                       rlg_byte_mutator *mutate)
{
    static struct layout layout;
    static struct edit edit;
    size = smaller(size, capacity);
    rlg_find_layout(&layout, data, size, seed);
    if (layout.region_count == 0)
        return mutate(data, size, capacity, seed);

    plan_edit(&edit, data, layout.region, capacity - size, seed, mutate);
    const size_t length = edit.end - edit.start;
    if (edit.size != length && (layout.has_more_links || !update_links(data, &layout, &edit)))
        edit.size = length;
    memmove(data + edit.start + edit.size, data + edit.end, size - edit.end);
    memcpy(data + edit.start, edit.bytes, edit.size);
    return size - length + edit.size;
}
