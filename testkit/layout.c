#include "layout.h"

/* This is a Lehmer generator. */
size_t rlg_random_below(uint32_t *seed, size_t bound)
{
    *seed = (uint32_t)((*seed * UINT64_C(48271) + 1) % 2147483647);
    return *seed % bound;
}

static bool is_inside(const struct layout *layout, uint64_t at, size_t width)
{
    return at <= layout->size && width <= layout->size - at;
}

uint64_t rlg_layout_le(const struct layout *layout, uint64_t at, size_t width)
{
    if (!is_inside(layout, at, width))
        return 0;
    const uint8_t *bytes = layout->data + at;
    if (width == 4) /* Most fields have this width, and the compiler makes this one load. */
        return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
               (uint32_t)bytes[3] << 24;
    uint64_t number = 0;
    for (size_t i = width; i > 0; i--)
        number = 256 * number + bytes[i - 1];
    return number;
}

uint64_t rlg_layout_be(const struct layout *layout, uint64_t at, size_t width)
{
    uint64_t number = 0;
    for (size_t i = is_inside(layout, at, width) ? 0 : width; i < width; i++)
        number = 256 * number + layout->data[at + i];
    return number;
}

/* It avoids memcmp, whose operands libFuzzer would take for hints from the target. */
bool rlg_layout_has(const struct layout *layout, uint64_t at, const char *text)
{
    for (; *text != '\0'; text++, at++) {
        if (at >= layout->size || layout->data[at] != (uint8_t)*text)
            return false;
    }
    return true;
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

/*
 * This is a reservoir sample of one. The choice of region n outlasts region m with a chance of
 * n / m, so one random number tells which region replaces it.
 */
void rlg_add_tokens(struct layout *layout, uint64_t start, uint64_t end, enum region_kind kind)
{
    const size_t steps = 1 << 20;
    if (start >= end || end > layout->size || ++layout->region_count < layout->next_choice)
        return;
    layout->region = (struct region){(size_t)start, (size_t)end, kind};
    layout->next_choice =
        1 + layout->region_count * steps / (1 + rlg_random_below(layout->seed, steps));
}

void rlg_add_picture(struct layout *layout, uint64_t start, uint64_t end)
{
#define LAYOUT(number, ID, id, name, extension, walker, ...) rlg_##walker##_layout,
    static picture_layout *const formats[] = {RLG_FORMAT_TABLE(LAYOUT, RLG_SKIP_ROW)};
    if (end > layout->size)
        return;
    /* Members may share their bytes, so thousands of them can each be as large as the file. */
    if (end - start > layout->bytes_to_read) {
        layout->has_more_links = true;
        return;
    }
    layout->bytes_to_read -= end - start;
    for (size_t i = 0; i < sizeof formats / sizeof formats[0]; i++) {
        if (formats[i](layout, start, end))
            return;
    }
}

void rlg_find_layout(struct layout *layout, const uint8_t *data, size_t size, uint32_t *seed)
{
    layout->data = data;
    layout->size = size;
    layout->link_count = 0;
    layout->has_more_links = false;
    layout->bytes_to_read = (uint64_t)MOST_READINGS * size;
    layout->region_count = 0;
    layout->next_choice = 1;
    layout->seed = seed;
#define OR_ARCHIVE(number, ID, id, name, extension, walker, ...) || rlg_##walker##_layout(layout)
    if (!(false RLG_FORMAT_TABLE(RLG_SKIP_ROW, OR_ARCHIVE)))
        rlg_add_picture(layout, 0, size);
}
