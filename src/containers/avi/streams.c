#include "containers/avi/streams.h"

#include "containers/avi/codec.h"
#include "containers/avi/other_chunks.h"
#include "formats/microsoft/rle.h"

/* The fields that an avih must have. */
struct main_header {
    uint8_t frame_period[4];
    uint8_t bytes_per_second[4];
    uint8_t granularity[4];
    uint8_t flags[4];
    uint8_t frames[4];
    uint8_t initial_frames[4];
    uint8_t streams[4];
    uint8_t buffer_size[4];
    uint8_t width[4];
    uint8_t height[4];
};

/* The fields that a strh must have. A frame lasts scale / rate seconds. */
struct stream_header {
    uint8_t type[TAG_SIZE];
    uint8_t handler[TAG_SIZE];
    uint8_t flags[4];
    uint8_t priority[2];
    uint8_t language[2];
    uint8_t initial_frames[4];
    uint8_t scale[4];
    uint8_t rate[4];
    uint8_t start[4];
    uint8_t frames[4];
};

/* The fields that follow those. FFmpeg needs them too. */
struct stream_header_rest {
    uint8_t buffer_size[4];
    uint8_t quality[4];
    uint8_t sample_size[4];
};

enum {
    MUST_USE_INDEX = 0x20, /* a flag of avih */
    LONGEST_HEADER = 64,   /* a strh whose rectangle has fields of 32 bits */
};

//@ predicate video_is_checked(struct streams s) = s.has_video ==> is_video_format(s.header);

//@ requires is_reader(chunk->data); assigns WALKING(walk); ensures !\result;
static bool report_truncated(struct walk *walk, const struct chunk *chunk, size_t needed)
{
    return report_expected(walk, RLG_HEADER_TRUNCATED, start_of(&chunk->data), needed,
                           size_of(&chunk->data));
}

/* Checks the size of an avih or a strh. FFmpeg forgets the pad byte after either. */
//@ requires is_reader(chunk->data); assigns WALKING(walk);
static void check_header_size(struct walk *walk, const struct chunk *chunk, enum part part)
{
    const size_t size = size_of(&chunk->data);
    map_span(walk, part, start_of(&chunk->data), min_size(size, LONGEST_HEADER));
    struct reader surplus = chunk->data;
    if (seek(&surplus, LONGEST_HEADER))
        report_rest(walk, RLG_UNUSED_BYTES, surplus);
    else if (size % 2 != 0)
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
}

/*@ requires is_reader(avih->data);
    assigns WALKING(walk), avih->data.at, streams->frame_period, streams->must_use_index; */
static bool read_avih(struct walk *walk, struct chunk *avih, struct streams *streams)
{
    if (streams->count > 0)
        report(walk, RLG_AVI_CHUNK_MISPLACED, avih->offset);
    struct main_header header;
    if (!READ_STRUCT(&avih->data, &header))
        return report_truncated(walk, avih, sizeof header);
    check_header_size(walk, avih, PART_FILE_HEADER);
    streams->frame_period = LE(header.frame_period);
    streams->must_use_index = (LE(header.flags) & MUST_USE_INDEX) != 0;
    return true;
}

/*
 * FFmpeg loses its place after a short strh. If its time stamps overflow, it goes by the index
 * alone. They are safe while the stream ends within 2^32 frames and 2^32 seconds.
 */
//@ requires \valid_read(header) && is_reader(after_header); assigns \nothing;
static bool is_strh_ambiguous(const struct stream_header *header, struct reader after_header)
{
    struct stream_header_rest rest;
    if (!READ_STRUCT(&after_header, &rest))
        return true;
    const uint64_t start =
        saturating_multiply(LE(header->start), max_size(LE(rest.sample_size), 1));
    const uint64_t end = saturating_add(start, LE(header->frames));
    const uint64_t seconds =
        saturating_multiply(end, LE(header->scale)) / max_size(LE(header->rate), 1);
    return end > UINT32_MAX || seconds > UINT32_MAX;
}

