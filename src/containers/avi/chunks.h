/*
 * An AVI's chunks, and those that mean the same wherever they stand. Frames are sometimes found a
 * second time, to repaint them or to compare the index: `walk` is then NULL, and nothing is said.
 */
#ifndef RLG_CONTAINERS_AVI_CHUNKS_H
#define RLG_CONTAINERS_AVI_CHUNKS_H

#include "formats/walker.h"

enum {
    TAG_SIZE = 4,
    CHUNK_HEADER_SIZE = 8,
    LIST_HEADER_SIZE = CHUNK_HEADER_SIZE + TAG_SIZE,
    NO_STREAM = 100, /* above any number of two digits */
};

struct chunk {
    size_t offset;
    const uint8_t *tag;
    const uint8_t *type; /* of a RIFF or a LIST; otherwise NULL */
    struct reader data;  /* after the type */
    size_t end;          /* after the pad byte, if there is one */
};

enum chunk_result {
    CHUNK_FOUND,
    CHUNK_NONE,   /* the parent has no more */
    CHUNK_BROKEN, /* reported; nothing after it can be found */
};

static inline bool has_tag(const struct chunk *chunk, const char *tag)
{
    return memcmp(chunk->tag, tag, TAG_SIZE) == 0;
}

static inline bool is_list(const struct chunk *chunk, const char *type)
{
    return chunk->type != NULL && has_tag(chunk, "LIST") &&
           memcmp(chunk->type, type, TAG_SIZE) == 0;
}

static inline bool next_is_riff(struct reader file, const char *type)
{
    return next_is(&file, "RIFF", TAG_SIZE) && skip(&file, CHUNK_HEADER_SIZE) &&
           next_is(&file, type, TAG_SIZE);
}

/* The number that two decimal digits of a tag give, or NO_STREAM. */
static inline uint32_t stream_number(const uint8_t *digits)
{
    uint32_t number = 0;
    for (size_t i = 0; i < 2; i++) {
        if (digits[i] < '0' || digits[i] > '9')
            return NO_STREAM;
        number = 10 * number + (uint32_t)(digits[i] - '0');
    }
    return number;
}

/* As report(), for a walk that may be silent. */
static inline bool report_aloud(struct walk *walk, rlg_code code, size_t offset)
{
    if (walk != NULL)
        report(walk, code, offset);
    return false;
}

MUST_USE enum chunk_result rlg_avi_next_chunk(struct walk *walk, struct reader *parent,
                                              struct chunk *chunk);

/* FFmpeg reads what comes before the first movi chunk by chunk, and searches the rest for tags. */
enum place {
    BEFORE_MOVI,
    INSIDE_MOVI,
    AFTER_MOVI,
};

/* Whether a tag is one of `names`, each of which ends in a comma. */
bool rlg_avi_is_among(const uint8_t *name, const char *names);

/* Accounts for a chunk that its parent has no use for. True if that took no warning or error. */
bool rlg_avi_pass_over(struct walk *walk, const struct chunk *chunk, enum place place);

#endif
