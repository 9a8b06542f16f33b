/* The map of a PE file: all is unchecked, but for what its members take. */
#include <stdio.h>
#include <string.h>

#include "check_map.h"
#include "support/pe_check.h"

/* Walks the file, and holds its map to the rules. The caller frees the map. */
static struct byte_map map_of(const struct bytes *file, rlg_verdict verdict)
{
    struct byte_map map;
    start_map(&map, test_context(), file->size);
    assert_int_equal(rlg_validate(test_context(), file->data, file->size), verdict);
    const char *fault = check_map(&map, test_context());
    assert_string_equal(fault != NULL ? fault : "", "");
    return map;
}

static void assert_kind(const struct byte_map *map, size_t start, size_t end, rlg_region_kind kind)
{
    for (size_t at = start; at < end; at++)
        assert_int_equal(map->kinds[at], kind);
}

/* From the first to the last byte that the regions of one member have. */
struct extent {
    const char *member;
    uint64_t start;
    uint64_t end;
};

static void widen_extent(void *user, const rlg_region *region)
{
    struct extent *extent = user;
    if (region->member == NULL || strcmp(region->member, extent->member) != 0)
        return;
    if (region->offset < extent->start)
        extent->start = region->offset;
    if (region->offset + region->length > extent->end)
        extent->end = region->offset + region->length;
}

static void assert_spans(const struct bytes *file, const char *member, size_t offset, size_t size)
{
    struct extent extent = {member, UINT64_MAX, 0};
    assert_int_equal(rlg_set_map(test_context(), widen_extent, &extent), RLG_OK);
    assert_int_not_equal(rlg_validate(test_context(), file->data, file->size), RLG_NO_VERDICT);
    assert_int_equal(rlg_set_map(test_context(), NULL, NULL), RLG_OK);
    assert_int_equal(extent.start, offset);
    assert_int_equal(extent.end, offset + size);
}

static void a_member_of_each_format_is_mapped_as_it_is_on_its_own(void **state)
{
    (void)state;
    const struct {
        const char *type;
        const char *name;
        rlg_format format;
        struct bytes data;
    } members[] = {{"4000", "4000/1/1033", RLG_FORMAT_RLE_DIB, as_rle_dib},
                   {"4000", "4000/1/1033", RLG_FORMAT_BMP, as_bmp},
                   {"2", "2/1/1033", RLG_FORMAT_DIB, as_dib},
                   {"AVI", "AVI/1/1033", RLG_FORMAT_AVI, as_avi}};
    for (size_t i = 0; i < sizeof members / sizeof *members; i++) {
        const struct bytes data = members[i].data;
        reset_context(NULL);
        const struct bytes *file = named(members[i].type, "1", data);
        assert_spans(file, members[i].name, sole.offset, data.size);
        struct byte_map whole = map_of(file, RLG_VALID);
        set_option(RLG_FORMATS, RLG_FORMAT_BIT(members[i].format));
        struct byte_map alone = map_of(&data, RLG_VALID);
        assert_kind(&whole, 0, sole.offset, RLG_REGION_UNCHECKED);
        assert_memory_equal(whole.kinds + sole.offset, alone.kinds, data.size);
        free_map(&whole);
        free_map(&alone);
    }
}

static void other_resources_are_unchecked_and_only_a_member_has_hidden_bytes(void **state)
{
    (void)state;
    struct bytes longer = {0};
    put_data(&longer, as_rle_dib.data, as_rle_dib.size);
    put_text(&longer, "more");
    struct resource resources[] = {{.path = {"4000", "1", "0"}, .data = longer},
                                   {.path = {"3", "1", "0"}, .data = as_rle_dib},
                                   {.path = {"4006", "2", "0"}, .data = as_rle_dib}};
    struct bytes *file = of_resources(resources, 3);
    put_text(file, "a signature");
    const size_t end = resources[0].offset + longer.size;
    struct byte_map map = map_of(file, RLG_VALID);
    assert_kind(&map, end - 4, end, RLG_REGION_HIDDEN);
    assert_kind(&map, end, resources[2].offset, RLG_REGION_UNCHECKED);
    assert_kind(&map, resources[2].offset + as_rle_dib.size, file->size, RLG_REGION_UNCHECKED);
    assert_spans(file, "4000/1/0", resources[0].offset, longer.size);
    assert_spans(file, "4006/2/0", resources[2].offset, as_rle_dib.size);
    free_map(&map);
    free_bytes(&longer);
}

