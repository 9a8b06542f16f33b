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
    unsigned video;  /* its stream's number */
    bool is_lost;    /* a chunk was cut, and the walk has ended */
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

/* The stream number in the two characters of a tag at `at`, or -1. */
static int number_at(struct chunk chunk, unsigned at)
{
    const int tens = byte_in(chunk.head, at) - '0';
    const int ones = byte_in(chunk.head, at + 1) - '0';
    return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : -1;
}

static bool lose_place(struct avi *avi)
{
    avi->is_lost = true;
    return refuse_file(avi->run);
}

/*
 * Takes the next chunk off `list`, or returns false if there is none. A list of frames that is cut
 * runs to the end of its parent. Any other cut chunk ends the walk, as the library does.
 */
static bool next_chunk(struct avi *avi, struct slice *list, struct chunk *chunk)
{
    if (list->size < 8 || avi->is_lost || !spend_steps(avi->run, 1))
        return false;
    chunk->head = slice_part(*list, 0, 12);
    const bool has_type = is_chunk(*chunk, "RIFF") || is_chunk(*chunk, "LIST");
    const bool may_lack_size = is_chunk(*chunk, "RIFF") || is_list(*chunk, "movi");
    uint64_t size = le_in(*list, 4, 4);
    if (size > list->size - 8) {
        if (!may_lack_size && !is_list(*chunk, "rec "))
            return lose_place(avi);
        if (!may_lack_size || size != UINT32_MAX)
            refuse_file(avi->run);
        size = list->size - 8;
    }
    if (has_type && size < 4)
        return lose_place(avi);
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
    for (struct chunk inner; next_chunk(avi, &chunk.data, &inner);) {
        const bool is_index =
            is_chunk(inner, "indx") || (is_chunk(inner, "ix") && number_at(inner, 2) >= 0);
        if (is_structural(inner) || is_chunk(inner, "LIST") || is_index || number_at(inner, 0) >= 0)
            refuse_file(avi->run);
    }
    avi->is_lost = false; /* the list itself is whole */
}

/* ---- Headers ---- */

static bool names_our_codec(struct slice format)
{
    const uint32_t compression = le_in(format, 16, 4);
    const bool is_mrle = (be_in(format, 16, 4) | 0x20202020) == 0x6D726C65; /* in any case */
    return compression == 1 || compression == 2 || is_mrle;
}

static bool read_video_format(struct avi *avi, struct slice format)
{
    const uint32_t bits = le_in(format, 14, 2);
    if (format.size < 40 || !names_our_codec(format) || (bits != 4 && bits != 8))
        return false;
    avi->depth_fits = le_in(format, 16, 4) != (bits == 8 ? 2 : 1); /* 2 is RLE4, and 1 RLE8 */
    avi->canvas = (struct token_canvas){le_in(format, 4, 4), le_in(format, 8, 4), bits, NULL};
    if (avi->canvas.width > INT32_MAX || avi->canvas.height > INT32_MAX ||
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
    struct slice header = {0};
    struct slice format = {0};
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        if (is_chunk(chunk, "strh") && header.data == NULL) {
            header = chunk.data;
            if (format.data != NULL)
                refuse_file(avi->run);
        } else if (is_chunk(chunk, "strf") && format.data == NULL) {
            format = chunk.data;
        } else {
            pass_over(avi, chunk);
        }
    }
    if (header.size < 36 || format.data == NULL)
        return false;
    const unsigned number = avi->streams++;
    if (!slice_says(header, 0, "vids"))
        return true;
    avi->video = number;
    return ++avi->videos == 1 && read_video_format(avi, format);
}

static bool read_headers(struct avi *avi, struct slice list)
{
    bool has_main_header = false;
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        if (is_chunk(chunk, "avih") && !has_main_header) {
            has_main_header = true;
            if (avi->streams > 0)
                refuse_file(avi->run);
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
    const uint64_t row_size = stored_row_size(canvas.width, canvas.bits);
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
    if (number_at(chunk, 0) != (int)avi->video || slice_says(chunk.head, 2, "ix"))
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

/*
 * Counts a stream if it is video. Returns false if a player could take it for video of ours, by
 * any of its headers, as the library does.
 */
static bool is_foreign_stream(struct avi *avi, struct slice list)
{
    bool is_video = false;
    bool names_other = false;
    bool may_name_ours = false;
    for (struct chunk chunk; next_chunk(avi, &list, &chunk);) {
        is_video |= is_chunk(chunk, "strh") && slice_says(chunk.data, 0, "vids");
        if (is_chunk(chunk, "strf") && (chunk.data.size < 40 || names_our_codec(chunk.data)))
            may_name_ours = true;
        else if (is_chunk(chunk, "strf"))
            names_other = true;
    }
    avi->videos += is_video;
    return !is_video || (names_other && !may_name_ours);
}

bool avi_has_other_codec(struct reference *run, struct slice file)
{
    /* A fault ends only the search of its own list, and is not held against the file. */
    const bool was_refused = run->refused;
    struct avi avi = {.run = run};
    struct chunk riff = {0};
    bool all_foreign = next_chunk(&avi, &file, &riff);
    for (struct chunk outer; next_chunk(&avi, &riff.data, &outer); avi.is_lost = false)
        for (struct chunk inner; is_list(outer, "hdrl") && next_chunk(&avi, &outer.data, &inner);
             avi.is_lost = false)
            if (is_list(inner, "strl") && !is_foreign_stream(&avi, inner.data))
                all_foreign = false;
    run->refused = was_refused;
    return all_foreign && avi.videos > 0;
}
