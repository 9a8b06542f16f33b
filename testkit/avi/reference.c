/* The reference decoder for AVI files with Microsoft RLE. */
#include "avi/reference.h"

#include "bytes.h"
#include "microsoft/reference.h"

#include <stdlib.h>
#include <string.h>

struct chunk {
    struct slice head; /* the tag, the size, and a list's type */
    struct slice data; /* a list's, after its type */
};

struct avi {
    struct reference *run;
    unsigned streams, videos;
    unsigned video; /* its stream's number */
    bool other_codec;
    bool depth_fits; /* the compression */
    struct token_canvas canvas;
    struct reference_pixel palette[256];
};

static bool is_chunk(struct chunk chunk, const char *tag)
{
    return slice_says(chunk.head, 0, tag);
}

static bool is_list(struct chunk chunk, const char *type)
{
    return is_chunk(chunk, "LIST") && slice_says(chunk.head, 8, type);
}

/* Whether the chunk has just one place in a file. */
static bool is_structural(struct chunk chunk)
{
    return is_chunk(chunk, "RIFF") || is_chunk(chunk, "avih") || is_chunk(chunk, "strh") ||
           is_chunk(chunk, "strf") || is_chunk(chunk, "idx1") || is_list(chunk, "hdrl") ||
           is_list(chunk, "strl") || is_list(chunk, "movi") || is_list(chunk, "rec ");
}

/* The number that a tag starts with, or -1. */
static int stream_of(struct chunk chunk)
{
    const int tens = byte_in(chunk.head, 0) - '0';
    const int ones = byte_in(chunk.head, 1) - '0';
    return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : -1;
}

/* Takes the next chunk off `list`. Returns false if there is none, or it is cut. */
static bool next_chunk(struct avi *avi, struct slice *list, struct chunk *chunk)
{
    if (list->size < 8 || !spend_steps(avi->run, 1))
        return false;
    chunk->head = slice_part(*list, 0, 12);
    const bool has_type = is_chunk(*chunk, "RIFF") || is_chunk(*chunk, "LIST");
    uint64_t size = le_in(*list, 4, 4);
    if (size == UINT32_MAX && (is_chunk(*chunk, "RIFF") || is_list(*chunk, "movi")))
        size = list->size - 8;
    if (size > list->size - 8) {
        refuse_file(avi->run);
        if (!has_type)
            return false;
        size = list->size - 8;
    }
    if (has_type && size < 4)
        return refuse_file(avi->run);
    chunk->data = slice_from(slice_part(*list, 8, size), has_type ? 4 : 0);
    *list = slice_from(*list, 8 + size + size % 2);
    return true;
}

/* Checks a chunk that the list it stands in has no use for. */
static void pass_over(struct avi *avi, struct chunk chunk)
{
    if (is_structural(chunk))
        refuse_file(avi->run);
    if (!is_list(chunk, "INFO") && !is_list(chunk, "odml"))
        return;
    for (struct chunk inner; next_chunk(avi, &chunk.data, &inner);)
        if (is_structural(inner) || is_chunk(inner, "LIST") || stream_of(inner) >= 0)
            refuse_file(avi->run);
}

/* ---- Headers ---- */

static bool read_video_format(struct avi *avi, struct slice format)
{
    if (format.size < 40)
        return false;
    const uint32_t bits = le_in(format, 14, 2);
    const uint32_t compression = le_in(format, 16, 4);
    const bool is_mrle = (be_in(format, 16, 4) | 0x20202020) == 0x6D726C65; /* in any case */
    avi->other_codec =
        (bits != 4 && bits != 8) || !(compression == 1 || compression == 2 || is_mrle);
    avi->depth_fits = is_mrle || compression == (bits == 8 ? 1 : 2);
    avi->canvas = (struct token_canvas){le_in(format, 4, 4), le_in(format, 8, 4), bits, NULL};
    if (avi->other_codec || avi->canvas.width > INT32_MAX || avi->canvas.height > INT32_MAX ||
        le_in(format, 12, 2) != 1)
        return false;

    uint64_t entries = le_in(format, 32, 4);
    if (entries == 0 || entries > 1U << bits)
        entries = 1U << bits;
    if (entries > (format.size - 40) / 4)
        entries = (format.size - 40) / 4;
    for (uint64_t i = 0; i < 256; i++)
        avi->palette[i] = bgr_in(slice_part(format, 40, 4 * entries), 4 * i);
    return true;
}

static bool read_stream(struct avi *avi, struct slice list)
{
    bool has_header = false;
    bool has_format = false;
    bool is_video = false;
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        if (is_chunk(chunk, "strh") && !has_header) {
            has_header = true;
            is_video = slice_says(chunk.data, 0, "vids");
            if (chunk.data.size < 36 || (is_video && ++avi->videos > 1))
                return false;
        } else if (is_chunk(chunk, "strf") && has_header && !has_format) {
            has_format = true;
            if (is_video && !read_video_format(avi, chunk.data))
                return false;
        } else {
            pass_over(avi, chunk);
        }
    }
    if (is_video)
        avi->video = avi->streams;
    avi->streams++;
    return has_format;
}

