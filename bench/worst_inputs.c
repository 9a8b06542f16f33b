#include "worst_inputs.h"

#include <math.h>
#include <stdlib.h>

#include "core/checked.h"
#include "icon/writer.h"
#include "inputs.h"
#include "microsoft/bitmap_writer.h"
#include "pcx/writer.h"
#include "pe/writer.h"
#include "rle_dib/writer.h"
#include "tbmp/writer.h"
#include "tbmp_compress.h"
#include "tga/writer.h"
#include "utah/writer.h"

enum {
    MAX_PIXELS = 1 << 26, /* of one image */
    WIDTH = 8192,
    HEADERS = 4096, /* more than any format needs besides its pixel data */
    RUN = 250,
    STORED_ROWS = 50,
};

static uint32_t rows_of_one_image(struct allowance allowed)
{
    return (uint32_t)(min_u64(allowed.pixels, MAX_PIXELS) / WIDTH);
}

/* Each value is a random step of 0 or 1 from the one before, unless the rows are flat. */
static void put_stored_rows(struct sub_image *sub, bool are_flat)
{
    const size_t channels = sub->flags & SUB_ALPHA ? 4 : 3;
    const size_t runs = sub->width / RUN * channels;
    uint8_t *steps = make_noise(runs * RUN * STORED_ROWS, 2);
    for (uint32_t y = 0; y < STORED_ROWS; y++) {
        sub_row(sub);
        for (size_t i = 0; i < runs; i++) {
            if (sub->flags & SUB_ALPHA && i % channels == 0)
                sub_alpha(sub);
            if (are_flat)
                sub_fill(sub, RUN, (uint32_t)(y + i) % 256);
            else
                sub_deltas(sub, SUB_DELTA_UP, 1, RUN, steps + (y * runs + i) * RUN);
        }
    }
    free(steps);
}

/* The stored rows are used in turn, as often as the limits on work and on pixels allow. */
static struct bytes shared_rows(struct allowance allowed, uint32_t width, uint32_t flags,
                                bool are_flat)
{
    struct bytes file = rle_dib_header(0, 3, 0, 0);
    for (;; file.data[3]++) {
        struct sub_image sub = {.width = width, .flags = SUB_8_BIT | flags};
        put_stored_rows(&sub, are_flat);
        const uint64_t row_work = sub.rows.size / STORED_ROWS + 4;
        sub.height =
            (uint32_t)min_u64(4095, min_u64(allowed.work / row_work, allowed.pixels / width));
        if (sub.height < STORED_ROWS) {
            free_bytes(&sub.rows);
            free_bytes(&sub.starts);
            return file;
        }
        allowed.work -= sub.height * row_work;
        allowed.pixels -= (uint64_t)sub.height * width;
        for (uint32_t y = STORED_ROWS; y < sub.height; y++)
            sub_repeat_row(&sub, y % STORED_ROWS);
        rle_dib_record(&file, sub_payload(&sub));
    }
}

static struct bytes shared_flat_rows(struct allowance allowed)
{
    return shared_rows(allowed, 32 * RUN, 0, true);
}

static struct bytes shared_small_steps(struct allowance allowed)
{
    return shared_rows(allowed, 4 * RUN, SUB_ALPHA, false);
}

/* One tile gives each picture its width, and another its height. */
static struct bytes empty_tiles(struct allowance allowed)
{
    const uint32_t side = 2048;
    const uint32_t pictures = (uint32_t)(allowed.drawn / side / side);
    struct bytes file = rle_dib_header(pictures, 1, 3, 0);
    for (uint32_t tile = 0; tile < 4 * pictures; tile++) {
        struct sub_image sub = {.width = tile % 4 == 1 ? side : 0,
                                .height = tile % 4 == 2 ? side : 0};
        rle_dib_record(&file, sub_payload(&sub));
    }
    return file;
}

