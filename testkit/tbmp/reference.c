/* The reference decoder for Riven's tBMP. */
#include "reference.h"

#include "bytes.h"

#include <stdlib.h>

enum {
    PALETTE_AT = 12,
    PALETTE_END = PALETTE_AT + 3 * 256,
};

/* An instruction runs to its end whatever happens, and is undone if it has set `failed`. */
struct stream {
    struct slice input;
    uint64_t at;
    uint8_t *output;
    size_t size, made;
    bool failed;
};

static unsigned next_byte(struct stream *stream)
{
    if (stream->at >= stream->input.size)
        stream->failed = true;
    return byte_in(stream->input, stream->at++);
}

/* The byte that was put `distance` bytes ago. */
static unsigned back(struct stream *stream, unsigned distance)
{
    if (distance == 0 || distance > stream->made) {
        stream->failed = true;
        return 0;
    }
    return stream->output[stream->made - distance];
}

static void put(struct stream *stream, unsigned value)
{
    if (stream->made == stream->size)
        stream->failed = true;
    else
        stream->output[stream->made++] = (uint8_t)(value % 256);
}

static void literal(struct stream *stream, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        put(stream, next_byte(stream));
}

/* Even a copy of no bytes must start inside the output. */
static void copy(struct stream *stream, unsigned distance, unsigned count)
{
    back(stream, distance);
    for (unsigned i = 0; i < count; i++)
        put(stream, back(stream, distance));
}

/* Puts the byte of the last word at this place, changed by -15 to 15. */
static void step(struct stream *stream, int change)
{
    put(stream, back(stream, 2) + (unsigned)(256 + change));
}

/* Set 2 from 0xA0 to 0xBF and from 0xE0 on: two steps, or a copy from up to 1,023 bytes back. */
static void follow_long_instruction(struct stream *stream, unsigned opcode)
{
    const unsigned row = (opcode >= 0xE0 ? 2 : 0) + opcode / 16 % 2; /* A, B, E, F */
    const unsigned low = opcode % 16;
    if (low == 0) {
        const int digits = (int)next_byte(stream);
        step(stream, row < 2 ? digits / 16 : -(digits / 16));
        step(stream, row % 2 == 0 ? digits % 16 : -(digits % 16));
        return;
    }
    if (low < 4 || opcode > 0xFC) {
        stream->failed = true;
        return;
    }

    /* Each four opcodes copy one byte more: 0xA4 copies 3, and 0xF8 copies 13. */
    unsigned count = 2 + 3 * row + low / 4;
    unsigned high_distance = low % 4;
    if (opcode == 0xFC) {
        const unsigned operand = next_byte(stream);
        count = 3 + operand / 4;
        high_distance = operand % 4;
    }
    copy(stream, 256 * high_distance + next_byte(stream), count);
    literal(stream, count % 2);
}

/* Puts a byte from `distance` bytes back, or from the input if that is 0. */
static void copy_or_literal(struct stream *stream, unsigned distance)
{
    put(stream, distance > 0 ? back(stream, distance) : next_byte(stream));
}

static void follow_set_2(struct stream *stream)
{
    const unsigned opcode = next_byte(stream);
    const unsigned high = opcode / 16;
    const unsigned n = opcode % 16;
    switch (high) {
    case 0x0:
        copy(stream, 2 * n, 2);
        break;
    case 0x1:
        step(stream, 0);
        copy_or_literal(stream, n);
        break;
    case 0x2:
    case 0x3:
        step(stream, 0);
        step(stream, high == 0x2 ? (int)n : -(int)n);
        break;
    case 0x4:
        copy_or_literal(stream, n);
        step(stream, 0);
        break;
    case 0x5:
        if (n < 8) {
            copy_or_literal(stream, n);
            literal(stream, 1);
        } else {
            literal(stream, 1);
            copy(stream, n - 8, 1);
        }
        break;
    case 0x6:
    case 0x7:
        literal(stream, 1);
        step(stream, high == 0x6 ? (int)n : -(int)n);
        break;
    case 0x8:
    case 0xC:
        step(stream, high == 0x8 ? (int)n : -(int)n);
        step(stream, 0);
        break;
    case 0x9:
    case 0xD:
        step(stream, high == 0x9 ? (int)n : -(int)n);
        literal(stream, 1);
        break;
    default:
        follow_long_instruction(stream, opcode);
    }
}

/* Returns how many instructions of set 2 follow. */
static unsigned follow_set_1(struct stream *stream)
{
    const unsigned opcode = next_byte(stream);
    const unsigned n = opcode % 64;
    if (opcode == 0)
        stream->failed = true; /* a stop, though the bitmap is not full */
    else if (opcode < 0x40)
        literal(stream, 2 * n);
    else if (opcode < 0x80)
        copy(stream, 2, 2 * n);
    else if (opcode < 0xC0)
        copy(stream, 4, 4 * n);
    else
        return n;
    return 0;
}

/* Gives the bytes that were made before the first error. What follows a full bitmap is no error. */
static struct slice decompress(struct reference *run, struct stream stream)
{
    unsigned due = 0;
    while ((stream.made < stream.size || due > 0) && spend_steps(run, 1)) {
        const size_t before = stream.made;
        if (due > 0) {
            follow_set_2(&stream);
            due--;
        } else {
            due = follow_set_1(&stream);
        }
        if (stream.failed) {
            refuse_file(run);
            return (struct slice){stream.output, before};
        }
    }
    return (struct slice){stream.output, stream.made};
}

static bool read_tbmp(struct reference *run, struct slice file)
{
    const uint32_t width = be_in(file, 0, 2);
    const uint32_t height = be_in(file, 2, 2);
    const uint32_t row_size = be_in(file, 4, 2);
    const uint32_t format = be_in(file, 6, 2);
    const bool is_compressed = format == 0x040A || format == 0x0402;
    const bool is_indexed = is_compressed || format == 0x000A;
    const unsigned pixel_size = is_indexed ? 1 : 3;
    const uint64_t data_at = is_compressed ? PALETTE_END + 4 : is_indexed ? PALETTE_END : 8;
    if ((!is_indexed && format != 0x0004) || data_at > file.size)
        return false;
    if (width > 16383 || height > 16383 || row_size > 16383)
        return false;
    if (row_size % 2 != 0 || row_size < width * pixel_size)
        return false;
    if (is_indexed && !slice_says(file, 8, "\x03\x04\x18\xFF"))
        return false;

    const size_t size = (size_t)height * row_size;
    struct reference_pixel *pixels = add_reference_image(run, width, height);
    if (pixels == NULL || !spend_steps(run, size))
        return false;
    uint8_t *buffer = must_allocate(size);
    struct slice bitmap = slice_part(file, data_at, size);
    if (is_compressed)
        bitmap = decompress(run, (struct stream){file, data_at, buffer, size, 0, false});
    else if (bitmap.size < size)
        bitmap.size -= bitmap.size % row_size; /* a cut row is left out, as the library does */

    for (uint64_t y = 0; y < height; y++) {
        for (uint64_t x = 0; x < width; x++) {
            const uint64_t at = y * row_size + x * pixel_size;
            if (at < bitmap.size)
                pixels[y * width + x] = is_indexed
                                            ? bgr_in(file, PALETTE_AT + 3U * byte_in(bitmap, at))
                                            : bgr_in(bitmap, at);
        }
    }
    free(buffer);
    return bitmap.size == size;
}

void tbmp_reference(struct reference *run, struct slice file)
{
    if (!read_tbmp(run, file))
        refuse_file(run);
}
