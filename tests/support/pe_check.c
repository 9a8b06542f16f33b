#include "support/pe_check.h"

#include "rle_dib/writer.h"

#define TOKENS BYTES(2, 1, END_OF_BITMAP)

const struct dib member_dib = {.width = 2, .height = 1, .bits = 8, .colours = 2};
struct bytes as_dib, as_bmp, as_avi, as_rle_dib;
struct resource sole;

int make_members(void **state)
{
    (void)state;
    as_dib = dib_file(member_dib, TOKENS);
    as_bmp = bmp_file(member_dib, TOKENS);
    as_rle_dib = rle_dib_single(sub_flat_payload(3, 2, SUB_8_BIT));
    struct avi_writer avi = begin_avi(member_dib, 2);
    put_indexed_chunk(&avi, "00dc", BYTES(1, 1, 1, 0, END_OF_BITMAP));
    put_indexed_chunk(&avi, "00dc", (struct bytes){0});
    as_avi = end_avi(&avi);
    return 0;
}

struct bytes *of_resources(struct resource *resources, size_t count)
{
    set_option(RLG_ARCHIVES, 1);
    return hold(pe_of_resources(resources, count, false));
}

struct bytes *named(const char *type, const char *id, struct bytes data)
{
    sole = (struct resource){.path = {type, id, "1033"}, .data = data};
    return of_resources(&sole, 1);
}

struct bytes *single(void)
{
    return named("2", "7", as_dib);
}

struct bytes *changed(struct bytes *file, size_t offset, size_t width, uint64_t value)
{
    set_le(file, offset, width, value);
    return file;
}
