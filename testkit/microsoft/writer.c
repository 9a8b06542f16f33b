#include "microsoft/writer.h"

#include <string.h>

#include <stdbool.h>

enum {
    LONGEST_RUN = 255,
    WORTH_A_RUN = 3,
    WORTH_A_DELTA = 5,
};

void put_absolute(struct bytes *tokens, uint32_t bits, size_t count, const uint8_t *indices)
{
    PUT(tokens, ABSOLUTE((uint8_t)count));
    const size_t start = tokens->size;
    if (bits == 8)
        put_data(tokens, indices, count);
    for (size_t i = 0; bits == 4 && i < count; i += 2)
        put_le(tokens, 1, indices[i] * 16U + (i + 1 < count ? indices[i + 1] : 0));
    put_repeated(tokens, 0, (tokens->size - start) % 2);
}

/* How many bytes from the start are the same in both, up to `most`. */
static size_t matching(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t count = 0;
    while (count < most && a[count] == b[count])
        count++;
    return count;
}

/* Writes one token for the start of `row`, and returns how many pixels it covers. */
static size_t put_token(struct bytes *tokens, uint32_t bits, const uint8_t *row,
                        const uint8_t *previous, size_t width)
{
    const size_t most = width < LONGEST_RUN ? width : LONGEST_RUN;
    size_t literal = 0;
    size_t kept = 0;
    for (; literal < most; literal++) {
        const size_t left = most - literal;
        kept = previous != NULL ? matching(row + literal, previous + literal, left) : 0;
        if (kept >= WORTH_A_DELTA ||
            1 + matching(row + literal, row + literal + 1, left - 1) >= WORTH_A_RUN)
            break;
    }
    if (literal >= 3) {
        put_absolute(tokens, bits, literal, row);
        return literal;
    }
    if (literal == 0 && kept >= WORTH_A_DELTA) {
        /* FFmpeg refuses a delta to the row's end, and the end-of-line makes it needless. */
        if (kept < width)
            PUT(tokens, DELTA((uint8_t)kept, 0));
        return kept;
    }
    const size_t run = 1 + matching(row, row + 1, most - 1);
    PUT(tokens, (uint8_t)run, (uint8_t)(bits == 4 ? row[0] * 17 : row[0]));
    return run;
}

struct bytes encode_indices(struct dib dib, const uint8_t *indices, const uint8_t *previous)
{
    struct bytes tokens = {0};
    for (size_t y = dib.height; y-- > 0;) {
        for (size_t x = 0; x < dib.width;) {
            const size_t at = y * dib.width + x;
            x += put_token(&tokens, dib.bits, indices + at, previous != NULL ? previous + at : NULL,
                           dib.width - x);
        }
        if (y > 0)
            PUT(&tokens, END_OF_LINE);
    }
    PUT(&tokens, END_OF_BITMAP);
    return tokens;
}

void put_palette_colour(struct bytes *rgba, uint8_t index)
{
    PUT(rgba, (uint8_t)(index * 67 + 1), (uint8_t)(255 - index), (uint8_t)(index * 29 + 90), 255);
}

void put_dib_header(struct bytes *file, struct dib dib, size_t image_size)
{
    const size_t size = dib.header_size != 0 ? dib.header_size : 40;
    const size_t start = file->size;
    put_le(file, 4, size);
    put_le(file, 4, dib.width);
    put_le(file, 4, dib.height);
    put_le(file, 2, 1);
    put_le(file, 2, dib.bits);
    put_le(file, 4, dib.bits == 8 ? 1 : dib.bits == 4 ? 2 : 4);
    put_le(file, 4, image_size);
    put_repeated(file, 0, 8);
    put_le(file, 4, dib.colours);
    put_repeated(file, 0, size);
    file->size = start + size;

    const bool is_full = dib.colours == 0 && dib.bits != 24;
    for (size_t i = 0; i < (is_full ? 1U << dib.bits : dib.colours); i++) {
        put_palette_colour(file, (uint8_t)i);
        const uint8_t *rgba = file->data + file->size - 4;
        set_be(file, file->size - 4, 4,
               (uint32_t)rgba[2] << 24 | rgba[1] * 65536U | rgba[0] * 256U);
    }
}

