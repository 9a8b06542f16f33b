/* Joins a bitmap's header and layout to the codec of its pixels. */
#include "formats/microsoft/bitmap.h"

#include "formats/microsoft/alpha.h"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/uncompressed.h"

bool rlg_is_bmp(struct reader input)
{
    return next_is(&input, "BM", 2);
}

/* The size that a DIB header gives itself, or 0 if the input is too short for that. */
//@ requires is_reader(input); assigns \nothing;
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

//@ assigns \nothing;
static bool is_rle24(const struct dib_header *header)
{
    return header->compression == COMPRESSION_RLE24 && header->bits == 24 &&
           is_os2_size(header->size);
}

//@ assigns \nothing;
static bool is_run_length(const struct dib_header *header)
{
    return is_rle4_or_rle8(header->compression) || is_rle24(header);
}

bool rlg_is_known_bitmap_header(struct reader input)
{
    if (!rlg_may_be_dib(input))
        return false;
    const uint32_t size = header_size_in(input);
    if (size < DIB_SIZE_UP_TO_COMPRESSION)
        return true;
    struct dib_header header;
    if (!rlg_dib_read_fields(&input, DIB_SIZE_UP_TO_COMPRESSION, &header))
        return false;
    header.size = size; /* It decides what a compression's number means. */
    return is_uncompressed(&header) || is_run_length(&header);
}

//@ requires is_dib_header(*header); assigns FINDINGS(walk); ensures !\result;
static bool report_compression(struct walk *walk, const struct dib_header *header)
{
    const size_t field = DIB_FIELD_OFFSET(header, compression);
    if (header->compression == COMPRESSION_HUFFMAN)
        return report_variant(walk, field, STRING("Huffman"));
    if (header->compression == COMPRESSION_JPEG)
        return report_variant(walk, field, STRING("JPEG inside"));
    if (header->compression == COMPRESSION_PNG)
        return report_variant(walk, field, STRING("PNG inside"));
    return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, field, RLG_NONE,
                                  header->compression, STRING("compression %a"));
}

/* Reads the DIB header, and has the codec that it names check it. */
/*@ requires is_reader(*input);
    assigns FINDINGS(walk), input->at, *header;
    ensures is_reader(*input) && input->at >= \old(input->at);
    ensures \result ==> is_dib_header(*header) && suits_codec(*header); */
static bool read_header(struct walk *walk, struct reader *input, struct dib_header *header)
{
    if (!rlg_dib_read_header(walk, input, header))
        return false;
    if (is_uncompressed(header))
        return rlg_uncompressed_check_header(walk, input, header);
    if (is_run_length(header))
        return rlg_msrle_check_still_header(walk, header);
    return report_compression(walk, header);
}

/*@ requires is_reader(input) && layout->start == input.at;
    assigns BUDGET(walk), *layout;
    ensures \result ==> is_layout(*layout) && suits_codec(layout->header); */
static bool read_bmp(struct walk *walk, struct reader input, struct bitmap_layout *layout)
{
    struct bmp_file_header file_header;
    return rlg_bmp_read_file_header(walk, &input, &file_header) &&
           read_header(walk, &input, &layout->header) &&
           rlg_bmp_read_layout(walk, &file_header, input, layout);
}

/*@ requires is_reader(input);
    assigns BUDGET(walk), *layout;
    ensures \result ==> is_layout(*layout) && suits_codec(layout->header); */
static bool read_dib(struct walk *walk, struct reader input, struct bitmap_layout *layout)
{
    return read_header(walk, &input, &layout->header) && rlg_dib_read_layout(walk, input, layout);
}