static bool read_headers(struct avi *avi, struct slice list)
{
    bool has_main_header = false;
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        if (is_chunk(chunk, "avih") && !has_main_header) {
            has_main_header = true;
            if (chunk.data.size < 40)
                return false;
        } else if (is_list(chunk, "strl")) {
            if (!read_stream(avi, chunk.data))
                return false;
        } else {
            pass_over(avi, chunk);
        }
    }
    return has_main_header && avi->videos == 1;
}

/* ---- Frames ---- */

static void change_palette(struct avi *avi, struct slice change)
{
    const unsigned first = byte_in(change, 0);
    const unsigned count = byte_in(change, 1) == 0 ? 256 : byte_in(change, 1);
    if (change.size < 4 + 4 * count || first + count > 256) {
        refuse_file(avi->run);
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        const struct slice entry = slice_from(change, 4 + 4 * i);
        avi->palette[first + i] =
            (struct reference_pixel){byte_in(entry, 0), byte_in(entry, 1), byte_in(entry, 2), 255};
    }
}

static void paint_frame(struct avi *avi, struct slice frame)
{
    const struct token_canvas canvas = avi->canvas;
    const struct token_canvas dry = {canvas.width, canvas.height, canvas.bits, NULL};
    const uint64_t row_size = padded_row_size(canvas.width, canvas.bits);
    const bool is_raw =
        frame.size == canvas.height * row_size &&
        !(avi->depth_fits && paint_reference_tokens(avi->run, frame, dry) == TOKENS_FLAWLESS);
    if (is_raw) {
        for (uint64_t y = 0; y < canvas.height; y++)
            for (uint64_t x = 0; x < canvas.width; x++)
                canvas.values[y * canvas.width + x] =
                    value_in_row(slice_from(frame, y * row_size), x, canvas.bits);
    } else if (!avi->depth_fits ||
               paint_reference_tokens(avi->run, frame, canvas) == TOKENS_INVALID) {
        refuse_file(avi->run);
    }
}

static void read_frame(struct avi *avi, struct slice frame)
{
    const uint32_t width = avi->canvas.width;
    const uint32_t height = avi->canvas.height;
    struct reference_pixel *pixels = add_reference_image(avi->run, width, height);
    if (pixels == NULL)
        return;
    if (avi->canvas.values == NULL) {
        const size_t size = (size_t)width * height * sizeof *avi->canvas.values;
        avi->canvas.values = memset(must_allocate(size), 0, size);
    }
    if (frame.size > 0)
        paint_frame(avi, frame);
    for (uint64_t y = 0; y < height; y++)
        for (uint64_t x = 0; x < width; x++)
            pixels[(height - 1 - y) * width + x] = avi->palette[avi->canvas.values[y * width + x]];
}

static void read_movie_chunk(struct avi *avi, struct chunk chunk)
{
    if (is_structural(chunk))
        refuse_file(avi->run);
    if (stream_of(chunk) != (int)avi->video || slice_says(chunk.head, 2, "ix"))
        return;
    if (slice_says(chunk.head, 2, "pc"))
        change_palette(avi, chunk.data);
    else
        read_frame(avi, chunk.data);
}

static void read_movie(struct avi *avi, struct slice list)
{
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        if (!is_list(chunk, "rec "))
            read_movie_chunk(avi, chunk);
        else
            for (struct chunk inner; next_chunk(avi, &chunk.data, &inner);)
                read_movie_chunk(avi, inner);
    }
}

/* ---- The file ---- */

static bool read_riff(struct avi *avi, struct slice list, bool is_first)
{
    bool has_headers = !is_first;
    bool has_movie = false;
    bool may_have_index = is_first;
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        if (is_list(chunk, "hdrl") && !has_headers) {
            has_headers = true;
            if (!read_headers(avi, chunk.data))
                return false;
        } else if (is_list(chunk, "movi") && !has_movie) {
            if (!has_headers)
                return false;
            has_movie = true;
            read_movie(avi, chunk.data);
        } else if (is_chunk(chunk, "idx1") && has_movie && may_have_index) {
            may_have_index = false;
        } else {
            pass_over(avi, chunk);
        }
    }
    return has_movie;
}

static bool read_file(struct avi *avi, struct slice file)
{
    struct chunk riff;
    if (!slice_says(file, 0, "RIFF") || !slice_says(file, 8, "AVI ") ||
        !next_chunk(avi, &file, &riff) || !read_riff(avi, riff.data, true))
        return false;
    while (slice_says(file, 0, "RIFF") && slice_says(file, 8, "AVIX"))
        if (!next_chunk(avi, &file, &riff) || !read_riff(avi, riff.data, false))
            return false;
    return !(slice_says(file, 0, "RIFF") && slice_says(file, 8, "AVI "));
}

void avi_reference(struct reference *run, struct slice file)
{
    struct avi avi = {.run = run};
    if (!read_file(&avi, file))
        refuse_file(run);
    free(avi.canvas.values);
}

bool avi_has_other_codec(struct reference *run, struct slice file)
{
    struct reference trial = {.budget = run->budget};
    struct avi avi = {.run = &trial};
    read_file(&avi, file);
    free(avi.canvas.values);
    free_reference(&trial);
    run->budget = trial.budget;
    run->too_large |= trial.too_large;
    return avi.other_codec;
}
