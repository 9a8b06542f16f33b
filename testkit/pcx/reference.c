/* The reference decoder for PCX. */
#include <stdlib.h>

#include "bytes.h"
#include "reference.h"

enum {
    HEADER = 128,
    PALETTE = 769,
    MARK = 0x0C,
};

/* The bytes that the rows have given, and where in the file they end. */
struct rows {
    struct slice bytes;
    uint64_t end;
};

static struct rows read_rows(struct slice file, uint8_t *buffer, uint64_t size)
{
    const bool is_coded = byte_in(file, 2) == 1;
    uint64_t at = HEADER;
    uint64_t made = 0;
    while (made < size && at < file.size) {
        unsigned count = 1;
        if (is_coded && byte_in(file, at) >= 0xC0)
            count = byte_in(file, at++) - 0xC0U;
        if (at == file.size)
            break;
        for (; count > 0 && made < size; count--)
            buffer[made++] = byte_in(file, at);
        at++;
    }
    return (struct rows){{buffer, made}, at};
}

/*
 * The offset of the first of 256 colours, or 0 for greys. A file that is refused takes those at its
 * end if they are marked, as the library does.
 */
static uint64_t find_colours(struct reference *run, struct slice file, uint64_t end_of_rows)
{
    const uint64_t last = file.size - PALETTE;
    uint64_t padded = end_of_rows + PALETTE;
    while (padded < file.size && (byte_in(file, padded) == 0 || byte_in(file, padded) == 0x1A))
        padded++;
    if (padded == file.size && byte_in(file, end_of_rows) == MARK)
        return end_of_rows + 1;
    if (file.size >= HEADER + PALETTE && byte_in(file, last) == MARK) {
        if (last < end_of_rows)
            refuse_file(run);
        return last + 1;
    }
    if (byte_in(file, end_of_rows) != MARK)
        return 0;
    if (slice_has(file, end_of_rows, PALETTE))
        return end_of_rows + 1;
    refuse_file(run);
    return 0;
}

/* `colours` is where the file's palette starts, or 0 for greys. */
static struct reference_pixel pixel_in(struct slice file, struct slice row, uint64_t x,
                                       uint64_t colours)
{
    const unsigned bits = byte_in(file, 3);
    const unsigned planes = byte_in(file, 65);
    const uint64_t step = le_in(file, 66, 2);
    if (bits == 8 && planes > 1)
        return (struct reference_pixel){byte_in(row, x), byte_in(row, step + x),
                                        byte_in(row, 2 * step + x),
                                        planes == 4 ? byte_in(row, 3 * step + x) : 255};
    unsigned index = 0;
    for (unsigned plane = 0; plane < planes; plane++) {
        const unsigned byte = byte_in(row, plane * step + x * bits / 8);
        index += (byte >> (8 - bits - x * bits % 8)) % (1U << bits) << plane;
    }
    const uint8_t grey = (uint8_t)(bits == 1 ? 255 * index : index);
    if (colours == 0)
        return (struct reference_pixel){grey, grey, grey, 255};
    const uint64_t at = colours + UINT64_C(3) * index;
    return (struct reference_pixel){byte_in(file, at), byte_in(file, at + 1), byte_in(file, at + 2),
                                    255};
}

static bool is_listed(unsigned planes, unsigned bits)
{
    return (bits == 8 && (planes == 1 || planes == 3 || planes == 4)) ||
           (bits == 1 && planes >= 1 && planes <= 4) || (planes == 1 && (bits == 2 || bits == 4));
}

static bool read_pcx(struct reference *run, struct slice file)
{
    const unsigned bits = byte_in(file, 3);
    const unsigned planes = byte_in(file, 65);
    const uint64_t step = le_in(file, 66, 2);
    if (file.size < HEADER || !is_listed(planes, bits))
        return false;
    if (le_in(file, 8, 2) < le_in(file, 4, 2) || le_in(file, 10, 2) < le_in(file, 6, 2))
        return false;
    const uint32_t width = le_in(file, 8, 2) - le_in(file, 4, 2) + 1;
    const uint32_t height = le_in(file, 10, 2) - le_in(file, 6, 2) + 1;
    if (8 * step < (uint64_t)width * bits)
        return false;

    const uint64_t row_size = step * planes;
    struct reference_pixel *pixels = add_reference_image(run, width, height);
    if (pixels == NULL || !spend_steps(run, row_size * height))
        return false;
    uint8_t *buffer = must_allocate((size_t)(row_size * height));
    const struct rows rows = read_rows(file, buffer, row_size * height);
    uint64_t colours = planes * bits == 1 ? 0 : 16;
    if (planes == 1 && bits == 8)
        colours = find_colours(run, file, rows.end);

    /* A row that is not whole is left out, as the library does. */
    for (uint64_t y = 0; y < rows.bytes.size / row_size; y++) {
        for (uint64_t x = 0; x < width; x++)
            pixels[y * width + x] =
                pixel_in(file, slice_from(rows.bytes, y * row_size), x, colours);
    }
    free(buffer);
    return rows.bytes.size == row_size * height;
}

void pcx_reference(struct reference *run, struct slice file)
{
    if (!read_pcx(run, file))
        refuse_file(run);
}
