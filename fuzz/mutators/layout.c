#include "layout.h"

#include <string.h>

static bool is_inside(const struct layout *layout, uint64_t at, size_t width)
{
    return at <= layout->size && width <= layout->size - at;
}

uint64_t rlg_layout_le(const struct layout *layout, uint64_t at, size_t width)
{
    uint64_t number = 0;
    for (size_t i = is_inside(layout, at, width) ? width : 0; i > 0; i--)
        number = 256 * number + layout->data[at + i - 1];
    return number;
}

uint64_t rlg_layout_be(const struct layout *layout, uint64_t at, size_t width)
{
    uint64_t number = 0;
    for (size_t i = is_inside(layout, at, width) ? 0 : width; i < width; i++)
        number = 256 * number + layout->data[at + i];
    return number;
}

bool rlg_layout_has(const struct layout *layout, uint64_t at, const char *text)
{
    return is_inside(layout, at, strlen(text)) && !memcmp(layout->data + at, text, strlen(text));
}

static void add_link(struct layout *layout, uint64_t field, struct link link)
{
    if (!is_inside(layout, field, link.width))
        return;
    link.field = (size_t)field;
    if (layout->link_count < MOST_LINKS)
        layout->links[layout->link_count++] = link;
    else
        layout->has_more_links = true;
}

void rlg_link_le(struct layout *layout, uint64_t field, size_t width, uint64_t from, uint64_t to)
{
    add_link(layout, field, (struct link){0, width, false, from, to});
}

void rlg_link_be(struct layout *layout, uint64_t field, size_t width, uint64_t from, uint64_t to)
{
    add_link(layout, field, (struct link){0, width, true, from, to});
}

void rlg_add_region(struct layout *layout, uint64_t start, uint64_t end, enum region_kind kind)
{
    if (start < end && end <= layout->size && layout->region_count < MOST_REGIONS)
        layout->regions[layout->region_count++] = (struct region){(size_t)start, (size_t)end, kind};
}

void rlg_find_layout(struct layout *layout, const uint8_t *data, size_t size)
{
    layout->data = data;
    layout->size = size;
    layout->link_count = 0;
    layout->has_more_links = false;
    layout->region_count = 0;
    if (rlg_layout_has(layout, 0, "MZ"))
        rlg_add_pe(layout);
    else if (rlg_layout_has(layout, 0, "MHWK"))
        rlg_add_mohawk(layout);
    else
        rlg_add_picture(layout, 0, size);
}