//@ OPEN_STEP(bitmap, bitmap_is_open);
static bool open_bitmap(struct walk *walk, struct bitmap *bitmap, struct reader input,
                        bool has_file_header)
{
    const uint64_t earlier_faults = walk->faults;
    bitmap->layout.start = offset_of(&input);
    if (!(has_file_header ? read_bmp(walk, input, &bitmap->layout)
                          : read_dib(walk, input, &bitmap->layout)))
        return false;
    if (is_uncompressed(&bitmap->layout.header) &&
        !rlg_uncompressed_check_size(walk, &bitmap->layout))
        return false;
    bitmap->image_begun = false;
    bitmap->salvaged = walk->faults != earlier_faults;
    return true;
}

bool rlg_bmp_open(struct walk *walk, struct bitmap *bitmap, struct reader input)
{
    return open_bitmap(walk, bitmap, input, true);
}

bool rlg_dib_open(struct walk *walk, struct bitmap *bitmap, struct reader input)
{
    return open_bitmap(walk, bitmap, input, false);
}

/*@ requires bitmap_is_open(*bitmap);
    assigns FINDINGS(walk), walk->halted, IMAGE(walk), *bitmap;
    ensures counted_image(\old(walk->report.images), *walk, \result) && bitmap_is_open(*bitmap); */
static bool begin_image(struct walk *walk, struct bitmap *bitmap)
{
    bitmap->image_begun = true;
    if (!rlg_dib_begin_image(walk, bitmap->layout.start, &bitmap->layout.header,
                             &bitmap->layout.palette))
        return false;
    /* An error before the image counts against it too, so that rlg_decode fails. */
    if (bitmap->salvaged)
        walk->faults = saturating_add(walk->faults, 1);
    if (is_uncompressed(&bitmap->layout.header))
        rlg_bitmap_find_alpha(walk, &bitmap->layout);
    return !walk->halted;
}

/* The image size field must cover the tokens, and may cover what follows them. */
/*@ requires is_dib_header(*header) && is_reader(tokens);
    assigns FINDINGS(walk); */
static void check_image_size(struct walk *walk, const struct dib_header *header,
                             struct reader tokens)
{
    const size_t used = size_of(&tokens) - remaining(&tokens);
    if (header->image_size < used || header->image_size > size_of(&tokens))
        report_expected(walk, RLG_IMAGE_SIZE_MISMATCH, DIB_FIELD_OFFSET(header, image_size), used,
                        header->image_size);
}

/* False if it is not known where the pixels end. */
/*@ requires is_layout(bitmap->layout);
    assigns FINDINGS(walk), bitmap->layout.pixel_data.at;
    ensures is_reader(bitmap->layout.pixel_data); */
static bool finish_pixels(struct walk *walk, struct bitmap *bitmap)
{
    if (is_uncompressed(&bitmap->layout.header))
        return rlg_uncompressed_finish(walk, &bitmap->layout);
    if (bitmap->tokens_ended)
        check_image_size(walk, &bitmap->layout.header, bitmap->layout.pixel_data);
    return bitmap->tokens_ended;
}

bool rlg_bitmap_next(struct walk *walk, struct bitmap *bitmap)
{
    if (!bitmap->image_begun)
        return begin_image(walk, bitmap);
    if (finish_pixels(walk, bitmap))
        rlg_bitmap_check_end(walk, &bitmap->layout);
    return false;
}

void rlg_bitmap_image(struct walk *walk, struct bitmap *bitmap, const struct surface *out)
{
    if (is_uncompressed(&bitmap->layout.header)) {
        rlg_uncompressed_walk(walk, &bitmap->layout, out);
        return;
    }
    const struct rle_image image =
        rle_image_of(&bitmap->layout.header, bitmap->layout.palette.entries, false);
    const enum rle_ending ending =
        out == NULL ? rlg_msrle_validate(walk, image, &bitmap->layout.pixel_data)
                    : rlg_msrle_paint_still(walk, image, &bitmap->layout.pixel_data,
                                            &bitmap->layout.palette, out);
    map_since(walk, PART_PIXELS, start_of(&bitmap->layout.pixel_data), bitmap->layout.pixel_data);
    bitmap->tokens_ended = ending != ENDED_BY_ERROR;
}
