#include "containers/avi/other_chunks.h"

enum {
    /* FFmpeg takes a larger chunk among the headers for the start of the frames. */
    FFMPEG_LARGEST_HEADER_CHUNK = 1000000
};

/* The chunks and lists of metadata. */
enum {
    TAG_STRN = FOURCC('s', 't', 'r', 'n'),
    TAG_STRD = FOURCC('s', 't', 'r', 'd'),
    TAG_VEDT = FOURCC('v', 'e', 'd', 't'),
    TAG_IDIT = FOURCC('I', 'D', 'I', 'T'),
    TAG_DISP = FOURCC('D', 'I', 'S', 'P'),
    TAG_DMLH = FOURCC('d', 'm', 'l', 'h'), /* only in an odml */
    LIST_INFO = FOURCC('I', 'N', 'F', 'O'),
    LIST_ODML = FOURCC('o', 'd', 'm', 'l'),
};

/* An OpenDML index has a tag like indx, ix00 or 00ix. */
//@ assigns \nothing;
static bool is_opendml_index(uint32_t tag)
{
    return tag == TAG_INDX ||
           (prefix_of(tag) == OPENDML_IX && stream_number(suffix_of(tag)) != NO_STREAM) ||
           (suffix_of(tag) == OPENDML_IX && stream_number(prefix_of(tag)) != NO_STREAM);
}

//@ assigns \nothing;
static bool is_structure(const struct chunk *chunk)
{
    const uint32_t tag = chunk->tag;
    if (tag != TAG_LIST)
        return tag == TAG_RIFF || tag == TAG_AVIH || tag == TAG_STRH || tag == TAG_STRF ||
               tag == TAG_IDX1;
    const uint32_t type = chunk->type;
    return type == LIST_HDRL || type == LIST_STRL || type == LIST_MOVI || type == LIST_REC;
}

//@ assigns \nothing;
static bool is_metadata(const struct chunk *chunk)
{
    const uint32_t tag = chunk->tag;
    if (tag == TAG_LIST)
        return chunk->type == LIST_INFO || chunk->type == LIST_ODML;
    return tag == TAG_STRN || tag == TAG_STRD || tag == TAG_VPRP || tag == TAG_VEDT ||
           tag == TAG_IDIT || tag == TAG_DISP;
}

/* A clean copy keeps what the video's vprp says, and an odml only counts the frames. */
//@ assigns \nothing;
static bool is_missed(const struct chunk *metadata, enum chunk_place place)
{
    return metadata->tag == TAG_VPRP ? place != BEFORE_MOVI : !is_list(metadata, LIST_ODML);
}

/*
 * FFmpeg's muxer keeps room among the headers for each stream's OpenDML index, and for an odml
 * list. In a file of under 1 GiB they stay JUNK, which has their first bytes and then zeros.
 */
/*@ requires is_reader(*junk);
    assigns *junk;
    ensures is_reader(*junk) && junk->start == \old(junk->start) && junk->end == \old(junk->end); */
static void skip_placeholder_head(struct reader *junk)
{
    struct reader rest = *junk;
    struct {
        uint8_t entry_words[4], entries[4], tag[TAG_SIZE];
    } index;
    if (!READ_STRUCT(&rest, &index))
        return;
    const uint16_t suffix = suffix_of(LE(index.tag));
    const bool is_index =
        LE(index.entry_words) == 4 && LE(index.entries) == 0 &&
        stream_number(prefix_of(LE(index.tag))) != NO_STREAM &&
        (suffix == TWOCC('d', 'c') || suffix == TWOCC('w', 'b') || suffix == TWOCC('s', 'b'));
    if (is_index || next_is(junk, "odmldmlh\xF8\0\0\0", sizeof index))
        *junk = rest;
}

/* Whether the chunk is padding. If so, it ends in so many `zeros`. */
/*@ requires is_reader(chunk->data);
    assigns *zeros;
    ensures \result ==> *zeros <= chunk->data.end - chunk->data.start; */
