/* Joins a bitmap's header and layout to the codec of its pixels. */
#include "formats/microsoft/bitmap.h"

#include "formats/microsoft/rle.h"
#include "formats/microsoft/uncompressed.h"

bool rlg_is_bmp(struct reader input)
{
    return next_is(&input, "BM", 2);
}

/* The size that a DIB header gives itself, or 0 if the input is too short for that. */
static uint32_t header_size_in(struct reader input)
{
    uint32_t size;
    return read_le(&input, 4, &size) ? size : 0;
}

bool rlg_is_dib(struct reader input)
{
    struct dib_header header;
    struct reader ahead = input;
    if (!rlg_dib_read_fields(&ahead, DIB_SIZE_UP_TO_COMPRESSION, &header) ||
        !is_windows_size(header.declared_size) || header.planes != 1)
        return false;
    if (is_rle4_or_rle8(header.compression))
        return header.bits == rle_depth(&header);
    return rlg_dib_read_fields(&input, header.declared_size, &header) && is_uncompressed(&header) &&
           rlg_uncompressed_fills(&header, input);
}

bool rlg_may_be_dib(struct reader input)
{
    const uint32_t size = header_size_in(input);
    return is_windows_size(size) || is_os2_size(size);
}

bool rlg_is_rle_bitmap_header(struct reader input)
{
    struct dib_header header;
    return rlg_dib_read_fields(&input, DIB_SIZE_UP_TO_COMPRESSION, &header) &&
           header.declared_size >= DIB_INFO_SIZE && is_rle4_or_rle8(header.compression);
}

bool rlg_is_uncompressed_bitmap_header(struct reader input)
{
    const uint32_t size = header_size_in(input);
    if (size < DIB_SIZE_UP_TO_COMPRESSION)
        return is_os2_size(size);
    struct dib_header header;
    return rlg_dib_read_fields(&input, DIB_SIZE_UP_TO_COMPRESSION, &header) &&
           (header.compression == COMPRESSION_NONE || is_bit_fields(header.compression));
}

static bool is_rle24(const struct dib_header *header)
{
    return header->compression == COMPRESSION_RLE24 && header->bits == 24 &&
           is_os2_size(header->size);
}

static bool report_compression(struct walk *walk, const struct dib_header *header)
{
    const size_t field = DIB_FIELD_OFFSET(header, compression);
    switch (header->compression) {
    case COMPRESSION_HUFFMAN:
        return report_variant(walk, field, STRING("Huffman"));
    case COMPRESSION_JPEG:
        return report_variant(walk, field, STRING("JPEG inside"));
    case COMPRESSION_PNG:
        return report_variant(walk, field, STRING("PNG inside"));
    default:
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, field, RLG_NONE,
                                      header->compression, STRING("compression %a"));
    }
}

/* Reads the DIB header, and has the codec that it names check it. */
static bool read_header(struct walk *walk, struct reader *input, struct dib_header *header)
{
    if (!rlg_dib_read_header(walk, input, header))
        return false;
    if (is_uncompressed(header))
        return rlg_uncompressed_check_header(walk, input, header);
    if (is_rle4_or_rle8(header->compression) || is_rle24(header))
        return rlg_msrle_check_still_header(walk, header);
    return report_compression(walk, header);
}

static bool read_bmp(struct walk *walk, struct reader input, struct bitmap_layout *layout)
{
    struct bmp_file_header file_header;
    return rlg_bmp_read_file_header(walk, &input, &file_header) &&
           read_header(walk, &input, &layout->header) &&
           rlg_bmp_read_layout(walk, &file_header, input, layout);
}

static bool read_dib(struct walk *walk, struct reader input, struct bitmap_layout *layout)
{
    return read_header(walk, &input, &layout->header) && rlg_dib_read_layout(walk, input, layout);
}

bool rlg_bitmap_open(struct walk *walk, struct bitmap *bitmap, struct reader input,
                     bool has_file_header)
{
    struct bitmap_layout *layout = &bitmap->layout;
    const uint64_t earlier_faults = walk->faults;
    layout->start = offset_of(&input);
    if (!(has_file_header ? read_bmp(walk, input, layout) : read_dib(walk, input, layout)))
        return false;
    if (is_uncompressed(&layout->header) && !rlg_uncompressed_check_size(walk, layout))
        return false;
    bitmap->image_begun = false;
    bitmap->salvaged = walk->faults != earlier_faults;
    return true;
}

static bool begin_image(struct walk *walk, struct bitmap *bitmap)
{
    struct bitmap_layout *layout = &bitmap->layout;
    bitmap->image_begun = true;
    if (!rlg_dib_begin_image(walk, layout->start, &layout->header, &layout->palette))
        return false;
    /* An error before the image counts against it too, so that rlg_decode fails. */
    if (bitmap->salvaged)
        walk->faults++;
    if (is_uncompressed(&layout->header))
        rlg_uncompressed_find_alpha(walk, layout);
    return true;
}

/* The image size field must cover the tokens, and may cover what follows them. */
static bool finish_tokens(struct walk *walk, const struct bitmap *bitmap)
{
    if (!bitmap->tokens_ended)
        return false;
    const struct dib_header *header = &bitmap->layout.header;
    const struct reader *tokens = &bitmap->layout.pixel_data;
    const size_t used = size_of(tokens) - remaining(tokens);
    if (header->image_size < used || header->image_size > size_of(tokens))
        report_expected(walk, RLG_IMAGE_SIZE_MISMATCH, DIB_FIELD_OFFSET(header, image_size), used,
                        header->image_size);
    return true;
}

bool rlg_bitmap_next(struct walk *walk, struct bitmap *bitmap)
{
    struct bitmap_layout *layout = &bitmap->layout;
    if (!bitmap->image_begun)
        return begin_image(walk, bitmap);
    if (is_uncompressed(&layout->header) ? rlg_uncompressed_finish(walk, layout)
                                         : finish_tokens(walk, bitmap))
        rlg_bitmap_check_end(walk, layout);
    return false;
}

void rlg_bitmap_image(struct walk *walk, struct bitmap *bitmap, const struct surface *out)
{
    struct bitmap_layout *layout = &bitmap->layout;
    if (is_uncompressed(&layout->header)) {
        rlg_uncompressed_walk(walk, layout, out);
        return;
    }
    const struct rle_image image = rle_image_of(&layout->header, layout->palette.entries, false);
    const enum rle_ending ending =
        out == NULL
            ? rlg_msrle_validate(walk, image, &layout->pixel_data)
            : rlg_msrle_paint_still(walk, image, &layout->pixel_data, &layout->palette, out);
    bitmap->tokens_ended = ending != ENDED_BY_ERROR;
}
