#include "convert/png_reader.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    ROW_SLACK_BYTES = 64 * 1024,
    TRNS_CHUNK = 0x74524E53,
};

struct source {
    const uint8_t *next;
    size_t left;
    uint64_t budget; /* how many more bytes the current step may read */
    png_infop info;
    bool in_pixels; /* the first IDAT has been reached */
};

static void on_error(png_structp png, png_const_charp message)
{
    struct png_problem *problem = png_get_error_ptr(png);
    (void)snprintf(problem->text, sizeof problem->text, "PNG: %s", message);
    png_longjmp(png, 1);
}

static png_voidp on_allocate(png_structp png, png_alloc_size_t size)
{
    struct png_problem *problem = png_get_mem_ptr(png);
    void *memory = malloc(size);
    problem->lacks_memory |= memory == NULL;
    return memory;
}

static void on_read(png_structp png, png_bytep bytes, size_t size)
{
    struct source *source = png_get_io_ptr(png);
    if (size > source->left)
        png_error(png, "the file is cut short");
    if (size > source->budget)
        png_error(png, "there is far more image data than the picture needs");
    /* libpng would skip it, and other decoders would apply it. */
    if (source->in_pixels && png_get_io_chunk_type(png) == TRNS_CHUNK)
        png_error(png, "tRNS comes after the image data");
    memcpy(bytes, source->next, size);
    source->next += size;
    source->left -= size;
    source->budget -= size;
}

/*
 * libpng drops a damaged tRNS with only a warning, which would make the picture opaque. It also
 * warns of a key with bits above the depth, but keeps it: mask_transparent_key clears them.
 */
static void on_read_warning(png_structp png, png_const_charp message)
{
    const struct source *source = png_get_io_ptr(png);
    if (png_get_io_chunk_type(png) == TRNS_CHUNK && strstr(message, "out-of-range") == NULL &&
        (png_get_color_type(png, source->info) & PNG_COLOR_MASK_ALPHA) == 0)
        png_error(png, message);
}

/* The PNG specification has decoders use only as many bits of the key as the image's depth. */
static void mask_transparent_key(png_structp png, png_infop info)
{
    png_color_16p stored = NULL;
    if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE ||
        png_get_tRNS(png, info, NULL, NULL, &stored) == 0 || stored == NULL)
        return;
    const png_uint_16 mask = (png_uint_16)((1U << png_get_bit_depth(png, info)) - 1);
    png_color_16 key = {.red = stored->red & mask,
                        .green = stored->green & mask,
                        .blue = stored->blue & mask,
                        .gray = stored->gray & mask};
    png_set_tRNS(png, info, NULL, 1, &key);
}

static void read_rows(png_structp png, png_infop info, uint8_t *pixels)
{
    struct source *source = png_get_io_ptr(png);
    const size_t stride = (size_t)png_get_image_width(png, info) * 4;
    source->in_pixels = true;
    mask_transparent_key(png, info);
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (png_get_rowbytes(png, info) != stride)
        png_error(png, "the pixels cannot be made RGBA");

    for (int pass = 0; pass < passes; pass++) {
        for (size_t row = 0; row < png_get_image_height(png, info); row++) {
            /* With the last row, libpng inflates all the data that follows, however much it is. */
            source->budget = ROW_SLACK_BYTES + (uint64_t)stride * 32;
            png_read_row(png, pixels + row * stride, NULL);
        }
    }
    source->budget = UINT64_MAX;
    png_read_end(png, NULL);
}

static bool read_png(png_structp png, png_infop info, uint8_t *pixels)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    /* Text, profiles and the like are skipped, since they can be decompression bombs too. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    if (pixels != NULL)
        read_rows(png, info, pixels);
    return true;
}

bool decode_png(const void *file, size_t size, uint32_t *width, uint32_t *height, void *pixels,
                struct png_problem *problem)
{
    *problem = (struct png_problem){.text = "PNG: libpng could not be started"};
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, problem, on_error,
                                               on_read_warning, problem, on_allocate, NULL);
    png_infop info = png_create_info_struct(png);
    struct source source = {file, size, UINT64_MAX, info, false};
    png_set_read_fn(png, &source, on_read);
    const bool read = info != NULL && read_png(png, info, pixels);
    *width = png_get_image_width(png, info);
    *height = png_get_image_height(png, info);
    png_destroy_read_struct(&png, &info, NULL);
    return read;
}