struct bytes dib_file(struct dib dib, struct bytes tokens)
{
    struct bytes file = {0};
    put_dib_header(&file, dib, tokens.size);
    put_data(&file, tokens.data, tokens.size);
    return file;
}

struct bytes bmp_file(struct dib dib, struct bytes tokens)
{
    struct bytes file = {0};
    put_text(&file, "BM");
    put_repeated(&file, 0, 12);
    put_dib_header(&file, dib, tokens.size);
    set_le(&file, BMP_PIXEL_OFFSET, 4, file.size);
    put_data(&file, tokens.data, tokens.size);
    set_le(&file, BMP_FILE_SIZE, 4, file.size);
    return file;
}

void insert_data(struct bytes *file, size_t offset, const void *data, size_t size)
{
    const size_t after = file->size - offset;
    put_repeated(file, 0, size);
    memmove(file->data + offset + size, file->data + offset, after);
    memcpy(file->data + offset, data, size);
}

size_t begin_chunk(struct bytes *file, const char *start)
{
    const size_t chunk = file->size;
    put_data(file, start, 4);
    put_le(file, 4, 0);
    put_text(file, start + 4);
    return chunk;
}

void end_chunk(struct bytes *file, size_t chunk)
{
    const size_t size = file->size - chunk - 8;
    set_le(file, chunk + 4, 4, size);
    put_repeated(file, 0, size % 2);
}

size_t put_chunk(struct bytes *file, const char *tag, struct bytes data)
{
    const size_t chunk = begin_chunk(file, tag);
    put_data(file, data.data, data.size);
    end_chunk(file, chunk);
    return chunk;
}

void put_avih(struct bytes *file, struct dib dib, size_t frames)
{
    const size_t chunk = begin_chunk(file, "avih");
    const uint64_t fields[14] = {100000, 0, 0, 0, frames, 0, 1, 0, dib.width, dib.height};
    for (size_t i = 0; i < 14; i++)
        put_le(file, 4, fields[i]);
    end_chunk(file, chunk);
}

void put_strh(struct bytes *file, const char *type, size_t frames)
{
    const size_t chunk = begin_chunk(file, "strh");
    put_text(file, type);
    const uint64_t fields[13] = {0, 0, 0, 0, 1, 10, 0, frames};
    for (size_t i = 0; i < 13; i++)
        put_le(file, 4, fields[i]);
    end_chunk(file, chunk);
}

void put_strf(struct bytes *file, struct dib dib)
{
    const size_t chunk = begin_chunk(file, "strf");
    put_dib_header(file, dib, 0);
    end_chunk(file, chunk);
}

struct avi_writer begin_avi(struct dib dib, size_t frames)
{
    struct avi_writer avi = {0};
    begin_chunk(&avi.file, "RIFFAVI ");
    const size_t hdrl = begin_chunk(&avi.file, "LISThdrl");
    put_avih(&avi.file, dib, frames);
    const size_t strl = begin_chunk(&avi.file, "LISTstrl");
    put_strh(&avi.file, "vids", frames);
    put_strf(&avi.file, dib);
    end_chunk(&avi.file, strl);
    end_chunk(&avi.file, hdrl);
    avi.movi = begin_chunk(&avi.file, "LISTmovi");
    return avi;
}

size_t put_indexed_chunk(struct avi_writer *avi, const char *tag, struct bytes data)
{
    const size_t chunk = put_chunk(&avi->file, tag, data);
    const uint32_t key_frame = avi->index.size == 0 ? 0x10 : 0;
    put_text(&avi->index, tag);
    put_le(&avi->index, 4, key_frame);
    put_le(&avi->index, 4, chunk - (avi->movi + 8));
    put_le(&avi->index, 4, data.size);
    return chunk;
}

struct bytes end_avi(struct avi_writer *avi)
{
    end_chunk(&avi->file, avi->movi);
    if (avi->index.size > 0)
        put_chunk(&avi->file, "idx1", avi->index);
    end_chunk(&avi->file, 0);
    free_bytes(&avi->index);
    return avi->file;
}