static struct bytes skipped_bitmap(struct allowance allowed)
{
    return bmp_file((struct dib){.width = WIDTH, .height = rows_of_one_image(allowed), .bits = 8},
                    BYTES(1, 1, END_OF_BITMAP));
}

static struct bytes bitmap_of_one_row(struct allowance allowed)
{
    static const uint32_t row[WIDTH];
    struct bytes file =
        plain_bmp_file((struct plain_bitmap){.width = WIDTH, .height = 1, .bits = 32}, row);
    set_le(&file, BMP_HEIGHT, 4, rows_of_one_image(allowed));
    return file;
}

/*
 * Half of the file is one frame of noise in eight dark greys. Each later frame changes a pixel, so
 * it is no repeat, and takes 12 bytes.
 */
static struct bytes dark_animation(struct allowance allowed)
{
    const uint32_t colours = 8;
    const uint32_t side = (uint32_t)sqrt((double)allowed.size);
    const uint64_t area = (uint64_t)side * side;
    const struct dib dib = {.width = side, .height = side, .bits = 4, .colours = colours};
    uint8_t *indices = make_noise(area, colours);
    struct bytes tokens = encode_indices(dib, indices, NULL);
    const size_t later =
        min_u64((allowed.pixels / area - 1) * 8, (allowed.size - tokens.size - HEADERS) / 12);
    struct avi_writer avi = begin_avi(dib, 1 + later);
    for (size_t i = 0; i < colours; i++)
        set_le(&avi.file, AVI_HEADER + BMP_PALETTE - BMP_HEADER + 4 * i, 3, i * 0x010101);
    put_chunk(&avi.file, "00dc", tokens);
    for (size_t frame = 0; frame < later; frame++)
        put_chunk(&avi.file, "00dc", BYTES(1, (uint8_t)(frame % colours * 16), END_OF_BITMAP));
    free_bytes(&tokens);
    free(indices);
    return end_avi(&avi);
}

static struct bytes utah_images(struct utah_spec spec, uint64_t count)
{
    struct bytes file = {0};
    for (uint64_t i = 0; i < count; i++) {
        put_utah_header(&file, spec);
        put_utah_op(&file, OP_EOF, 0);
    }
    return file;
}

/* Rows of more than 8,192 pixels take the painter's slower way. */
static struct bytes utah_backgrounds(struct allowance allowed)
{
    const struct utah_spec spec = {2 * WIDTH, 256, H_CLEARFIRST, 3, {1, 2, 3}, 0, 0};
    return utah_images(spec, allowed.pixels / spec.width / spec.height);
}

static struct bytes tiny_utah_images(struct allowance allowed)
{
    return utah_images((struct utah_spec){1, 1, H_CLEARFIRST, 1, {1}, 0, 0}, allowed.size / 18);
}

/* Each instruction is one byte, and repeats 128 pixels. */
static struct bytes flat_tbmp(struct allowance allowed)
{
    const size_t per_row = WIDTH / 128;
    const uint32_t rows =
        (uint32_t)min_u64(rows_of_one_image(allowed), (allowed.size - HEADERS) / per_row);
    struct bytes instructions = {0};
    PUT(&instructions, 0x02, 1, 2, 3, 4, 0x80 + 31);
    put_repeated(&instructions, 0x80 + 32, rows * per_row - 1);
    const struct bytes file = packed_tbmp(WIDTH, rows, WIDTH, &instructions);
    free_bytes(&instructions);
    return file;
}

static struct bytes noisy_tbmp(struct allowance allowed)
{
    const uint32_t width = 256;
    const uint32_t height = (uint32_t)(allowed.size * 7 / 8 / width);
    uint8_t *indices = make_noise((size_t)width * height, 32);
    const struct bytes file = compress_tbmp(indices, width, height);
    free(indices);
    return file;
}

