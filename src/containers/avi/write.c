/*
 * The headers come first in the file but depend on all frames, so their room is left open and
 * filled in at the end. That also lets the first palette hold each entry as it is when first used.
 */
#include "containers/avi/write.h"

#include "containers/avi/chunks.h"
#include "core/checked.h"
#include "formats/microsoft/header.h"
#include "formats/microsoft/tokens.h"
#include "formats/microsoft/write_header.h"
#include "formats/microsoft/write_tokens.h"

enum {
    AVIH_SIZE = 56,
    STRH_SIZE = 56,
    STRF_SIZE = DIB_INFO_SIZE + DIB_ENTRY_SIZE * PALETTE_ENTRIES,
    VPRP_SIZE = 68, /* with the description of one field */
    INDEX_ENTRY_SIZE = 16,

    AVIF_HASINDEX = 0x10,
    AVISF_VIDEO_PALCHANGES = 0x10000,
    AVIIF_KEYFRAME = 0x10,
    AVIIF_NO_TIME = 0x100,
};

//@ assigns \nothing;
static bool has_aspect(const struct avi_writer *writer)
{
    return writer->aspect[0] > 0;
}

/* The movi list follows the headers of the RIFF, the hdrl and the strl, and their chunks. */
//@ requires \valid(writer); assigns \nothing; ensures \result < 1 << 16;
static uint32_t movi_offset(const struct avi_writer *writer)
{
    return 3 * LIST_HEADER_SIZE + 3 * CHUNK_HEADER_SIZE + AVIH_SIZE + STRH_SIZE + STRF_SIZE +
           (has_aspect(writer) ? CHUNK_HEADER_SIZE + VPRP_SIZE : 0U);
}

void rlg_avi_begin_file(const struct avi_writer *writer, struct sink *sink)
{
    sink_reserve(sink, movi_offset(writer) + LIST_HEADER_SIZE);
}

//@ requires \valid_read(tag + (0 .. 3)); WRITES(sink);
static void write_chunk_header(struct sink *sink, const char *tag, uint64_t size)
{
    write_text(sink, tag, 4);
    write_le(sink, 4, (uint32_t)size);
}

/* The list ends at the offset `end`. */
//@ requires \valid_read(tag + (0 .. 3)) && \valid_read(type + (0 .. 3)); WRITES(sink);
static void write_list_header(struct sink *sink, const char *tag, const char *type, uint64_t end)
{
    const uint64_t start = saturating_add(sink_length(sink), CHUNK_HEADER_SIZE);
    write_chunk_header(sink, tag, end - min_u64(start, end));
    write_text(sink, type, 4);
}

/* The limit on the file's size keeps every count far from wrapping. */
//@ assigns \nothing;
static uint32_t one_more(uint32_t count)
{
    return (uint32_t)((uint64_t)count + 1);
}

//@ requires first + count <= PALETTE_ENTRIES; WRITES(sink); assigns writer->palette_changes;
static void write_palette_change(struct avi_writer *writer, struct sink *sink, size_t first,
                                 size_t count)
{
    writer->palette_changes = one_more(writer->palette_changes);
    write_chunk_header(sink, "00pc", 4 + 4 * count);
    write_byte(sink, (uint32_t)first);
    write_byte(sink, count % PALETTE_ENTRIES);
    write_zeros(sink, 2);
    //@ LOOP_WRITES(sink), i; loop variant first + count - i;
    for (size_t i = first; i < first + count; i++) {
        write_byte(sink, writer->palette[i][0]);
        write_byte(sink, writer->palette[i][1]);
        write_byte(sink, writer->palette[i][2]);
        write_zeros(sink, 1);
    }
}

/* Returns whether that takes a palette change. An entry's first colour goes into the header. */
//@ requires entry < PALETTE_ENTRIES; assigns *writer;
static bool set_entry(struct avi_writer *writer, const struct palette *palette, size_t entry)
{
    bool is_changed = false;
    //@ loop assigns c, is_changed, *writer; loop variant 3 - c;
    for (size_t c = 0; c < 3; c++) {
        const uint8_t value = palette->rgba[entry][c];
        if (writer->is_set[entry])
            is_changed |= writer->palette[entry][c] != value;
        else
            writer->first_palette[entry][c] = value;
        writer->palette[entry][c] = value;
    }
    writer->is_set[entry] = true;
    return is_changed;
}

