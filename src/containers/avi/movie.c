#include "containers/avi/movie.h"

#include "core/spans.h"

enum {
    INDEX_ENTRY_SIZE = 16,
    ENTRY_OFFSET = 8,
    ENTRY_SIZE = 12,
};

struct movie rlg_avi_start_movie(struct reader file, const struct chunk *riff)
{
    return (struct movie){.file = file,
                          .rest = {file, riff->data},
                          .level = IN_RIFF,
                          .riff_offset = riff->offset,
                          .may_have_index = true};
}

/* What a tag in movi or in idx1 stands for. Any suffix but two is a frame: db often has tokens. */
static enum movie_item item_of(const struct streams *streams, const uint8_t *tag)
{
    const uint32_t stream = stream_number(tag);
    if (stream == NO_STREAM || stream != streams->video)
        return ITEM_OTHER;
    if (memcmp(tag + 2, "ix", 2) == 0)
        return ITEM_OPENDML_INDEX;
    return memcmp(tag + 2, "pc", 2) == 0 ? ITEM_PALETTE_CHANGE : ITEM_FRAME;
}

static bool names_a_stream(const struct streams *streams, const uint8_t *tag)
{
    return stream_number(tag) < min_size(streams->count, NO_STREAM);
}

static enum movie_item enter(struct movie *movie, const struct chunk *list)
{
    movie->rest[++movie->level] = list->data;
    return ITEM_OTHER;
}

/* Whether FFmpeg, searching byte by byte, takes the start of `rest` for a chunk. */
static bool looks_like_chunk(const struct streams *streams, struct reader rest)
{
    const uint8_t *tag;
    uint32_t size;
    /* It allows a chunk to pass the file's end by one byte. */
    if (!read_bytes(&rest, TAG_SIZE, &tag) || !read_le(&rest, 4, &size) ||
        size > remaining(&rest) + 1)
        return false;
    return names_a_stream(streams, tag) ||
           (memcmp(tag, "ix", 2) == 0 && names_a_stream(streams, tag + 2)) ||
           rlg_avi_is_among(tag, "JUNK,LIST,idx1,indx,");
}

/*
 * From the first movi on, FFmpeg skips only JUNK and indexes by their size. It searches any other
 * chunk, here from `start` to `end`, and a header that it finds may reach past that end.
 */
