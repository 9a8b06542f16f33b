#include "containers/pe/members.h"

#include "containers/avi/avi.h"
#include "formats/microsoft/bitmap.h"
#include "formats/rle_dib/recognise.h"

enum resource_type {
    TYPE_BITMAP = 2,
    TYPE_PICTURE = 4000,
    TYPE_NINE_PATCH = 4006,
};

bool rlg_pe_is_picture_type(const struct resource_name *type)
{
    if (type->is_text)
        return remaining(&type->units) == 6 && next_is(&type->units, "A\0V\0I\0", 6);
    return type->number == TYPE_BITMAP || type->number == TYPE_PICTURE ||
           type->number == TYPE_NINE_PATCH;
}

//@ requires is_reader(dib); assigns \nothing;
static bool is_wanted_bitmap(const struct walk *walk, struct reader dib)
{
    return rlg_is_rle_bitmap_header(dib) ||
           (walk->options.value[RLG_ALL_BITMAPS] && rlg_is_known_bitmap_header(dib));
}

/* The picture types also hold PNGs and small records. */
//@ requires is_reader(data); assigns BUDGET(walk);
static rlg_format format_of(struct walk *walk, struct resource_name type, struct reader data)
{
    if (type.is_text)
        return rlg_is_rle_avi(walk, data) ? RLG_FORMAT_AVI : RLG_FORMAT_UNKNOWN;
    if (type.number == TYPE_BITMAP)
        return is_wanted_bitmap(walk, data) ? RLG_FORMAT_DIB : RLG_FORMAT_UNKNOWN;
    if (rlg_is_rle_dib(data))
        return rlg_rle_dib_member_format(walk, data);
    if (type.number == TYPE_PICTURE && rlg_is_bmp(data) && skip(&data, BMP_FILE_HEADER_SIZE) &&
        is_wanted_bitmap(walk, data))
        return RLG_FORMAT_BMP;
    return RLG_FORMAT_UNKNOWN;
}

bool rlg_pe_recognise_member(struct walk *walk, struct resource_name type, struct member *member)
{
    member->format = format_of(walk, type, member->bytes);
    return member->format != RLG_FORMAT_UNKNOWN;
}
