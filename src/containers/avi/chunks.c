#include "containers/avi/chunks.h"

#include "core/text.h"

/* A writer that cannot seek back leaves this in the size of a RIFF or a movi. */
#define UNKNOWN_SIZE UINT32_MAX

static COLD void trace_chunk(const struct walk *walk, const struct chunk *chunk, uint32_t size)
{
    const uint8_t *name = chunk->has_type ? chunk->type : chunk->tag;
    struct text line = {0};
    rlg_text_string(&line, chunk->has_type ? STRING("list ") : STRING("chunk "));
    for (size_t i = 0; i < TAG_SIZE; i++)
        rlg_text_untrusted(&line, name[i]);
    rlg_text_string(&line, STRING(" size=%"));
    trace(walk, chunk->offset, STRING_IN(line.chars), size, 0, 0);
}

static bool is_zero(const struct chunk_header *header)
{
    return LE(header->tag) == 0 && LE(header->size) == 0;
}

/* Zeros read as a row of empty chunks. They count as one, so that they have one finding. */
static void skip_zero_chunks(struct reader *parent)
{
    struct chunk_header header;
    for (struct reader ahead = *parent; READ_STRUCT(&ahead, &header) && is_zero(&header);)
        *parent = ahead;
}

/* Reports a chunk that does not fit its parent, and says whether what there is of it is walked. */
static enum chunk_result report_oversized(struct walk *walk, const struct chunk *chunk,
                                          uint32_t size)
{
    const bool holds_frames = has_tag(chunk, "RIFF") || is_list(chunk, "movi");
    if (holds_frames && size == UNKNOWN_SIZE)
        report(walk, RLG_AVI_SIZE_UNKNOWN, chunk->offset + offsetof(struct chunk_header, size));
    else
        report_expected(walk, RLG_AVI_CHUNK_TRUNCATED, chunk->offset, size, size_of(&chunk->data));
    /* The frames that a cut file still has whole have bounds of their own, and can be salvaged. */
    return holds_frames ? CHUNK_FOUND : CHUNK_BROKEN;
}

enum chunk_result rlg_avi_next_chunk(struct walk *walk, struct reader *parent, struct chunk *chunk)
{
    chunk->offset = offset_of(parent);
    struct chunk_header header;
    if (!READ_STRUCT(parent, &header)) {
        report_rest(walk, RLG_UNUSED_BYTES, *parent);
        return CHUNK_NONE;
    }
    memcpy(chunk->tag, header.tag, TAG_SIZE);
    const uint32_t size = LE(header.size);
    const bool fits = size != UNKNOWN_SIZE && read_child(parent, size, &chunk->data);
    if (!fits)
        chunk->data = read_rest(parent);
    if (is_zero(&header))
        skip_zero_chunks(parent);
    chunk->data_end = offset_of(parent);
    /* The last chunk may lack its pad byte. */
    const bool is_padded = size % 2 != 0 && skip(parent, 1);
    chunk->end = chunk->data_end + is_padded;

    chunk->has_type = has_tag(chunk, "RIFF") || has_tag(chunk, "LIST");
    if (chunk->has_type && !READ_STRUCT(&chunk->data, &chunk->type)) {
        report_expected(walk, RLG_AVI_CHUNK_TRUNCATED, chunk->offset, TAG_SIZE,
                        size_of(&chunk->data));
        return CHUNK_BROKEN;
    }
    if (tracing(walk))
        trace_chunk(walk, chunk, size);
    return fits ? CHUNK_FOUND : report_oversized(walk, chunk, size);
}