void rlg_avi_write_palette(struct avi_writer *writer, struct sink *sink,
                           const struct palette *palette, const struct usage *usage)
{
    size_t first = PALETTE_ENTRIES;
    size_t end = 0;
    /*@ loop invariant end <= i <= PALETTE_ENTRIES && (end > 0 ==> first < end);
        loop assigns i, first, end, *writer; loop variant PALETTE_ENTRIES - i; */
    for (size_t i = 0; i < PALETTE_ENTRIES; i++) {
        if (usage->used[i] && set_entry(writer, palette, i)) {
            first = min_size(first, i);
            end = i + 1;
        }
    }
    if (end > 0)
        write_palette_change(writer, sink, first, end - first);
}

/* The first column from `x` on whose pixel has changed; or `width`. */
/*@ requires readable(row, width) && readable(previous, width) && x <= width;
    assigns \nothing;
    ensures x <= \result <= width; */
static size_t next_change(const uint8_t *row, const uint8_t *previous, size_t x, size_t width)
{
    //@ loop invariant \at(x, Pre) <= x <= width; loop assigns x; loop variant width - x;
    while (width - x >= 8 && are_same_bytes(row + x, previous + x, 8))
        x += 8;
    //@ loop invariant \at(x, Pre) <= x <= width; loop assigns x; loop variant width - x;
    while (x < width && row[x] == previous[x])
        x++;
    return x;
}

/*
 * The end of the changes from column `first` on. Gaps that are too short to skip count among them.
 * The loop has no branch on a pixel, which noise would miss.
 */
/*@ requires readable(row, width) && readable(previous, width) && first < width;
    assigns \nothing;
    ensures first < \result <= width; */
static size_t end_of_changes(const uint8_t *row, const uint8_t *previous, size_t first,
                             size_t width)
{
    size_t x = first + 1;
    size_t gap = 0;
    //@ loop invariant first + gap < x <= width; loop assigns x, gap; loop variant width - x;
    for (; x < width && gap <= DELTA_SIZE; x++)
        gap = (gap + 1) * (row[x] == previous[x]);
    return x - gap;
}

/* Whether painting the unchanged pixels from `x` up to `end` takes no more than skipping them. */
//@ requires x <= end < SIZE_MAX && readable(row, end + 1); assigns \nothing;
static bool is_cheap_to_paint(const uint8_t *row, size_t x, size_t end)
{
    size_t runs = 0;
    //@ loop invariant i > 0; loop assigns i, runs; loop variant end - i;
    for (size_t i = max_size(x, 1); i <= end && runs <= DELTA_SIZE / 2; i++)
        runs += row[i] != row[i - 1];
    return runs <= DELTA_SIZE / 2 && end - x < UINT8_MAX;
}

/*@ requires readable(row, width) && readable(previous, width);
    requires tokens->bits == 8 && tokens->y <= y;
    WRITES(sink); assigns tokens->x, tokens->y;
    ensures tokens->y <= y; */
static void write_changes(struct sink *sink, struct token_writer *tokens, size_t y,
                          const uint8_t *row, const uint8_t *previous, size_t width)
{
    size_t start = next_change(row, previous, 0, width);
    /*@ loop invariant start <= next <= width && tokens->y <= y;
        LOOP_WRITES(sink), start, next, tokens->x, tokens->y; loop variant width - next; */
    for (size_t next = start; next < width;) {
        const size_t end = end_of_changes(row, previous, next, width);
        next = next_change(row, previous, end, width);
        if (next == width || !is_cheap_to_paint(row, end, next)) {
            rlg_write_pixels(sink, tokens, start, y, row + start, end - start);
            start = next;
        }
    }
}

//@ assigns \nothing;
static bool is_key_frame(uint32_t frame)
{
    return frame % KEY_FRAME_INTERVAL == 0;
}

