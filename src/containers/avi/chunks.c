#include "containers/avi/chunks.h"

#include "core/spans.h"
#include "core/text.h"

enum {
    /* FFmpeg takes a larger chunk among the headers for the start of the frames. */
    FFMPEG_LARGEST_HEADER_CHUNK = 1000000
};

/* A list goes by its type. */
static const uint8_t *name_of(const struct chunk *chunk)
{
    return chunk->type != NULL ? chunk->type : chunk->tag;
}

static COLD void trace_chunk(const struct walk *walk, const struct chunk *chunk, uint32_t size)
{
    char line[sizeof "chunk 00dc size=%"];
    struct text text = rlg_text_start(line, sizeof line);
    rlg_text_string(&text, chunk->type != NULL ? "list " : "chunk ");
    for (size_t i = 0; i < TAG_SIZE; i++) {
        /* The name is untrusted, and a % would take a value. */
        const uint8_t c = name_of(chunk)[i];
        rlg_text_char(&text, (char)(c >= ' ' && c <= '~' && c != '%' ? c : '?'));
    }
    rlg_text_string(&text, " size=%");
    trace(walk, chunk->offset, line, size, 0, 0);
}

static enum chunk_result broken(struct walk *walk, const struct chunk *chunk)
{
    report_aloud(walk, RLG_AVI_CHUNK_TRUNCATED, chunk->offset);
    return CHUNK_BROKEN;
}

/* Zeros read as a row of empty chunks. They count as one, so that they have one finding. */
static struct reader take_zero_chunks(struct reader *parent)
{
    static const char zeros[CHUNK_HEADER_SIZE] = {0};
    struct reader ahead = *parent;
    while (next_is(&ahead, zeros, sizeof zeros))
        take(&ahead, sizeof zeros);
    return take(parent, offset_of(&ahead) - offset_of(parent));
}

enum chunk_result rlg_avi_next_chunk(struct walk *walk, struct reader *parent, struct chunk *chunk)
{
    chunk->offset = offset_of(parent);
    if (!read_bytes(parent, CHUNK_HEADER_SIZE, &chunk->tag)) {
        if (walk != NULL)
            report_rest(walk, RLG_UNUSED_BYTES, *parent);
        return CHUNK_NONE;
    }
    const uint32_t size = le32(chunk->tag + TAG_SIZE);
    const bool is_riff = has_tag(chunk, "RIFF");
    chunk->data = take(parent, size == UINT32_MAX ? UINT64_MAX : size);
    chunk->type = NULL;
    chunk->end = offset_of(parent);
    if ((is_riff || has_tag(chunk, "LIST")) && !read_bytes(&chunk->data, TAG_SIZE, &chunk->type))
        return broken(walk, chunk);
    if (walk != NULL && tracing(walk))
        trace_chunk(walk, chunk, size);

    if (le64(chunk->tag) == 0) {
        chunk->data = take_zero_chunks(parent);
        chunk->end = offset_of(parent);
        return CHUNK_FOUND;
    }
    if (size_of(&chunk->data) == size) {
        take(parent, size % 2); /* the pad byte, which the last chunk may lack */
        chunk->end = offset_of(parent);
        return CHUNK_FOUND;
    }
    const bool holds_movie = is_riff || is_list(chunk, "movi");
    if (holds_movie && size == UINT32_MAX) {
        report_aloud(walk, RLG_AVI_SIZE_UNKNOWN, chunk->offset + TAG_SIZE);
        return CHUNK_FOUND;
    }
    /* The frames that a cut file still has whole have bounds of their own, and can be salvaged. */
    broken(walk, chunk);
    return holds_movie ? CHUNK_FOUND : CHUNK_BROKEN;
}

bool rlg_avi_is_among(const uint8_t *name, const char *names)
{
    for (; *names != '\0'; names += TAG_SIZE + 1) {
        if (memcmp(name, names, TAG_SIZE) == 0)
            return true;
    }
    return false;
}

static bool is_one_of(const struct chunk *chunk, const char *tags, const char *list_types)
{
    return has_tag(chunk, "LIST") ? rlg_avi_is_among(chunk->type, list_types)
                                  : rlg_avi_is_among(chunk->tag, tags);
}

/* indx, ix00 or 00ix. */
static bool is_opendml_index(const struct chunk *chunk)
{
    const uint8_t *tag = chunk->tag;
    return has_tag(chunk, "indx") ||
           (memcmp(tag, "ix", 2) == 0 && stream_number(tag + 2) != NO_STREAM) ||
           (memcmp(tag + 2, "ix", 2) == 0 && stream_number(tag) != NO_STREAM);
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
        if (chunk.type != NULL || is_structure(&chunk) || is_opendml_index(&chunk) ||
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
    const bool forgets_pad_byte = is_one_of(chunk, "strd,vprp,", "");
    return size <= FFMPEG_LARGEST_HEADER_CHUNK && !(forgets_pad_byte && size % 2 != 0);
}

bool rlg_avi_pass_over(struct walk *walk, const struct chunk *chunk, enum place place)
{
    const size_t size = chunk->end - chunk->offset;
    if (is_structure(chunk))
        return report(walk, RLG_AVI_CHUNK_MISPLACED, chunk->offset);
    if (is_opendml_index(chunk)) {
        count_unchecked(walk, size);
        return report(walk, RLG_AVI_DATA_UNCHECKED, chunk->offset);
    }
    if (place != INSIDE_MOVI && is_one_of(chunk, "strn,strd,vprp,vedt,IDIT,DISP,", "INFO,odml,")) {
        report(walk, RLG_AVI_METADATA, chunk->offset);
        count_unchecked(walk, size);
        if (chunk->type != NULL)
            check_metadata_list(walk, chunk);
    } else if (is_one_of(chunk, "JUNK,PAD ,", "") && rest_is_zero(&chunk->data)) {
        count_unchecked(walk, size - size_of(&chunk->data));
    } else {
        return report_span(walk, RLG_UNUSED_BYTES, chunk->offset,
                           CHUNK_HEADER_SIZE + size_of(&chunk->data));
    }
    if (place == BEFORE_MOVI && !is_skipped_by_ffmpeg(chunk))
        return report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
    return true;
}
