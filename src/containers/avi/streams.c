#include "containers/avi/streams.h"

#include "core/spans.h"

enum {
    SHORTEST_AVIH = 40,
    SHORTEST_STRH = 36,
    LONGEST_HEADER = 64, /* of either: a strh whose rectangle has fields of 32 bits */
    FFMPEG_SHORTEST_STRH = 48,
    AVIH_FLAGS = 12,
    MUST_USE_INDEX = 0x20,
    STRH_SCALE = 20,
    STRH_RATE = 24,
    STRH_START = 28,
    STRH_FRAMES = 32,
    STRH_SAMPLE_SIZE = 44,
};

/* RLE8, RLE4, or "mrle" in any case. */
static bool is_our_codec(uint32_t compression)
{
    const uint32_t lower_case = 0x20202020;
    return is_rle4_or_rle8(compression) ||
           (compression | lower_case) == le32((const uint8_t *)"mrle");
}

/* Moves in silence past the next chunk with this tag and, unless `type` is NULL, this type. */
static bool find_chunk(struct reader *parent, const char *tag, const char *type,
                       struct chunk *chunk)
{
    while (rlg_avi_next_chunk(NULL, parent, chunk) == CHUNK_FOUND) {
        if (has_tag(chunk, tag) && (type == NULL || is_list(chunk, type)))
            return true;
    }
    return false;
}

/*
 * False if the strl may be video of ours. A repeated or misplaced header counts too, since players
 * differ in which they take. Sets `offset` for video of another codec.
 */
static bool is_foreign(struct reader strl, size_t *offset)
{
    struct chunk chunk;
    bool is_video = false;
    for (struct reader rest = strl; find_chunk(&rest, "strh", NULL, &chunk);)
        is_video = is_video || next_is(&chunk.data, "vids", TAG_SIZE);
    bool has_codec = false;
    while (is_video && find_chunk(&strl, "strf", NULL, &chunk)) {
        if (size_of(&chunk.data) < DIB_INFO_SIZE ||
            is_our_codec(field_at(chunk.data, DIB_COMPRESSION, 4)))
            return false;
        *offset = offset_of(&chunk.data) + DIB_COMPRESSION;
        has_codec = true;
    }
    return has_codec || !is_video;
}

bool rlg_avi_has_other_codec(struct reader input, size_t *offset)
{
    struct chunk riff;
    if (!find_chunk(&input, "RIFF", NULL, &riff))
        return false;
    *offset = 0; /* where no field can be */
    for (struct chunk hdrl; find_chunk(&riff.data, "LIST", "hdrl", &hdrl);) {
        for (struct chunk strl; find_chunk(&hdrl.data, "LIST", "strl", &strl);) {
            if (!is_foreign(strl.data, offset))
                return false;
        }
    }
    return *offset != 0;
}

/* An avih or a strh. FFmpeg forgets the pad byte after either. */
static bool check_header_size(struct walk *walk, struct reader data, size_t shortest)
{
    if (size_of(&data) < shortest)
        return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&data), shortest,
                               size_of(&data));
    if (size_of(&data) > LONGEST_HEADER)
        report_span(walk, RLG_UNUSED_BYTES, start_of(&data) + LONGEST_HEADER,
                    size_of(&data) - LONGEST_HEADER);
    else if (size_of(&data) % 2 != 0)
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, start_of(&data) - CHUNK_HEADER_SIZE);
    return true;
}

/*
 * FFmpeg loses its place after a short strh. If its time stamps overflow, it goes by the index
 * alone. They are safe while the stream ends within 2^32 frames and 2^32 seconds.
 */
static bool is_strh_ambiguous(struct reader strh)
{
    if (size_of(&strh) < FFMPEG_SHORTEST_STRH)
        return true;
    const uint64_t start =
        (uint64_t)field_at(strh, STRH_START, 4) * max_size(field_at(strh, STRH_SAMPLE_SIZE, 4), 1);
    const uint64_t end = start + field_at(strh, STRH_FRAMES, 4);
    return end > UINT32_MAX ||
           end * field_at(strh, STRH_SCALE, 4) / max_size(field_at(strh, STRH_RATE, 4), 1) >
               UINT32_MAX;
}

/* The palette starts at byte 40, whatever size the header gives itself. */
static bool read_video_format(struct walk *walk, struct reader strf, struct streams *streams)
{
    struct reader fields;
    if (!read_child(&strf, DIB_INFO_SIZE, &fields))
        return report_expected(walk, RLG_HEADER_TRUNCATED, offset_of(&strf), DIB_INFO_SIZE,
                               size_of(&strf));
    streams->header = rlg_dib_read_header(fields);
    const struct dib_header *header = &streams->header;
    if (!is_our_codec(header->compression))
        return report(walk, RLG_UNSUPPORTED_VARIANT, field_offset(header, DIB_COMPRESSION));
    if (header->bits != 4 && header->bits != 8)
        return report(walk, RLG_UNSUPPORTED_VARIANT, field_offset(header, DIB_BITS));
    if (!rlg_dib_check_geometry(walk, header))
        return false;
    /* A header that gives itself an odd size can make FFmpeg drop the palette's last entry. */
    if (field_at(fields, 0, 4) % 2 != 0)
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, header->offset - CHUNK_HEADER_SIZE);
    rlg_dib_read_palette(walk, header, &strf, &streams->palette);
    report_rest(walk, RLG_UNUSED_BYTES, strf);
    return true;
}