static void members_that_share_their_data_each_span_it(void **state)
{
    (void)state;
    set_option(RLG_ARCHIVES, 1);
    const struct bytes *file = hold(pe_of_shared_leaves(2, as_rle_dib));
    struct byte_map map = map_of(file, RLG_VALID);
    assert_false(map.members_are_tangled);
    assert_spans(file, "4000/1/1", file->size - as_rle_dib.size, as_rle_dib.size);
    assert_spans(file, "4006/2/2", file->size - as_rle_dib.size, as_rle_dib.size);
    free_map(&map);
}

static size_t unchecked_in(const struct byte_map *map)
{
    size_t count = 0;
    for (size_t at = 0; at < map->size; at++)
        count += map->kinds[at] == RLG_REGION_UNCHECKED;
    return count;
}

static void a_member_inside_another_takes_its_bytes_from_it(void **state)
{
    (void)state;
    struct bytes twice = {0};
    put_data(&twice, as_rle_dib.data, as_rle_dib.size);
    put_data(&twice, as_rle_dib.data, as_rle_dib.size);
    struct resource resources[] = {{.path = {"4000", "1", "0"}, .data = twice},
                                   {.path = {"4000", "2", "0"}, .data = as_rle_dib}};
    struct bytes *file = of_resources(resources, 2);
    const size_t inner = resources[0].offset + as_rle_dib.size;
    changed(file, resources[1].leaf, 4, inner - PE_ROOT + PE_ROOT_RVA);
    struct byte_map map = map_of(file, RLG_VALID);
    assert_true(map.members_are_tangled);
    assert_kind(&map, inner, inner + 6, RLG_REGION_HEADER);
    assert_int_equal(unchecked_in(&map), file->size - twice.size);
    assert_spans(file, "4000/1/0", resources[0].offset, twice.size);
    assert_spans(file, "4000/2/0", inner, as_rle_dib.size);
    free_map(&map);
    free_bytes(&twice);
}

static void the_map_is_exact_where_too_many_members_in_no_order_make_the_sum_too_high(void **state)
{
    (void)state;
    enum {
        MEMBERS = 2000
    };
    static char ids[MEMBERS][8];
    static struct resource resources[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++) {
        assert_in_range(snprintf(ids[i], sizeof ids[i], "%zu", i), 1, 4);
        resources[i] = (struct resource){.path = {"4000", ids[i], "0"}, .data = as_rle_dib};
    }
    struct bytes *file = of_resources(resources, MEMBERS);
    for (size_t i = 0; i < MEMBERS; i++)
        changed(file, resources[i].leaf, 4,
                resources[i * 7 % MEMBERS].offset - PE_ROOT + PE_ROOT_RVA);
    struct byte_map map = map_of(file, RLG_VALID);
    assert_int_equal(unchecked_in(&map), file->size - MEMBERS * as_rle_dib.size);
    assert_true(rlg_get_report(test_context())->unchecked_bytes > unchecked_in(&map));
    free_map(&map);
}

static void a_broken_member_is_spanned_whole_and_the_next_is_mapped(void **state)
{
    (void)state;
    for (struct bytes cut = {as_rle_dib.data, 3, 0}; cut.size < as_rle_dib.size; cut.size++) {
        struct resource resources[] = {{.path = {"4000", "1", "0"}, .data = cut},
                                       {.path = {"4000", "2", "0"}, .data = as_rle_dib}};
        const struct bytes *file = of_resources(resources, 2);
        struct byte_map map = map_of(file, RLG_INVALID);
        assert_kind(&map, resources[1].offset, resources[1].offset + 6, RLG_REGION_HEADER);
        assert_spans(file, "4000/1/0", resources[0].offset, cut.size);
        free_map(&map);
    }
}

static void a_file_whose_members_are_not_reached_is_all_unchecked(void **state)
{
    (void)state;
    const struct bytes *file = named("3", "1", as_rle_dib);
    struct byte_map map = map_of(file, RLG_UNSUPPORTED);
    assert_kind(&map, 0, file->size, RLG_REGION_UNCHECKED);
    free_map(&map);

    const struct bytes cut = {file->data, PE_SECTIONS, 0};
    map = map_of(&cut, RLG_INVALID);
    assert_kind(&map, 0, cut.size, RLG_REGION_UNCHECKED);
    free_map(&map);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_member_of_each_format_is_mapped_as_it_is_on_its_own),
        TEST(other_resources_are_unchecked_and_only_a_member_has_hidden_bytes),
        TEST(members_that_share_their_data_each_span_it),
        TEST(a_member_inside_another_takes_its_bytes_from_it),
        TEST(the_map_is_exact_where_too_many_members_in_no_order_make_the_sum_too_high),
        TEST(a_broken_member_is_spanned_whole_and_the_next_is_mapped),
        TEST(a_file_whose_members_are_not_reached_is_all_unchecked),
    };
    return cmocka_run_group_tests(tests, make_members, NULL);
}