/* False, after a finding, unless this is the header of a video that can be walked. */
/*@ requires is_dib_header(*header);
    assigns WALKING(walk);
    ensures \result ==> is_video_format(*header); */
static bool check_video_format(struct walk *walk, const struct dib_header *header)
{
    if (!rlg_avi_is_our_codec(header->compression))
        return rlg_avi_report_codec(walk, codec_of(header));
    if (header->bits != 4 && header->bits != 8)
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, DIB_FIELD_OFFSET(header, bits),
                                      8, header->bits, STRING("video of %a bits, not 4 or %e"));
    return rlg_msrle_check_geometry(walk, header);
}

/* The palette starts at byte 40, whatever size the header gives itself. */
/*@ requires is_reader(strf->data);
    assigns WALKING(walk), strf->data.at, streams->header, streams->palette;
    ensures \result ==> is_video_format(streams->header); */
static bool read_video_format(struct walk *walk, struct chunk *strf, struct streams *streams)
{
    if (!rlg_dib_read_fields(&strf->data, DIB_INFO_SIZE, &streams->header))
        return report_truncated(walk, strf, DIB_INFO_SIZE);
    map_since(walk, PART_IMAGE_HEADER, start_of(&strf->data), strf->data);
    if (!check_video_format(walk, &streams->header))
        return false;
    /* A header that gives itself an odd size can make FFmpeg drop the palette's last entry. */
    if (streams->header.declared_size % 2 != 0)
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, strf->offset);
    POISON_GUARD(streams->after_palette);
    rlg_dib_read_palette(walk, &streams->header, &strf->data, &streams->palette);
    report_rest(walk, RLG_UNUSED_BYTES, strf->data);
    return true;
}

/*@ requires is_reader(strh->data) && is_reader(strf->data);
    requires streams->count < SIZE_MAX && video_is_checked(*streams);
    assigns WALKING(walk), strh->data.at, strf->data.at, *streams;
    ensures \result ==> streams->count == \old(streams->count) + 1 && video_is_checked(*streams); */
static bool add_stream(struct walk *walk, const struct chunk *strl, struct chunk *strh,
                       struct chunk *strf, struct streams *streams)
{
    const size_t number = streams->count++;
    struct stream_header header;
    if (!READ_STRUCT(&strh->data, &header))
        return report_truncated(walk, strh, sizeof header);
    check_header_size(walk, strh, PART_STREAM_HEADER);
    if (LE(header.type) != FOURCC('v', 'i', 'd', 's')) {
        report(walk, RLG_AVI_DATA_UNCHECKED, strl->offset);
        const bool is_sound = LE(header.type) == FOURCC('a', 'u', 'd', 's');
        note_loss(walk, is_sound ? RLG_LOSS_SOUND : RLG_LOSS_OTHER_STREAMS);
        count_unchecked(walk, UNCHECKED_STREAM, strl->offset, LIST_HEADER_SIZE);
        count_unchecked(walk, UNCHECKED_STREAM, strh->offset, unpadded_size(strh));
        count_unchecked(walk, UNCHECKED_STREAM, strf->offset, unpadded_size(strf));
        return true;
    }
    if (streams->has_video)
        return report_variant(walk, start_of(&strh->data), STRING("a second video stream"));
    if (is_strh_ambiguous(&header, strh->data))
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, strh->offset);
    streams->has_video = true;
    streams->video_number = number;
    streams->rate = LE(header.rate);
    streams->scale = LE(header.scale);
    streams->declared_frames = LE(header.frames);
    streams->declared_frames_offset =
        start_of(&strh->data) + offsetof(struct stream_header, frames);
    return read_video_format(walk, strf, streams);
}

/* Whether a list that ended with `result` was whole, and had the chunks that it must have. */
//@ assigns WALKING(walk); ensures \result ==> complete;
static bool check_list_end(struct walk *walk, const struct chunk *list, enum chunk_result result,
                           bool complete)
{
    if (result == CHUNK_BROKEN)
        return false;
    if (!complete)
        return report(walk, RLG_AVI_CHUNK_MISSING, list->offset);
    return true;
}

