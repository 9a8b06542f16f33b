#include "text/map.h"

#include <stdlib.h>

static const struct region gap = {
    .image = RLG_NONE, .name = "not reached", .kind = RLG_REGION_UNCHECKED};

/* The formats that are most often hidden in a picture. */
static const char *foreign_format(const char *bytes, uint64_t size)
{
    static const char *const magics[][2] = {{"PK\3\4", "ZIP"},
                                            {"PK\5\6", "ZIP"},
                                            {"MZ", "PE"},
                                            {"\177ELF", "ELF"},
                                            {"\x89PNG\r\n\x1A\n", "PNG"},
                                            {"\xFF\xD8\xFF", "JPEG"},
                                            {"GIF87a", "GIF"},
                                            {"GIF89a", "GIF"},
                                            {"%PDF-", "PDF"}};
    for (size_t i = 0; i < COUNT_OF(magics); i++) {
        const size_t length = strlen(magics[i][0]);
        if (size >= length && memcmp(bytes, magics[i][0], length) == 0)
            return magics[i][1];
    }
    return NULL;
}

/* A member is known by the offset of its name plus 1, so that 0 can stand for none. */
static size_t add_member_name(struct map *map, const char *name)
{
    struct buffer *names = &map->member_names;
    if (name == NULL || names->failed)
        return 0;
    if (map->last_member == 0 || strcmp(names->data + map->last_member - 1, name) != 0) {
        map->last_member = names->size + 1;
        put_bytes(names, name, strlen(name) + 1);
    }
    return map->last_member;
}

void map_add(void *user, const rlg_region *region)
{
    struct map *map = user;
    struct region mark = {.offset = region->offset,
                          .length = region->length,
                          .image = region->image,
                          .name = region->name,
                          .member = add_member_name(map, region->member),
                          .kind = region->kind};
    /* The library gives each member whole under this name, before the member's own regions. */
    if (region->member != NULL && strcmp(region->name, "member") == 0) {
        put_bytes(&map->members, &(struct map_member){.region = mark}, sizeof(struct map_member));
        mark.name = gap.name; /* for whatever those leave of it */
    }
    put_bytes(&map->marks, &mark, sizeof mark);
}

void map_add_image(struct map *map, const rlg_image *image)
{
    if (map->members.size == 0)
        return;
    struct map_member *last = (struct map_member *)(map->members.data + map->members.size) - 1;
    if (image->offset - last->region.offset < last->region.length)
        last->format = image->format;
}

/* The marks that have begun, with the latest of the walk on top. That has the highest address. */
struct heap {
    const struct region **marks;
    size_t count;
};

static void push(struct heap *heap, const struct region *mark)
{
    size_t at = heap->count++;
    for (; at > 0 && heap->marks[(at - 1) / 2] < mark; at = (at - 1) / 2)
        heap->marks[at] = heap->marks[(at - 1) / 2];
    heap->marks[at] = mark;
}

static void pop(struct heap *heap)
{
    const struct region *last = heap->marks[--heap->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < heap->count; at = child) {
        child += child + 1 < heap->count && heap->marks[child + 1] > heap->marks[child];
        if (heap->marks[child] < last)
            break;
        heap->marks[at] = heap->marks[child];
    }
    heap->marks[at] = last;
}

static int compare_offsets(const void *first, const void *second)
{
    const struct region *a = *(const struct region *const *)first;
    const struct region *b = *(const struct region *const *)second;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static size_t count_regions(const struct buffer *regions)
{
    return regions->size / sizeof(struct region);
}

/* Gives the bytes from `start` to `end` to this mark, and joins them to a neighbour like it. */
static void append(struct buffer *regions, struct region mark, uint64_t start, uint64_t end)
{
    if (regions->size > 0) {
        struct region *last = (struct region *)regions->data + count_regions(regions) - 1;
        if (last->kind == mark.kind && last->image == mark.image && last->member == mark.member &&
            strcmp(last->name, mark.name) == 0) {
            last->length += end - start;
            return;
        }
    }
    mark.offset = start;
    mark.length = end - start;
    put_bytes(regions, &mark, sizeof mark);
}

/* Each step goes as far as the next start of any mark, or the end of the one that holds. */
static void sweep(struct buffer *regions, const struct region **sorted, size_t count, uint64_t size)
{
    struct heap begun = {sorted, 0}; /* It grows into the entries that have been taken. */
    size_t next = 0;
    for (uint64_t at = 0, end; at < size; at = end) {
        while (next < count && sorted[next]->offset <= at)
            push(&begun, sorted[next++]);
        while (begun.count > 0 && begun.marks[0]->length <= at - begun.marks[0]->offset)
            pop(&begun);
        end = next < count && sorted[next]->offset < size ? sorted[next]->offset : size;
        const struct region *mark = begun.count > 0 ? begun.marks[0] : &gap;
        if (begun.count > 0 && mark->length < end - mark->offset)
            end = mark->offset + mark->length;
        append(regions, *mark, at, end);
    }
}

bool map_finish(struct map *map, const char *input, size_t size)
{
    const size_t count = count_regions(&map->marks);
    const struct region **sorted = calloc(count + 1, sizeof(const struct region *));
    if (sorted == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        sorted[i] = (const struct region *)map->marks.data + i;
    qsort(sorted, count, sizeof(const struct region *), compare_offsets);
    sweep(&map->regions, sorted, count, size);
    free(sorted);
    map->is_finished = !map->marks.failed && !map->regions.failed && !map->members.failed &&
                       !map->member_names.failed;
    buffer_free(&map->marks);

    for (size_t i = 0; i < count_regions(&map->regions); i++) {
        struct region *region = (struct region *)map->regions.data + i;
        if (region->kind != RLG_REGION_PIXELS)
            region->looks_like = foreign_format(input + region->offset, region->length);
    }
    return map->is_finished;
}

void map_free(struct map *map)
{
    buffer_free(&map->marks);
    buffer_free(&map->regions);
    buffer_free(&map->members);
    buffer_free(&map->member_names);
    *map = (struct map){0};
}

const struct region *map_region(const struct map *map, size_t index)
{
    return map->is_finished && index < count_regions(&map->regions)
               ? (const struct region *)map->regions.data + index
               : NULL;
}

const struct map_member *map_member(const struct map *map, size_t index)
{
    return map->is_finished && index < map->members.size / sizeof(struct map_member)
               ? (const struct map_member *)map->members.data + index
               : NULL;
}

const char *map_member_name(const struct map *map, const struct region *region)
{
    return region->member != 0 ? map->member_names.data + region->member - 1 : NULL;
}