static void check_for_decoy(struct walk *walk, const struct streams *streams, struct reader file,
                            const struct chunk *chunk, size_t start, size_t end)
{
    for (size_t at = start; at < end && seek(&file, at - start_of(&file)); at++) {
        if (looks_like_chunk(streams, file)) {
            report(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
            return;
        }
    }
}

static void pass_over(struct walk *walk, const struct streams *streams, const struct movie *movie,
                      const struct chunk *chunk, enum place place)
{
    if (walk == NULL || !rlg_avi_pass_over(walk, chunk, place) || place == BEFORE_MOVI ||
        has_tag(chunk, "JUNK"))
        return;
    const size_t start = chunk->type != NULL ? offset_of(&chunk->data) : chunk->offset;
    check_for_decoy(walk, streams, movie->file, chunk, start, chunk->end);
}

/* Reports a frame or a palette change that FFmpeg would drop. */
static void check_video_chunk(struct walk *walk, const struct streams *streams, struct movie *movie,
                              const struct chunk *chunk, enum movie_item item)
{
    /* It does not follow the index to a palette change, and idx1 ends with the first RIFF. */
    bool dropped = streams->must_use_index && (item == ITEM_PALETTE_CHANGE || movie->in_extension);
    if (item == ITEM_FRAME) {
        if (memcmp(chunk->tag + 2, "db", 2) != 0 && memcmp(chunk->tag + 2, "dc", 2) != 0)
            report_aloud(walk, RLG_AVI_TAG_UNUSUAL, chunk->offset);
        /* After searching through a PAD, it may take only the tag that the last frame had. */
        if (movie->follows_pad && movie->last_suffix != 0 && movie->last_suffix != chunk->tag[3])
            dropped = true;
        movie->last_suffix = chunk->tag[3];
    }
    if (dropped)
        report_aloud(walk, RLG_AVI_CHUNK_AMBIGUOUS, chunk->offset);
}

static enum movie_item visit_in_movi(struct walk *walk, const struct streams *streams,
                                     struct movie *movie, const struct chunk *chunk)
{
    const enum movie_item item = item_of(streams, chunk->tag);
    if (item == ITEM_FRAME || item == ITEM_PALETTE_CHANGE) {
        check_video_chunk(walk, streams, movie, chunk, item);
    } else if (movie->level == IN_MOVI && is_list(chunk, "rec ")) {
        if (walk != NULL)
            count_unchecked(walk, LIST_HEADER_SIZE);
        enter(movie, chunk);
    } else if (!names_a_stream(streams, chunk->tag) || memcmp(chunk->tag + 2, "ix", 2) == 0) {
        pass_over(walk, streams, movie, chunk, INSIDE_MOVI);
    } else if (walk != NULL) {
        count_unchecked(walk, chunk->end - chunk->offset); /* its strl has the finding */
    }
    movie->follows_pad = has_tag(chunk, "PAD ");
    return item;
}

static enum movie_item visit_in_riff(struct walk *walk, const struct streams *streams,
                                     struct movie *movie, const struct chunk *chunk)
{
    if (is_list(chunk, "movi") && !movie->has_movi) {
        movie->has_movi = true;
        movie->movi_type_offset = chunk->offset + CHUNK_HEADER_SIZE;
        movie->follows_pad = false;
        return enter(movie, chunk);
    }
    if (has_tag(chunk, "idx1") && movie->has_movi && movie->may_have_index) {
        movie->may_have_index = false;
        return ITEM_INDEX;
    }
    pass_over(walk, streams, movie, chunk,
              movie->has_movi || movie->in_extension ? AFTER_MOVI : BEFORE_MOVI);
    return ITEM_OTHER;
}

/* Only a RIFF AVIX may follow a RIFF. Players go on into a second RIFF AVI too, so it is no slack.
 */
static enum movie_item visit_after_riff(struct walk *walk, const struct streams *streams,
                                        struct movie *movie)
{
    struct reader *file = &movie->rest[IN_FILE];
    if (next_is_riff(*file, "AVI ")) {
        report_aloud(walk, RLG_AVI_CHUNK_MISPLACED, offset_of(file));
        return ITEM_BROKEN;
    }
    if (!next_is_riff(*file, "AVIX")) {
        if (walk != NULL)
            report_trailing(walk, *file);
        return ITEM_END;
    }
    struct chunk riff;
    if (rlg_avi_next_chunk(walk, file, &riff) != CHUNK_FOUND)
        return ITEM_BROKEN;
    if (walk != NULL) {
        count_unchecked(walk, 2 * LIST_HEADER_SIZE); /* its own header, and that of its movi */
        check_for_decoy(walk, streams, movie->file, &riff, riff.offset, offset_of(&riff.data));
    }
    movie->in_extension = true;
    movie->riff_offset = riff.offset;
    movie->has_movi = false;
    movie->may_have_index = false;
    return enter(movie, &riff);
}

static enum movie_item visit_next(struct walk *walk, const struct streams *streams,
                                  struct movie *movie, struct chunk *chunk)
{
    if (movie->level == IN_FILE)
        return visit_after_riff(walk, streams, movie);
    const enum chunk_result result = rlg_avi_next_chunk(walk, &movie->rest[movie->level], chunk);
    if (result == CHUNK_BROKEN)
        return ITEM_BROKEN;
    if (result == CHUNK_FOUND)
        return movie->level == IN_RIFF ? visit_in_riff(walk, streams, movie, chunk)
                                       : visit_in_movi(walk, streams, movie, chunk);
    if (!movie->has_movi) {
        report_aloud(walk, RLG_AVI_CHUNK_MISSING, movie->riff_offset);
        return ITEM_BROKEN;
    }
    movie->level--;
    return ITEM_OTHER;
}

enum movie_item rlg_avi_next_item(struct walk *walk, const struct streams *streams,
                                  struct movie *movie, struct chunk *chunk)
{
    enum movie_item item;
    do
        item = visit_next(walk, streams, movie, chunk);
    while (item == ITEM_OTHER);
    if (item == ITEM_END || item == ITEM_BROKEN)
        chunk->offset = SIZE_MAX;
    return item;
}

/* Whether the next item of the `wanted` kind comes before any other frame, and before idx1. */
static bool next_indexed(const struct streams *streams, struct movie *movie, enum movie_item wanted,
                         struct chunk *chunk)
{
    for (;;) {
        const enum movie_item item = rlg_avi_next_item(NULL, streams, movie, chunk);
        if (item == wanted)
            return true;
        if (item != ITEM_PALETTE_CHANGE && item != ITEM_OPENDML_INDEX)
            return false;
    }
}

/* An entry that is not compared: of a palette change, another stream, a rec list, or nothing. */
static void pass_over_entry(struct walk *walk, const struct streams *streams, const uint8_t *entry,
                            size_t offset)
{
    if (names_a_stream(streams, entry) || memcmp(entry, "rec ", TAG_SIZE) == 0)
        count_unchecked(walk, INDEX_ENTRY_SIZE);
    else
        report_span(walk, RLG_UNUSED_BYTES, offset, INDEX_ENTRY_SIZE);
}

/*
 * The index is compared and never followed. One finding is enough: after an entry too many or too
 * few, all that follow differ.
 */
void rlg_avi_check_index(struct walk *walk, const struct streams *streams, struct movie movie,
                         struct reader index)
{
    const size_t file_start = movie.riff_offset;
    bool from_movi = true; /* each holds until an entry rules it out */
    bool from_file = true;
    bool is_first = true;
    struct chunk frame;
    for (const uint8_t *entry; read_bytes(&index, INDEX_ENTRY_SIZE, &entry);) {
        const size_t at = offset_of(&index) - INDEX_ENTRY_SIZE;
        const uint32_t offset = le32(entry + ENTRY_OFFSET);
        const uint32_t size = le32(entry + ENTRY_SIZE);
        trace(walk, at, "index entry offset=% size=%", offset, size, 0);
        /* A player may take an entry of 00ix for a frame's, so it must be as true as one. */
        const enum movie_item item = item_of(streams, entry);
        if (item != ITEM_FRAME && item != ITEM_OPENDML_INDEX) {
            pass_over_entry(walk, streams, entry, at);
            continue;
        }
        const bool has_frame = next_indexed(streams, &movie, item, &frame);
        /* FFmpeg may count from the file's start if that leads to the first chunk of movi. */
        if (is_first && offset == movie.movi_type_offset + TAG_SIZE - file_start)
            from_movi = false;
        is_first = false;
        from_movi = from_movi && offset == frame.offset - movie.movi_type_offset;
        from_file = from_file && offset == frame.offset - file_start;
        const bool is_in_place = from_movi || from_file;
        if (!has_frame || !is_in_place || size != size_of(&frame.data)) {
            report(walk, RLG_AVI_INDEX_MISMATCH, at);
            return;
        }
    }
    if (next_indexed(streams, &movie, ITEM_FRAME, &frame))
        report(walk, RLG_AVI_INDEX_MISMATCH, offset_of(&index));
    report_rest(walk, RLG_UNUSED_BYTES, index);
}
