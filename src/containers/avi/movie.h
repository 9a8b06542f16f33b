/* Goes through an AVI after its hdrl, and finds the video's chunks and the index. */
#ifndef RLG_CONTAINERS_AVI_MOVIE_H
#define RLG_CONTAINERS_AVI_MOVIE_H

#include "containers/avi/streams.h"

enum movie_level {
    IN_FILE,
    IN_RIFF,
    IN_MOVI,
    IN_REC,
    MOVIE_LEVELS,
};

/*
 * A position in the file. A copy goes on from there by itself and finds the same items, which is
 * how frames are found a second time: to repaint them, or to compare them with the index.
 */
struct movie_position {
    /* These three are copied from the streams. */
    size_t stream_count;
    size_t video_number;
    bool must_use_index;

    struct reader file;               /* the whole of it */
    struct reader rest[MOVIE_LEVELS]; /* of each list that is open */
    size_t level;
    size_t riff_offset;
    size_t first_riff_size;
    bool has_movi; /* in this RIFF */
    size_t movi_type_offset;
    bool may_have_index; /* only the first RIFF has one, and only one */
    bool in_extension;   /* in a RIFF AVIX */
    uint8_t last_letter; /* of the last frame's tag, or 0 */
    bool follows_pad;    /* the last chunk was a PAD */
};

/*@ predicate is_position(struct movie_position p) =
        is_reader(p.file) && p.level < MOVIE_LEVELS &&
        \forall integer level; 0 <= level <= p.level ==> is_reader(p.rest[level]);

    // Each step makes this smaller: the unread bytes of the open lists, and one for closing each.
    logic integer left_in(struct movie_position p, integer level) =
        level <= p.level ? p.rest[level].end - p.rest[level].at + 1 : 0;
    logic integer movie_left(struct movie_position p) =
        left_in(p, IN_FILE) + left_in(p, IN_RIFF) + left_in(p, IN_MOVI) + left_in(p, IN_REC); */

/* The contracts rely on this order. */
enum movie_item {
    ITEM_FRAME,
    ITEM_PALETTE_CHANGE,
    ITEM_OPENDML_INDEX, /* 00ix */
    ITEM_INDEX,         /* idx1 */
    ITEM_OTHER,
    ITEM_END,
    ITEM_BROKEN, /* an error was reported, and the file's end was not reached */
};

/* Whether half a tag is the number of a stream that the file has. */
//@ assigns \nothing;
static inline bool names_a_stream(size_t stream_count, uint16_t digits)
{
    return stream_number(digits) < min_size(stream_count, NO_STREAM);
}

/* What a tag in movi or in idx1 stands for. Any other suffix of the video stream is a frame's. */
//@ assigns \nothing; ensures \result <= ITEM_OTHER;
static inline enum movie_item item_of(size_t video_number, uint32_t tag)
{
    const uint32_t stream = stream_number(prefix_of(tag));
    if (stream == NO_STREAM || stream != video_number)
        return ITEM_OTHER;
    if (suffix_of(tag) == OPENDML_IX)
        return ITEM_OPENDML_INDEX;
    return suffix_of(tag) == TWOCC('p', 'c') ? ITEM_PALETTE_CHANGE : ITEM_FRAME;
}

/* `riff` is the first RIFF, read up to the end of its hdrl. `file` is read past that RIFF. */
/*@ requires is_reader(file) && is_reader(riff->data);
    assigns \nothing;
    ensures is_position(\result); */
struct movie_position rlg_avi_start_movie(const struct streams *streams, struct reader file,
                                          const struct chunk *riff);

/* Never gives ITEM_OTHER. When no item is left, the chunk's offset is SIZE_MAX. */
/*@ requires is_position(*position);
    assigns WALKING(walk), *position, *chunk;
    ensures is_position(*position);
    ensures \result < ITEM_END ==>
        is_reader(chunk->data) && movie_left(*position) < movie_left(\old(*position)); */
enum movie_item rlg_avi_next_item(struct walk *walk, struct movie_position *position,
                                  struct chunk *chunk);

#endif