static bool add_stream(struct walk *walk, size_t offset, struct reader strh, struct reader strf,
                       struct streams *streams)
{
    const size_t number = streams->count++;
    if (!check_header_size(walk, strh, SHORTEST_STRH))
        return false;
    if (!next_is(&strh, "vids", TAG_SIZE)) {
        report(walk, RLG_AVI_DATA_UNCHECKED, offset);
        count_unchecked(walk,
                        LIST_HEADER_SIZE + 2 * CHUNK_HEADER_SIZE + size_of(&strh) + size_of(&strf));
        return true;
    }
    if (streams->has_video)
        return report(walk, RLG_UNSUPPORTED_VARIANT, offset_of(&strh));
    if (is_strh_ambiguous(strh))
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, start_of(&strh) - CHUNK_HEADER_SIZE);
    streams->has_video = true;
    streams->video = number;
    streams->declared_frames = field_at(strh, STRH_FRAMES, 4);
    streams->declared_frames_offset = offset_of(&strh) + STRH_FRAMES;
    return read_video_format(walk, strf, streams);
}

/* Whether a list that ended with `result` was whole, and had the chunks that it must have. */
static bool ended_well(struct walk *walk, const struct chunk *list, enum chunk_result result,
                       bool complete)
{
    if (result == CHUNK_BROKEN)
        return false;
    if (!complete)
        return report(walk, RLG_AVI_CHUNK_MISSING, list->offset);
    return true;
}

static bool read_strl(struct walk *walk, struct chunk *strl, struct streams *streams)
{
    struct chunk strh = {0};
    struct chunk strf = {0};
    struct chunk chunk;
    enum chunk_result result;
    while ((result = rlg_avi_next_chunk(walk, &strl->data, &chunk)) == CHUNK_FOUND) {
        if (has_tag(&chunk, "strh") && strh.tag == NULL) {
            /* A player would take that strf for the stream before. */
            if (strf.tag != NULL)
                report(walk, RLG_AVI_CHUNK_MISPLACED, strf.offset);
            strh = chunk;
        } else if (has_tag(&chunk, "strf") && strf.tag == NULL) {
            strf = chunk;
        } else {
            rlg_avi_pass_over(walk, &chunk, BEFORE_MOVI);
        }
    }
    const bool complete = strh.tag != NULL && strf.tag != NULL;
    return ended_well(walk, strl, result, complete) &&
           add_stream(walk, strl->offset, strh.data, strf.data, streams);
}

static bool read_hdrl(struct walk *walk, struct chunk *hdrl, struct streams *streams)
{
    streams->count = 0;
    streams->has_video = false;
    bool has_avih = false;
    struct chunk chunk;
    enum chunk_result result;
    while ((result = rlg_avi_next_chunk(walk, &hdrl->data, &chunk)) == CHUNK_FOUND) {
        if (has_tag(&chunk, "avih") && !has_avih) {
            has_avih = true;
            if (streams->count > 0)
                report(walk, RLG_AVI_CHUNK_MISPLACED, chunk.offset);
            if (!check_header_size(walk, chunk.data, SHORTEST_AVIH))
                return false;
            streams->must_use_index = field_at(chunk.data, AVIH_FLAGS, 4) & MUST_USE_INDEX;
        } else if (!is_list(&chunk, "strl")) {
            rlg_avi_pass_over(walk, &chunk, BEFORE_MOVI);
        } else if (!read_strl(walk, &chunk, streams)) {
            return false;
        }
    }
    if (!ended_well(walk, hdrl, result, has_avih))
        return false;
    if (!streams->has_video)
        return report(walk, RLG_UNSUPPORTED_VARIANT, hdrl->offset);
    return true;
}

bool rlg_avi_read_streams(struct walk *walk, struct chunk *riff, struct streams *streams)
{
    struct chunk chunk;
    enum chunk_result result;
    while ((result = rlg_avi_next_chunk(walk, &riff->data, &chunk)) == CHUNK_FOUND &&
           !is_list(&chunk, "movi")) {
        if (is_list(&chunk, "hdrl"))
            return read_hdrl(walk, &chunk, streams);
        rlg_avi_pass_over(walk, &chunk, BEFORE_MOVI);
    }
    return ended_well(walk, riff, result, false);
}
