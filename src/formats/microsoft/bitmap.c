/* Joins a bitmap's header and layout to the codec of its pixels. */
#include "formats/microsoft/bitmap.h"

#include "formats/microsoft/rle.h"

bool rlg_is_bmp(struct reader input)
{
    return next_is(&input, "BM", 2);
}

bool rlg_is_dib(struct reader input)
{
    struct dib_header header;
    return rlg_dib_read_fields(&input, DIB_SHORTEST_SIZE, &header) &&
           is_windows_size(header.declared_size) && header.planes == 1 &&
           is_rle4_or_rle8(header.compression) && header.bits == rle_depth(&header);
}

bool rlg_is_rle_bitmap_header(struct reader input)
{
    struct dib_header header;
    return rlg_dib_read_fields(&input, DIB_SHORTEST_SIZE, &header) &&
           header.declared_size >= DIB_INFO_SIZE && is_rle4_or_rle8(header.compression);
}

static bool is_rle24(const struct dib_header *header)
{
    return header->compression == COMPRESSION_RLE24 && header->bits == 24 &&
           is_os2_size(header->size);
}

/* Reads the DIB header, and has the codec that it names check it. */
static bool read_header(struct walk *walk, struct reader *input, struct dib_header *header)
{
    if (!rlg_dib_read_header(walk, input, header))
        return false;
    if (!is_rle4_or_rle8(header->compression) && !is_rle24(header))
        return report(walk, RLG_UNSUPPORTED_VARIANT, DIB_FIELD_OFFSET(header, compression));
    const bool has_geometry = rlg_msrle_check_geometry(walk, header);
    return rlg_msrle_check_depth(walk, header) && has_geometry;
}

static struct bitmap_layout *start_bitmap(struct bitmap *bitmap, struct reader input)
{
    bitmap->image_begun = false;
    bitmap->layout.start = offset_of(&input);
    return &bitmap->layout;
}

static bool open_bmp(struct walk *walk, void *state, struct reader input)
{
    struct bitmap_layout *layout = start_bitmap(state, input);
    struct bmp_file_header file_header;
    return rlg_bmp_read_file_header(walk, &input, &file_header) &&
           read_header(walk, &input, &layout->header) &&
           rlg_bmp_read_layout(walk, &file_header, input, layout);
}

static bool open_dib(struct walk *walk, void *state, struct reader input)
{
    struct bitmap_layout *layout = start_bitmap(state, input);
    return read_header(walk, &input, &layout->header) && rlg_dib_read_layout(walk, input, layout);
}

/* The field must cover the tokens, and may cover what follows them. */
static void check_image_size(struct walk *walk, const struct dib_header *header,
                             const struct reader *pixel_data)
{
    const size_t used = size_of(pixel_data) - remaining(pixel_data);
    if (header->image_size < used || header->image_size > size_of(pixel_data))
        report_expected(walk, RLG_IMAGE_SIZE_MISMATCH, DIB_FIELD_OFFSET(header, image_size), used,
                        header->image_size);
}

static bool next_image(struct walk *walk, void *state)
{
    struct bitmap *bitmap = state;
    const struct bitmap_layout *layout = &bitmap->layout;
    if (!bitmap->image_begun) {
        bitmap->image_begun = true;
        return rlg_dib_begin_image(walk, layout->start, &layout->header, &layout->palette);
    }
    if (bitmap->pixels_ended) {
        check_image_size(walk, &layout->header, &layout->pixel_data);
        rlg_bitmap_check_end(walk, layout);
    }
    return false;
}

static void walk_image(struct walk *walk, void *state, const struct surface *out)
{
    struct bitmap *bitmap = state;
    struct bitmap_layout *layout = &bitmap->layout;
    struct rle_image image = {.walk = walk,
                              .data = layout->pixel_data,
                              .header = &layout->header,
                              .palette = &layout->palette,
                              .out = out};
    bitmap->pixels_ended = rlg_msrle_walk(&image) != ENDED_BY_ERROR;
    layout->pixel_data = image.data;
}

const struct walker rlg_bmp_walker = {open_bmp, next_image, walk_image};
const struct walker rlg_dib_walker = {open_dib, next_image, walk_image};