/* A frame that changes nothing still has its end-of-bitmap, as FFmpeg drops an empty chunk. */
void rlg_avi_write_frame(struct avi_writer *writer, struct sink *sink, const struct surface *frame,
                         const struct surface *previous)
{
    const size_t width = frame->width;
    const uint64_t header = sink_length(sink);
    write_chunk_header(sink, "00dc", 0);
    const uint64_t start = sink_length(sink);
    struct token_writer tokens = {8, 0, 0};
    /*@ loop invariant tokens.y <= y;
        LOOP_WRITES(sink), y, tokens.x, tokens.y; loop variant frame->height - y; */
    for (size_t y = 0; y < frame->height && rlg_sink_may_go_on(sink, width); y++) {
        const size_t from_top = frame->height - 1 - y;
        const uint8_t *row = surface_row(frame, from_top);
        if (is_key_frame(writer->frames))
            rlg_write_pixels(sink, &tokens, 0, y, row, width);
        else
            write_changes(sink, &tokens, y, row, surface_row(previous, from_top), width);
    }
    rlg_write_end_of_bitmap(sink);

    /* FFmpeg takes any frame that has the size of an uncompressed one for uncompressed. */
    if (sink_length(sink) - start ==
        saturating_multiply(((uint64_t)width + 3) / 4 * 4, frame->height))
        write_zeros(sink, 2);
    const uint32_t size = (uint32_t)(sink_length(sink) - start);
    sink_patch_le(sink, saturating_add(header, TAG_SIZE), 4, size);
    writer->largest_frame = (uint32_t)max_size(writer->largest_frame, size);
    writer->frames = one_more(writer->frames);
}

//@ requires \valid_read(words + (0 .. count - 1)); WRITES(sink);
static void write_words(struct sink *sink, const uint32_t *words, size_t count)
{
    //@ LOOP_WRITES(sink), i; loop variant count - i;
    for (size_t i = 0; i < count; i++)
        write_le(sink, 4, words[i]);
}

/* The divisor is a rate or a scale. Neither is ever 0, but the proofs do not know that. */
//@ assigns \nothing;
static uint64_t quotient(uint64_t dividend, uint32_t divisor)
{
    return dividend / max_size(divisor, 1);
}

//@ WRITES(sink);
static void write_avih(const struct avi_writer *writer, struct sink *sink)
{
    const uint64_t microseconds =
        quotient(UINT64_C(1000000) * writer->scale + writer->rate / 2, writer->rate);
    const uint32_t fields[AVIH_SIZE / 4] = {
        [0] = (uint32_t)min_u64(microseconds, UINT32_MAX), /* for each frame */
        [3] = AVIF_HASINDEX,
        [4] = writer->frames,
        [6] = 1, /* stream */
        [7] = writer->largest_frame,
        [8] = writer->width,
        [9] = writer->height,
    };
    write_chunk_header(sink, "avih", AVIH_SIZE);
    write_words(sink, fields, COUNT_OF(fields));
}

/* A word of two fields of 16 bits. */
//@ assigns \nothing;
static uint32_t two_halves(uint32_t low, uint32_t high)
{
    return low % 0x10000 + high % 0x10000 * 0x10000;
}

//@ WRITES(sink);
static void write_strh(const struct avi_writer *writer, struct sink *sink)
{
    const uint32_t fields[] = {
        [0] = writer->palette_changes > 0 ? AVISF_VIDEO_PALCHANGES : 0,
        [3] = writer->scale,
        [4] = writer->rate,
        [6] = writer->frames,
        [7] = writer->largest_frame,
        [8] = UINT32_MAX, /* the default quality */
        /* The frame's rectangle ends at these two. */
        [11] = two_halves(writer->width, writer->height),
    };
    write_chunk_header(sink, "strh", STRH_SIZE);
    write_text(sink, "vidsmrle", 8);
    write_words(sink, fields, COUNT_OF(fields));
}

//@ requires \valid(writer); WRITES(sink);
static void write_strf(const struct avi_writer *writer, struct sink *sink)
{
    write_chunk_header(sink, "strf", STRF_SIZE);
    const struct dib_format format = {
        .width = writer->width, .height = writer->height, .bits = 8, .is_run_length = true};
    rlg_write_dib_header(sink, &format, writer->largest_frame);
    //@ LOOP_WRITES(sink), i; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        rlg_write_dib_colour(sink, writer->first_palette[i]);
}