/*@ requires is_reader(strl->data);
    requires streams->count < SIZE_MAX && video_is_checked(*streams);
    assigns WALKING(walk), strl->data.at, *streams;
    ensures \result ==> streams->count == \old(streams->count) + 1 && video_is_checked(*streams); */
static bool read_strl(struct walk *walk, struct chunk *strl, struct streams *streams)
{
    struct chunk strh = {0};
    struct chunk strf = {0};
    bool has_strh = false;
    bool has_strf = false;
    struct chunk chunk;
    enum chunk_result result;
    /*@ loop invariant is_reader(strl->data);
        loop invariant (has_strh ==> is_reader(strh.data)) && (has_strf ==> is_reader(strf.data));
        loop assigns WALKING(walk), strl->data.at, chunk, result, strh, strf, has_strh, has_strf;
        loop variant strl->data.end - strl->data.at; */
    while ((result = rlg_avi_next_chunk(walk, &strl->data, &chunk)) == CHUNK_FOUND) {
        if (chunk.tag == TAG_STRH && !has_strh) {
            /* A player would take that strf for the stream before. */
            if (has_strf)
                report(walk, RLG_AVI_CHUNK_MISPLACED, strf.offset);
            strh = chunk;
            has_strh = true;
        } else if (chunk.tag == TAG_STRF && !has_strf) {
            strf = chunk;
            has_strf = true;
        } else {
            rlg_avi_check_other_chunk(walk, &chunk, BEFORE_MOVI);
        }
    }
    const bool complete = has_strh && has_strf;
    return check_list_end(walk, strl, result, complete) &&
           add_stream(walk, strl, &strh, &strf, streams);
}

/*@ requires is_reader(hdrl->data);
    assigns WALKING(walk), hdrl->data.at, *streams;
    ensures \result ==> is_video_format(streams->header); */
static bool read_hdrl(struct walk *walk, struct chunk *hdrl, struct streams *streams)
{
    streams->count = 0;
    streams->has_video = false;
    bool has_avih = false;
    struct chunk chunk;
    enum chunk_result result;
    /*@ loop invariant is_reader(hdrl->data);
        loop invariant streams->count <= hdrl->data.at && video_is_checked(*streams);
        loop assigns WALKING(walk), hdrl->data.at, *streams, chunk, result, has_avih;
        loop variant hdrl->data.end - hdrl->data.at; */
    while ((result = rlg_avi_next_chunk(walk, &hdrl->data, &chunk)) == CHUNK_FOUND) {
        if (chunk.tag == TAG_AVIH && !has_avih) {
            has_avih = true;
            if (!read_avih(walk, &chunk, streams))
                return false;
        } else if (!is_list(&chunk, LIST_STRL)) {
            rlg_avi_check_other_chunk(walk, &chunk, BEFORE_MOVI);
        } else if (!read_strl(walk, &chunk, streams)) {
            return false;
        }
    }
    if (!check_list_end(walk, hdrl, result, has_avih))
        return false;
    if (!streams->has_video)
        return report_variant(walk, hdrl->offset, STRING("no video stream"));
    return true;
}

bool rlg_avi_read_streams(struct walk *walk, struct chunk *riff, struct streams *streams)
{
    struct chunk chunk;
    enum chunk_result result;
    /*@ loop invariant is_reader(riff->data);
        loop assigns WALKING(walk), riff->data.at, chunk, result;
        loop variant riff->data.end - riff->data.at; */
    while ((result = rlg_avi_next_chunk(walk, &riff->data, &chunk)) == CHUNK_FOUND &&
           !is_list(&chunk, LIST_MOVI)) {
        if (is_list(&chunk, LIST_HDRL))
            return read_hdrl(walk, &chunk, streams);
        rlg_avi_check_other_chunk(walk, &chunk, BEFORE_MOVI);
    }
    return check_list_end(walk, riff, result, false);
}
