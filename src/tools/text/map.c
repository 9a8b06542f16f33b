#include "text/map.h"

#include <stdlib.h>

static const struct region gap = {
    .image = RLG_NONE, .name = "bytes that the check could not place", .kind = REGION_UNKNOWN};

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
    const struct region mark = {.offset = region->offset,
                                .length = region->length,
                                .image = region->image,
                                .name = region->name,
                                .member = add_member_name(map, region->member),
                                .kind = region->kind};
    put_bytes(&map->marks, &mark, sizeof mark);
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
    map->is_finished = !map->marks.failed && !map->regions.failed && !map->member_names.failed;
    buffer_free(&map->marks);

    (void)input;
    return map->is_finished;
}

void map_free(struct map *map)
{
    buffer_free(&map->marks);
    buffer_free(&map->regions);
    buffer_free(&map->member_names);
    *map = (struct map){0};
}

const struct region *map_region(const struct map *map, size_t index)
{
    return map->is_finished && index < count_regions(&map->regions)
               ? (const struct region *)map->regions.data + index
               : NULL;
}

const char *map_member_name(const struct map *map, const struct region *region)
{
    return region->member != 0 ? map->member_names.data + region->member - 1 : NULL;
}

const char *region_kind_name(const struct region *region)
{
    return region->kind != REGION_UNKNOWN ? rlg_region_kind_name(region->kind) : "unknown";
}