/* OpenDML's video properties, which are where players look for the aspect ratio. */
//@ WRITES(sink);
static void write_vprp(const struct avi_writer *writer, struct sink *sink)
{
    const uint32_t fields[VPRP_SIZE / 4] = {
        [2] =
            (uint32_t)quotient((uint64_t)writer->rate + writer->scale / 2, writer->scale), /* Hz */
        [3] = writer->width, /* with the blanking, of which there is none */
        [4] = writer->height,
        [5] = two_halves(writer->aspect[1], writer->aspect[0]),
        [6] = writer->width,
        [7] = writer->height,
        [8] = 1, /* field, with its stored and its shown size */
        [9] = writer->height,
        [10] = writer->width,
        [11] = writer->height,
        [12] = writer->width,
    };
    write_chunk_header(sink, "vprp", VPRP_SIZE);
    write_words(sink, fields, COUNT_OF(fields));
}

/* The chunks are found again in the output, so that no table of them need be kept. */
//@ WRITES(sink);
static void write_index(const struct avi_writer *writer, struct sink *sink)
{
    const uint64_t start = sink_length(sink);
    const uint64_t size = INDEX_ENTRY_SIZE * ((uint64_t)writer->frames + writer->palette_changes);
    /* The output may move as it grows, so it gets all its room before it is read. */
    if (!sink_reserve(sink, CHUNK_HEADER_SIZE + size))
        return;
    struct sink index = sink_of(sink->bytes + start, (size_t)(CHUNK_HEADER_SIZE + size));
    write_chunk_header(&index, "idx1", size);

    const uint32_t movi = movi_offset(writer);
    uint32_t frame = 0;
    /*@ loop invariant movi + LIST_HEADER_SIZE <= at < 1 << 61;
        LOOP_WRITES(&index), at, frame; loop variant start - at; */
    for (uint64_t at = movi + LIST_HEADER_SIZE; at + CHUNK_HEADER_SIZE <= start;) {
        const struct chunk_header chunk = {le32(sink->bytes + at),
                                           le32(sink->bytes + at + TAG_SIZE)};
        uint32_t flags = AVIIF_NO_TIME;
        if (chunk.tag == FOURCC('0', '0', 'd', 'c')) {
            flags = is_key_frame(frame) ? AVIIF_KEYFRAME : 0;
            frame = one_more(frame);
        }
        const uint32_t entry[] = {chunk.tag, flags, (uint32_t)(at - (movi + CHUNK_HEADER_SIZE)),
                                  chunk.size};
        write_words(&index, entry, COUNT_OF(entry));
        at += CHUNK_HEADER_SIZE + (uint64_t)chunk.size;
    }
}

/* A still film can shrink so much that the default limit on pixels would refuse it. */
//@ WRITES(sink);
static void write_padding(const struct avi_writer *writer, struct sink *sink)
{
    const uint64_t least =
        rlg_size_for_frames((uint64_t)writer->width * writer->height, writer->frames);
    if (sink_length(sink) >= least)
        return;
    const size_t size = (size_t)saturating_add(least - sink_length(sink), 1) / 2 * 2;
    write_chunk_header(sink, "JUNK", size);
    write_zeros(sink, size);
}

void rlg_avi_end_file(struct avi_writer *writer, struct sink *sink)
{
    const uint64_t movi_end = sink_length(sink);
    write_index(writer, sink);
    write_padding(writer, sink);
    /* FFmpeg's clock overflows after 2^32 seconds, so a longer film gets a frame a second. */
    if (quotient((uint64_t)writer->frames * writer->scale, writer->rate) > UINT32_MAX) {
        writer->scale = 1;
        writer->rate = 1;
    }

    struct sink headers = sink_from_start(sink);
    write_list_header(&headers, "RIFF", "AVI ", sink_length(sink));
    write_list_header(&headers, "LIST", "hdrl", movi_offset(writer));
    write_avih(writer, &headers);
    write_list_header(&headers, "LIST", "strl", movi_offset(writer));
    write_strh(writer, &headers);
    write_strf(writer, &headers);
    if (has_aspect(writer))
        write_vprp(writer, &headers);
    write_list_header(&headers, "LIST", "movi", movi_end);
}
