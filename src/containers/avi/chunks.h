/* An AVI's chunks. Each is a tag, a size, the data, and a pad byte if the size is odd. */
#ifndef RLG_CONTAINERS_AVI_CHUNKS_H
#define RLG_CONTAINERS_AVI_CHUNKS_H

#include "formats/walker.h"

enum {
    TAG_SIZE = 4,
    CHUNK_HEADER_SIZE = 8,
    LIST_HEADER_SIZE = CHUNK_HEADER_SIZE + TAG_SIZE,
    NO_STREAM = 100, /* above any number of two digits */
};

struct chunk_header {
    uint8_t tag[TAG_SIZE];
    uint8_t size[4];
};

struct chunk {
    uint8_t tag[TAG_SIZE];
    bool has_type; /* it is a RIFF or a LIST */
    uint8_t type[TAG_SIZE];
    struct reader data; /* read up to the end of the type */
    size_t offset;
    size_t data_end;
    size_t end; /* after the pad byte, if there is one */
};

enum chunk_result {
    CHUNK_FOUND,
    CHUNK_NONE,   /* the parent has no more */
    CHUNK_BROKEN, /* it was reported, and nothing after it can be found */
};

static inline bool has_tag(const struct chunk *chunk, const char *tag)
{
    return memcmp(chunk->tag, tag, TAG_SIZE) == 0;
}

static inline bool is_list(const struct chunk *chunk, const char *type)
{
    return has_tag(chunk, "LIST") && memcmp(chunk->type, type, TAG_SIZE) == 0;
}

/* Whether a tag is one of `names`, each of which ends in a comma. */
static inline bool is_among(const uint8_t *tag, const char *names)
{
    for (; *names != '\0'; names += TAG_SIZE + 1) {
        if (memcmp(tag, names, TAG_SIZE) == 0)
            return true;
    }
    return false;
}

static inline bool next_is_riff(struct reader file, const char *type)
{
    return next_is(&file, "RIFF", TAG_SIZE) && skip(&file, CHUNK_HEADER_SIZE) &&
           next_is(&file, type, TAG_SIZE);
}

/* The tag of a stream's chunk is two digits and a suffix of two letters. */
static inline bool has_suffix(const uint8_t *tag, const char *suffix)
{
    return memcmp(tag + 2, suffix, 2) == 0;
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

/* Reads the next chunk of `parent`. Bytes that are too few for one are reported as unused. */
MUST_USE enum chunk_result rlg_avi_next_chunk(struct walk *walk, struct reader *parent,
                                              struct chunk *chunk);

#endif