/* Each run takes two bytes for 128 pixels. The map has alpha, so the copy has 32 bits. */
static struct bytes tga_runs(struct allowance allowed)
{
    const size_t per_row = WIDTH / 128;
    const uint32_t rows =
        (uint32_t)min_u64(rows_of_one_image(allowed), (allowed.size - HEADERS) / 2 / per_row);
    struct bytes file = {0};
    put_tga_header(&file, (struct tga_form){.type = TYPE_MAPPED + TYPE_PACKETS,
                                            .width = WIDTH,
                                            .height = rows,
                                            .bits = 8,
                                            .flags = FLAG_ALPHA,
                                            .entries = 256,
                                            .entry_bits = 32});
    for (uint32_t i = 0; i < 256; i++)
        put_le(&file, 4, i * UINT32_C(0x01010101));
    uint8_t *indices = make_noise(rows * per_row, 256);
    for (size_t i = 0; i < rows * per_row; i++)
        put_tga_run(&file, 1, indices[i], 128);
    free(indices);
    return file;
}

/* Each run takes two bytes for 504 pixels of 1 bit, in a random pattern. */
static struct bytes pcx_runs(struct allowance allowed)
{
    const uint32_t per_row = 16;
    const uint32_t step = 63 * per_row;
    const uint32_t rows =
        (uint32_t)min_u64(rows_of_one_image(allowed), (allowed.size - HEADERS) / 2 / per_row);
    struct bytes file = pcx_header((struct pcx_form){8 * step, rows, 1, 1, step});
    uint8_t *patterns = make_noise((size_t)rows * per_row, 256);
    for (size_t i = 0; i < (size_t)rows * per_row; i++)
        put_pcx_run(&file, 63, patterns[i]);
    free(patterns);
    return file;
}

/* No two entries may share a bitmap, so a pixel and its mask take two bits at the least. */
static struct bytes noisy_icons(struct allowance allowed)
{
    static const uint32_t palette[] = {0, 0xFFFFFF};
    const uint32_t side = 256;
    const size_t area = (size_t)side * side;
    const size_t count = allowed.size / (area / 4 + 64);
    uint32_t *bits = must_allocate(2 * area * sizeof *bits);
    uint64_t seed = 1;
    for (size_t i = 0; i < 2 * area; i++)
        bits[i] = (uint32_t)random_below(&seed, 2);
    struct bytes file = icon_directory(AN_ICON, count);
    for (size_t i = 0; i < count; i++)
        put_icon_entry(
            &file, i,
            icon_bitmap((struct icon_picture){side, side, 1, 2, palette, bits, bits + area, 0}));
    free(bits);
    return file;
}

/* A billion leaves name one tiny bitmap, until the limit on work ends the walk. */
static struct bytes shared_leaves(struct allowance allowed)
{
    (void)allowed;
    struct bytes dib = dib_file((struct dib){1, 1, 8, 1, 0}, BYTES(1, 0, END_OF_BITMAP));
    const struct bytes file = pe_of_shared_leaves(1000, dib);
    free_bytes(&dib);
    return file;
}

const struct worst_input worst_inputs[] = {
    {"RLE-DIB, shared flat rows", shared_flat_rows},
    {"RLE-DIB, shared rows of small steps", shared_small_steps},
    {"RLE-DIB, empty tiles", empty_tiles},
    {"RLE8, all but a pixel skipped", skipped_bitmap},
    {"32-bit BMP, cut after one row", bitmap_of_one_row},
    {"AVI, eight dark colours", dark_animation},
    {"Utah, backgrounds", utah_backgrounds},
    {"Utah, images of one pixel", tiny_utah_images},
    {"tBMP, repeats", flat_tbmp},
    {"tBMP, noise in 32 colours", noisy_tbmp},
    {"TGA, runs", tga_runs},
    {"PCX, runs of 1-bit patterns", pcx_runs},
    {"Icons, noise of 1 bit", noisy_icons},
    {"PE, leaves that share one bitmap", shared_leaves},
    {NULL, NULL},
};