static bool is_padding(const struct chunk *chunk, enum chunk_place place, size_t *zeros)
{
    struct reader rest = chunk->data;
    if (chunk->tag == TAG_JUNK && place == BEFORE_MOVI)
        skip_placeholder_head(&rest);
    *zeros = remaining(&rest);
    return (chunk->tag == TAG_JUNK || chunk->tag == TAG_PAD) && rest_is_zero(&rest);
}

/* All of a chunk of padding is unchecked, its pad byte too, but for the `zeros` that end its data.
 */
/*@ requires is_chunk(*chunk) && zeros <= chunk->data.end - chunk->data.start;
    assigns FINDINGS(walk); */
static void count_padding(struct walk *walk, const struct chunk *chunk, size_t zeros)
{
    const size_t end = end_of_chunk_data(chunk);
    count_unchecked(walk, UNCHECKED_CHUNK_HEADERS, chunk->offset, end - zeros - chunk->offset);
    map_span(walk, PART_PADDING, end - zeros, zeros);
    count_unchecked(walk, UNCHECKED_CHUNK_HEADERS, end, chunk->end - end);
}

/* FFmpeg walks into an odml as into a hdrl, and other players do so with an INFO. */
//@ requires is_reader(list->data); assigns WALKING(walk);
static void check_metadata_list(struct walk *walk, const struct chunk *list)
{
    struct reader rest = list->data;
    /*@ loop invariant is_reader(rest);
        loop assigns WALKING(walk), rest.at, chunk;
        loop variant rest.end - rest.at; */
    for (struct chunk chunk; rlg_avi_next_chunk(walk, &rest, &chunk) == CHUNK_FOUND;) {
        if (chunk.has_type || is_structure(&chunk) || is_opendml_index(chunk.tag) ||
            stream_number(prefix_of(chunk.tag)) != NO_STREAM) {
            report(walk, RLG_AVI_CHUNK_MISPLACED, chunk.offset);
        } else if (is_list(list, LIST_ODML) && chunk.tag != TAG_DMLH) {
            report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk.offset);
            note_loss(walk, RLG_LOSS_METADATA);
        }
    }
}

/* Whether FFmpeg, reading the headers, goes on after this chunk where we do. */
//@ requires is_reader(chunk->data); assigns \nothing;
static bool is_skipped_by_ffmpeg(const struct chunk *chunk)
{
    const size_t size = size_of(&chunk->data);
    /* It forgets the pad byte after these two. */
    if (size % 2 != 0 && (chunk->tag == TAG_STRD || chunk->tag == TAG_VPRP))
        return false;
    return size <= FFMPEG_LARGEST_HEADER_CHUNK;
}

bool rlg_avi_check_other_chunk(struct walk *walk, const struct chunk *chunk, enum chunk_place place)
{
    const size_t size = chunk->end - chunk->offset;
    if (is_structure(chunk))
        return report(walk, RLG_AVI_CHUNK_MISPLACED, chunk->offset);
    if (is_opendml_index(chunk->tag)) {
        count_unchecked(walk, UNCHECKED_INDEX, chunk->offset, size);
        return report(walk, RLG_AVI_DATA_UNCHECKED, chunk->offset);
    }
    size_t zeros;
    /* FFmpeg would look for frames inside metadata that stands among them. */
    if (place != INSIDE_MOVI && is_metadata(chunk)) {
        report(walk, RLG_AVI_METADATA, chunk->offset);
        if (chunk->has_type)
            check_metadata_list(walk, chunk);
        /* This comes second, to take back what the chunks in a list have put on the map. */
        count_unchecked(walk, UNCHECKED_METADATA, chunk->offset, size);
        if (is_missed(chunk, place))
            note_loss(walk, RLG_LOSS_METADATA);
    } else if (is_padding(chunk, place, &zeros)) {
        count_padding(walk, chunk, zeros);
    } else {
        map_span(walk, PART_UNUSED, chunk->offset, unpadded_size(chunk));
        return report_span(walk, RLG_UNUSED_BYTES, chunk->offset, unpadded_size(chunk));
    }
    if (place == BEFORE_MOVI && !is_skipped_by_ffmpeg(chunk))
        return report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
    return true;
}
