#include "containers/avi/other_chunks.h"

enum {
    /* FFmpeg takes a larger chunk among the headers for the start of the frames. */
    FFMPEG_LARGEST_HEADER_CHUNK = 1000000
};

static bool is_one_of(const struct chunk *chunk, const char *tags, const char *list_types)
{
    return has_tag(chunk, "LIST") ? is_among(chunk->type, list_types) : is_among(chunk->tag, tags);
}

/* An OpenDML index has a tag like indx, ix00 or 00ix. */
static bool is_opendml_index(const struct chunk *chunk)
{
    const uint8_t *tag = chunk->tag;
    return has_tag(chunk, "indx") ||
           (memcmp(tag, "ix", 2) == 0 && stream_number(tag + 2) != NO_STREAM) ||
           (has_suffix(tag, "ix") && stream_number(tag) != NO_STREAM);
}

static bool is_structure(const struct chunk *chunk)
{
    return is_one_of(chunk, "RIFF,avih,strh,strf,idx1,", "hdrl,strl,movi,rec ,");
}

/* FFmpeg walks into an odml as into a hdrl, and other players do so with an INFO. */
static void check_metadata_list(struct walk *walk, const struct chunk *list)
{
    struct reader rest = list->data;
    for (struct chunk chunk; rlg_avi_next_chunk(walk, &rest, &chunk) == CHUNK_FOUND;) {
        if (chunk.has_type || is_structure(&chunk) || is_opendml_index(&chunk) ||
            stream_number(chunk.tag) != NO_STREAM)
            report(walk, RLG_AVI_CHUNK_MISPLACED, chunk.offset);
        else if (is_list(list, "odml") && !has_tag(&chunk, "dmlh"))
            report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk.offset);
    }
}

/* Whether FFmpeg, reading the headers, goes on after this chunk where we do. */
static bool is_skipped_by_ffmpeg(const struct chunk *chunk)
{
    const size_t size = size_of(&chunk->data);
    /* It forgets the pad byte after these two. */
    if (size % 2 != 0 && is_one_of(chunk, "strd,vprp,", ""))
        return false;
    return size <= FFMPEG_LARGEST_HEADER_CHUNK;
}

bool rlg_avi_check_other_chunk(struct walk *walk, const struct chunk *chunk, enum chunk_place place)
{
    const size_t size = chunk->end - chunk->offset;
    if (is_structure(chunk))
        return report(walk, RLG_AVI_CHUNK_MISPLACED, chunk->offset);
    if (is_opendml_index(chunk)) {
        count_unchecked(walk, size);
        return report(walk, RLG_AVI_DATA_UNCHECKED, chunk->offset);
    }
    /* FFmpeg would look for frames inside metadata that stands among them. */
    if (place != INSIDE_MOVI && is_one_of(chunk, "strn,strd,vprp,vedt,IDIT,DISP,", "INFO,odml,")) {
        report(walk, RLG_AVI_METADATA, chunk->offset);
        count_unchecked(walk, size);
        if (chunk->has_type)
            check_metadata_list(walk, chunk);
    } else if (is_one_of(chunk, "JUNK,PAD ,", "") && rest_is_zero(&chunk->data)) {
        count_unchecked(walk, size - size_of(&chunk->data));
    } else {
        return report_span(walk, RLG_UNUSED_BYTES, chunk->offset, chunk->data_end - chunk->offset);
    }
    if (place == BEFORE_MOVI && !is_skipped_by_ffmpeg(chunk))
        return report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
    return true;
}
