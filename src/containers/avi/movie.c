#include "containers/avi/movie.h"

#include "containers/avi/other_chunks.h"

struct movie_position rlg_avi_start_movie(const struct streams *streams, struct reader file,
                                          const struct chunk *riff)
{
    return (struct movie_position){.stream_count = streams->count,
                                   .video_number = streams->video_number,
                                   .must_use_index = streams->must_use_index,
                                   .file = file,
                                   .rest = {file, riff->data},
                                   .level = IN_RIFF,
                                   .riff_offset = riff->offset,
                                   .first_riff_size = size_of(&riff->data),
                                   .may_have_index = true};
}

/*@ // A visit to a chunk adds no more than the chunk's own data to what is left.
    predicate visited(struct movie_position before, struct movie_position after, struct reader r) =
        is_position(after) && movie_left(after) <= movie_left(before) + r.end - r.at + 1; */

/*@ requires is_position(*position) && position->level < IN_REC && is_reader(list->data);
    assigns position->level, position->rest[..];
    ensures visited(\old(*position), *position, list->data) && \result == ITEM_OTHER; */
static enum movie_item enter(struct movie_position *position, const struct chunk *list)
{
    position->rest[++position->level] = list->data;
    return ITEM_OTHER;
}

/* Whether FFmpeg may take these bytes for a chunk's header. */
//@ assigns \nothing;
static bool looks_like_chunk(size_t stream_count, struct chunk_header header, size_t file_size)
{
    const uint32_t tag = header.tag;
    /* From a pipe, it does not know how much is left, and takes a chunk that passes the end. */
    if (header.size > file_size)
        return false;
    return names_a_stream(stream_count, prefix_of(tag)) ||
           (prefix_of(tag) == OPENDML_IX && names_a_stream(stream_count, suffix_of(tag))) ||
           tag == TAG_JUNK || tag == TAG_LIST || tag == TAG_IDX1 || tag == TAG_INDX;
}

/*
 * From the first movi on, FFmpeg skips only JUNK and indexes by their size. It searches any other
 * chunk byte by byte, here from `start` to `end`. A header that it finds may reach past that end.
 */
//@ requires is_reader(file); assigns \nothing;
static bool holds_decoy(size_t stream_count, struct reader file, size_t start, size_t end)
{
    bool has_header = seek(&file, bytes_between(start_of(&file), start));
    /*@ loop invariant is_reader(file);
        loop assigns file.at, has_header;
        loop variant file.end - file.at + (has_header ? 1 : 0); */
    while (has_header && offset_of(&file) < end) {
        struct reader ahead = file;
        struct chunk_header header;
        has_header = read_chunk_header(&ahead, &header);
        if (has_header && looks_like_chunk(stream_count, header, size_of(&file)))
            return true;
        has_header &= skip(&file, 1);
    }
    return false;
}

//@ requires is_reader(position->file) && is_chunk(*chunk); assigns WALKING(walk);
static void check_other_chunk(struct walk *walk, const struct movie_position *position,
                              const struct chunk *chunk, enum chunk_place place)
{
    /* The checks read all of the data, which a muted walk can spare itself. */
    if (walk->muted || !rlg_avi_check_other_chunk(walk, chunk, place))
        return;
    if (place == BEFORE_MOVI || chunk->tag == TAG_JUNK)
        return;
    const size_t start = chunk->has_type ? offset_of(&chunk->data) : chunk->offset;
    if (holds_decoy(position->stream_count, position->file, start, chunk->end))
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
}

/* A chunk may name a stream that has no strl. Its tag is then all that says what it holds. */
//@ assigns walk->tally.losses;
static void note_undeclared_stream(struct walk *walk, uint32_t tag)
{
    if (stream_number(prefix_of(tag)) != NO_STREAM && suffix_of(tag) != OPENDML_IX)
        note_loss(walk,
                  suffix_of(tag) == TWOCC('w', 'b') ? RLG_LOSS_SOUND : RLG_LOSS_OTHER_STREAMS);
}

/* Reports a frame or a palette change that FFmpeg would drop. */
//@ assigns WALKING(walk), position->last_letter;
static void check_video_chunk(struct walk *walk, struct movie_position *position,
                              const struct chunk *chunk, enum movie_item item)
{
    /* Going by idx1, it skips palette changes, and stops with the first RIFF. */
    bool dropped =
        position->must_use_index && (item == ITEM_PALETTE_CHANGE || position->in_extension);
    if (item == ITEM_FRAME) {
        const uint16_t suffix = suffix_of(chunk->tag);
        const uint8_t letter = (uint8_t)(suffix / 0x100);
        if (suffix != TWOCC('d', 'b') && suffix != TWOCC('d', 'c'))
            report(walk, RLG_AVI_TAG_UNUSUAL, chunk->offset);
        /* After searching through a PAD, it may take only the tag that the last frame had. */
        if (position->follows_pad && position->last_letter != 0 && position->last_letter != letter)
            dropped = true;
        position->last_letter = letter;
    }
    if (dropped)
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
}

/*@ requires is_position(*position) && is_chunk(*chunk);
    assigns WALKING(walk), *position;
    ensures visited(\old(*position), *position, chunk->data) && \result <= ITEM_OTHER; */
