#include "containers/avi/chunks.h"

#include "core/text.h"

/* A writer that cannot seek back leaves this in the size of a RIFF or a movi. */
#define UNKNOWN_SIZE UINT32_MAX

enum {
    CHUNK_EFFORT = 16 /* A chunk, even an empty one, takes as long as so many pixels. */
};

//@ assigns \nothing;
static COLD void trace_chunk(const struct walk *walk, const struct chunk *chunk, uint32_t size)
{
    struct text line = {0};
    rlg_text_string(&line, chunk->has_type ? STRING("list ") : STRING("chunk "));
    append_tag(&line, chunk->has_type ? chunk->type : chunk->tag);
    rlg_text_string(&line, STRING(" size=%"));
    trace(walk, chunk->offset, STRING_IN(line.chars), size, 0, 0);
}

//@ assigns \nothing;
static bool is_zero(struct chunk_header header)
{
    return header.tag == 0 && header.size == 0;
}

/* Zeros read as a row of empty chunks. The first has the others as its data, for one finding. */
//@ requires is_reader(rest); assigns \nothing;
static size_t size_of_zero_chunks(struct reader rest)
{
    size_t size = 0;
    /*@ loop invariant is_reader(rest) && size <= rest.at;
        loop assigns header, rest.at, size;
        loop variant rest.end - rest.at; */
    for (struct chunk_header header; read_chunk_header(&rest, &header) && is_zero(header);)
        size += CHUNK_HEADER_SIZE;
    return size;
}

/* Reads what follows a chunk's header. False if it does not fit: the data is then all the rest. */
/*@ requires is_reader(*parent);
    assigns parent->at, chunk->data, chunk->end;
    ensures is_reader(*parent) && is_reader(chunk->data) && chunk->data.start == \old(parent->at);
    ensures chunk->data.end <= chunk->end == parent->at; */
static bool read_chunk_data(struct reader *parent, struct chunk_header header, struct chunk *chunk)
{
    const size_t size = is_zero(header) ? size_of_zero_chunks(*parent) : header.size;
    const bool fits = header.size != UNKNOWN_SIZE && read_child(parent, size, &chunk->data);
    if (!fits)
        chunk->data = read_rest(parent);
    const size_t data_end = offset_of(parent);
    /* The last chunk may lack its pad byte. */
    const bool is_padded = size % 2 != 0 && skip(parent, 1);
    chunk->end = data_end + is_padded;
    return fits;
}

/* Reports a chunk that does not fit its parent, and says whether what there is of it is walked. */
//@ requires is_chunk(*chunk); assigns WALKING(walk);
static enum chunk_result report_oversized(struct walk *walk, const struct chunk *chunk,
                                          uint32_t size)
{
    const bool holds_frames = chunk->tag == TAG_RIFF || is_list(chunk, LIST_MOVI);
    if (holds_frames && size == UNKNOWN_SIZE)
        report(walk, RLG_AVI_SIZE_UNKNOWN, chunk->offset + TAG_SIZE);
    else
        report_expected(walk, RLG_AVI_CHUNK_TRUNCATED, chunk->offset, size, size_of(&chunk->data));
    /* The frames that a cut file still has whole have bounds of their own, and can be salvaged. */
    return holds_frames || is_list(chunk, LIST_REC) ? CHUNK_FOUND : CHUNK_BROKEN;
}

/* The chunk's data is left to whoever reads it. */
//@ requires is_chunk(*chunk); assigns walk->tally;
static COLD void map_header_and_pad_byte(struct walk *walk, const struct chunk *chunk)
{
    map_since(walk, PART_CHUNK_HEADER, chunk->offset, chunk->data);
    map_span(walk, PART_PADDING, end_of_chunk_data(chunk), chunk->end - end_of_chunk_data(chunk));
}

enum chunk_result rlg_avi_next_chunk(struct walk *walk, struct reader *parent, struct chunk *chunk)
{
    chunk->offset = offset_of(parent);
    if (!make_progress(walk, CHUNK_EFFORT))
        return CHUNK_BROKEN;
    struct chunk_header header;
    if (!read_chunk_header(parent, &header)) {
        report_rest(walk, RLG_UNUSED_BYTES, *parent);
        return CHUNK_NONE;
    }
    const bool fits = read_chunk_data(parent, header, chunk);
    chunk->tag = header.tag;
    chunk->has_type = chunk->tag == TAG_RIFF || chunk->tag == TAG_LIST;
    if (chunk->has_type && !read_le(&chunk->data, TAG_SIZE, &chunk->type)) {
        report_expected(walk, RLG_AVI_CHUNK_TRUNCATED, chunk->offset, TAG_SIZE,
                        size_of(&chunk->data));
        return CHUNK_BROKEN;
    }
    if (mapping(walk))
        map_header_and_pad_byte(walk, chunk);
    if (tracing(walk))
        trace_chunk(walk, chunk, header.size);
    return fits ? CHUNK_FOUND : report_oversized(walk, chunk, header.size);
}
