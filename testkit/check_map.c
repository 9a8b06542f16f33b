#include "check_map.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Two members can be neighbours, and their names are not kept, so only others are compared. */
static bool could_be_joined(const rlg_region *last, const rlg_region *next)
{
    return last->length > 0 && last->offset + last->length == next->offset &&
           last->image == next->image && last->member == NULL && next->member == NULL &&
           strcmp(last->name, next->name) == 0;
}

static void take_member(struct byte_map *map, const rlg_region *member)
{
    if (map->member_count == MOST_MEMBERS_SUMMED_EXACTLY) {
        map->members_are_tangled = true;
        return;
    }
    for (size_t i = 0; i < map->member_count; i++) {
        const rlg_region *other = &map->members[i];
        if (other->offset < member->offset + member->length &&
            member->offset < other->offset + other->length &&
            (other->offset != member->offset || other->length != member->length))
            map->members_are_tangled = true;
    }
    map->members = realloc(map->members, (map->member_count + 1) * sizeof *member);
    if (map->members == NULL)
        abort();
    map->members[map->member_count++] = *member;
}

static void take_region(void *user, const rlg_region *region)
{
    struct byte_map *map = user;
    if (region->length == 0 || region->offset > map->size ||
        region->length > map->size - region->offset) {
        map->fault = "a region is empty, or does not lie in the input";
        return;
    }
    if (rlg_region_kind_name(region->kind) == NULL || region->name[0] == '\0')
        map->fault = "a region lacks its kind or its name";
    if (could_be_joined(&map->last, region))
        map->fault = "two neighbours were not joined";
    if (strcmp(region->name, "member") == 0)
        take_member(map, region);
    memset(map->kinds + region->offset, (int)region->kind, (size_t)region->length);
    map->last = *region;
}

void start_map(struct byte_map *map, rlg_context *context, size_t size)
{
    *map = (struct byte_map){.kinds = calloc(size + 1, 1), .size = size};
    if (map->kinds == NULL || rlg_set_map(context, take_region, map) != RLG_OK)
        abort();
}

static bool has_warning(const rlg_context *context)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (finding->severity == RLG_SEVERITY_WARNING)
            return true;
    }
    return false;
}

const char *check_map(struct byte_map *map, rlg_context *context)
{
    if (rlg_set_map(context, NULL, NULL) != RLG_OK)
        abort();
    const rlg_report *report = rlg_get_report(context);
    if (map->fault != NULL || report->verdict != RLG_VALID)
        return map->fault;

    size_t bytes[RLG_REGION_HIDDEN + 1] = {0};
    for (size_t i = 0; i < map->size; i++)
        bytes[map->kinds[i]]++;
    if (bytes[0] > 0)
        return "a byte is in no region";
    const bool sum_is_exact = report->format != RLG_FORMAT_PE || !map->members_are_tangled;
    if (sum_is_exact && bytes[RLG_REGION_UNCHECKED] != report->unchecked_bytes)
        return "the unchecked regions do not sum to unchecked_bytes";
    if (bytes[RLG_REGION_HIDDEN] > 0 && !has_warning(context))
        return "a hidden region has no warning";
    return NULL;
}

void free_map(struct byte_map *map)
{
    free(map->kinds);
    free(map->members);
}