static enum movie_item visit_in_movi(struct walk *walk, struct movie_position *position,
                                     const struct chunk *chunk)
{
    const enum movie_item item = item_of(position->video_number, chunk->tag);
    if (item == ITEM_FRAME || item == ITEM_PALETTE_CHANGE) {
        check_video_chunk(walk, position, chunk, item);
    } else if (position->level == IN_MOVI && is_list(chunk, LIST_REC)) {
        count_unchecked(walk, UNCHECKED_CHUNK_HEADERS, chunk->offset, LIST_HEADER_SIZE);
        enter(position, chunk);
    } else if (!names_a_stream(position->stream_count, prefix_of(chunk->tag)) ||
               suffix_of(chunk->tag) == OPENDML_IX) {
        check_other_chunk(walk, position, chunk, INSIDE_MOVI);
        note_undeclared_stream(walk, chunk->tag);
    } else {
        /* Its strl has the finding. */
        count_unchecked(walk, UNCHECKED_STREAM, chunk->offset, chunk->end - chunk->offset);
    }
    position->follows_pad = chunk->tag == TAG_PAD;
    return item;
}

/*@ requires is_position(*position) && position->level == IN_RIFF && is_chunk(*chunk);
    assigns WALKING(walk), *position;
    ensures visited(\old(*position), *position, chunk->data) && \result <= ITEM_OTHER; */
static enum movie_item visit_in_riff(struct walk *walk, struct movie_position *position,
                                     const struct chunk *chunk)
{
    if (is_list(chunk, LIST_MOVI) && !position->has_movi) {
        position->has_movi = true;
        position->movi_type_offset = chunk->offset + CHUNK_HEADER_SIZE;
        position->follows_pad = false;
        if (position->in_extension) /* It was counted with the extension's own header. */
            map_span(walk, UNCHECKED_CHUNK_HEADERS, chunk->offset, LIST_HEADER_SIZE);
        return enter(position, chunk);
    }
    if (chunk->tag == TAG_IDX1 && position->has_movi && position->may_have_index) {
        position->may_have_index = false;
        return ITEM_INDEX;
    }
    check_other_chunk(walk, position, chunk,
                      position->has_movi || position->in_extension ? AFTER_MOVI : BEFORE_MOVI);
    return ITEM_OTHER;
}

/* Only a RIFF AVIX may follow. A second RIFF AVI is an error, since players go on into it. */
/*@ requires is_position(*position) && position->level == IN_FILE;
    assigns WALKING(walk), *position;
    ensures is_position(*position) && \result >= ITEM_OTHER;
    ensures \result == ITEM_OTHER ==> movie_left(*position) < movie_left(\old(*position)); */
static enum movie_item visit_after_riff(struct walk *walk, struct movie_position *position)
{
    const struct reader rest = position->rest[IN_FILE];
    if (next_is_riff(rest, "AVI ")) {
        report(walk, RLG_AVI_CHUNK_MISPLACED, offset_of(&rest));
        return ITEM_BROKEN;
    }
    if (!next_is_riff(rest, "AVIX")) {
        report_trailing(walk, rest);
        return ITEM_END;
    }
    struct chunk riff;
    if (rlg_avi_next_chunk(walk, &position->rest[IN_FILE], &riff) != CHUNK_FOUND)
        return ITEM_BROKEN;
    /* Its own header and that of its movi can repeat without a frame. */
    count_scattered(walk, UNCHECKED_CHUNK_HEADERS, riff.offset,
                    LIST_HEADER_SIZE + LIST_HEADER_SIZE);
    map_span(walk, UNCHECKED_CHUNK_HEADERS, riff.offset, LIST_HEADER_SIZE);
    /* From a pipe, FFmpeg does not know a chunk larger than the first RIFF, and searches it. */
    if (size_of(&riff.data) > position->first_riff_size ||
        holds_decoy(position->stream_count, position->file, riff.offset, offset_of(&riff.data)))
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, riff.offset);
    position->in_extension = true;
    position->riff_offset = riff.offset;
    position->has_movi = false;
    position->may_have_index = false;
    return enter(position, &riff);
}

/*@ requires is_position(*position);
    assigns WALKING(walk), *position, *chunk;
    ensures is_position(*position) && (\result < ITEM_OTHER ==> is_reader(chunk->data));
    ensures \result < ITEM_END ==> movie_left(*position) < movie_left(\old(*position)); */
static enum movie_item visit_next(struct walk *walk, struct movie_position *position,
                                  struct chunk *chunk)
{
    if (position->level == IN_FILE)
        return visit_after_riff(walk, position);
    const enum chunk_result result =
        rlg_avi_next_chunk(walk, ELEMENT(position->rest, position->level), chunk);
    if (result == CHUNK_BROKEN)
        return ITEM_BROKEN;
    if (result == CHUNK_FOUND)
        return position->level == IN_RIFF ? visit_in_riff(walk, position, chunk)
                                          : visit_in_movi(walk, position, chunk);
    if (!position->has_movi) {
        report(walk, RLG_AVI_CHUNK_MISSING, position->riff_offset);
        return ITEM_BROKEN;
    }
    position->level--;
    return ITEM_OTHER;
}

enum movie_item rlg_avi_next_item(struct walk *walk, struct movie_position *position,
                                  struct chunk *chunk)
{
    enum movie_item item;
    /*@ loop invariant is_position(*position);
        loop invariant movie_left(*position) <= movie_left(\at(*position, Pre));
        loop assigns WALKING(walk), *position, *chunk, item;
        loop variant movie_left(*position); */
    do
        item = visit_next(walk, position, chunk);
    while (item == ITEM_OTHER);
    if (item == ITEM_END || item == ITEM_BROKEN)
        chunk->offset = SIZE_MAX;
    return item;
}
