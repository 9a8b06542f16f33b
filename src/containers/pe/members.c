#include "containers/pe/members.h"

#include "containers/avi/avi.h"
#include "core/spans.h"
#include "formats/microsoft/bitmap.h"
#include "formats/rle_dib/rle_dib.h"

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

static bool is_rle_bitmap_header(struct reader data, size_t position)
{
    return field_at(data, position, 4) >= DIB_INFO_SIZE &&
           is_rle4_or_rle8(field_at(data, position + DIB_COMPRESSION, 4));
}

/* The picture types also hold PNGs, plain bitmaps and small records. */
static rlg_format format_of(const struct resource_name *type, struct reader data)
{
    if (type->is_text)
        return rlg_is_avi(data) ? RLG_FORMAT_AVI : RLG_FORMAT_UNKNOWN;
    if (type->number == TYPE_BITMAP)
        return is_rle_bitmap_header(data, 0) ? RLG_FORMAT_DIB : RLG_FORMAT_UNKNOWN;
    if (rlg_is_rle_dib(data))
        return RLG_FORMAT_RLE_DIB;
    if (type->number == TYPE_PICTURE && rlg_is_bmp(data) &&
        is_rle_bitmap_header(data, BMP_FILE_HEADER_SIZE))
        return RLG_FORMAT_BMP;
    return RLG_FORMAT_UNKNOWN;
}

bool rlg_pe_recognise_member(struct walk *walk, const struct resource_name *type,
                             struct member *member)
{
    member->format = format_of(type, member->bytes);
    size_t codec;
    if (member->format != RLG_FORMAT_AVI || !rlg_avi_has_other_codec(member->bytes, &codec))
        return member->format != RLG_FORMAT_UNKNOWN;
    /* It is passed over, but finding that out may have taken all of its bytes. */
    const bool may_go_on = charge_work(walk, offset_of(&member->bytes), size_of(&member->bytes));
    (void)may_go_on; /* the walk is halted if not */
    return false;
}
