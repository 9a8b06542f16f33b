#include "containers/avi/movie.h"

#include "core/spans.h"

enum {
    INDEX_ENTRY_SIZE = 16,
    ENTRY_OFFSET = 8,
    ENTRY_SIZE = 12,
};

struct movie rlg_avi_start_movie(struct reader file, const struct chunk *riff)
{
    return (struct movie){.rest = {file, riff->data},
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

static enum movie_item visit_in_movi(struct walk *walk, const struct streams *streams,
                                     struct movie *movie, const struct chunk *chunk)
{
    const enum movie_item item = item_of(streams, chunk->tag);
    if (item != ITEM_OTHER)
        return item;
    if (movie->level == IN_MOVI && is_list(chunk, "rec "))
        return enter(movie, chunk);
    if (!names_a_stream(streams, chunk->tag) || memcmp(chunk->tag + 2, "ix", 2) == 0)
        rlg_avi_pass_over_in_movi(walk, chunk);
    else if (walk != NULL)
        walk->report.unchecked_bytes += size_of(&chunk->data); /* its strl has the finding */
    return ITEM_OTHER;
}

static enum movie_item visit_in_riff(struct walk *walk, struct movie *movie,
                                     const struct chunk *chunk)
{
    if (is_list(chunk, "movi") && !movie->has_movi) {
        movie->has_movi = true;
        movie->movi_type_offset = chunk->offset + CHUNK_HEADER_SIZE;
        return enter(movie, chunk);
    }
    if (has_tag(chunk, "idx1") && movie->has_movi && movie->may_have_index) {
        movie->may_have_index = false;
        return ITEM_INDEX;
    }
    rlg_avi_pass_over(walk, chunk);
    return ITEM_OTHER;
}

/* Only a RIFF AVIX may follow a RIFF. Players go on into a second RIFF AVI too, so it is no slack.
 */
static enum movie_item visit_after_riff(struct walk *walk, struct movie *movie)
{
    struct reader *file = &movie->rest[IN_FILE];
    if (next_is_riff(*file, "AVI ")) {
        report_aloud(walk, RLG_AVI_CHUNK_MISPLACED, offset_of(file));
        return ITEM_BROKEN;
    }
    if (!next_is_riff(*file, "AVIX")) {
        if (walk != NULL)
            report_rest(walk, RLG_TRAILING_DATA, *file);
        return ITEM_END;
    }
    struct chunk riff;
    if (rlg_avi_next_chunk(walk, file, &riff) != CHUNK_FOUND)
        return ITEM_BROKEN;
    movie->riff_offset = riff.offset;
    movie->has_movi = false;
    movie->may_have_index = false;
    return enter(movie, &riff);
}

static enum movie_item visit_next(struct walk *walk, const struct streams *streams,
                                  struct movie *movie, struct chunk *chunk)
{
    if (movie->level == IN_FILE)
        return visit_after_riff(walk, movie);
    const enum chunk_result result = rlg_avi_next_chunk(walk, &movie->rest[movie->level], chunk);
    if (result == CHUNK_BROKEN)
        return ITEM_BROKEN;
    if (result == CHUNK_FOUND)
        return movie->level == IN_RIFF ? visit_in_riff(walk, movie, chunk)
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
        walk->report.unchecked_bytes += INDEX_ENTRY_SIZE;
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
