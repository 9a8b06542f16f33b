/* Goes through an AVI after its hdrl, for the video's chunks and the index. */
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

/* A place in the file. A copy goes on from there by itself, and finds the same items. */
struct movie {
    struct reader file;
    struct reader rest[MOVIE_LEVELS]; /* of each list that is open */
    size_t level;
    size_t riff_offset;
    bool has_movi; /* in this RIFF */
    size_t movi_type_offset;
    bool may_have_index; /* only the first RIFF has one, and only one */
    bool in_extension;   /* in a RIFF AVIX */
    uint8_t last_suffix; /* the last letter of the last frame's tag, or 0 */
    bool follows_pad;    /* the last chunk was a PAD */
};

enum movie_item {
    ITEM_FRAME,
    ITEM_PALETTE_CHANGE,
    ITEM_OPENDML_INDEX, /* 00ix */
    ITEM_INDEX,         /* idx1 */
    ITEM_OTHER,
    ITEM_END,
    ITEM_BROKEN, /* reported; the file's end was not reached */
};

/* `riff` is the first, read up to the end of its hdrl, and `file` is what follows it. */
struct movie rlg_avi_start_movie(struct reader file, const struct chunk *riff);

/* Never gives ITEM_OTHER. When no item is left, the chunk's offset is SIZE_MAX. */
enum movie_item rlg_avi_next_item(struct walk *walk, const struct streams *streams,
                                  struct movie *movie, struct chunk *chunk);

/* Compares idx1 with the frames that `movie`, from its start, has before it. */
void rlg_avi_check_index(struct walk *walk, const struct streams *streams, struct movie movie,
                         struct reader index);

#endif
