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

/* A tag is four characters, read as a little-endian number. Some have two halves of two. */
#define TWOCC(a, b) ((a) + (b)*0x100)
#define FOURCC(a, b, c, d) (TWOCC(a, b) + TWOCC(c, d) * 0x10000)

enum {
    TAG_RIFF = FOURCC('R', 'I', 'F', 'F'),
    TAG_LIST = FOURCC('L', 'I', 'S', 'T'),
    TAG_AVIH = FOURCC('a', 'v', 'i', 'h'),
    TAG_STRH = FOURCC('s', 't', 'r', 'h'),
    TAG_STRF = FOURCC('s', 't', 'r', 'f'),
    TAG_VPRP = FOURCC('v', 'p', 'r', 'p'),
    TAG_IDX1 = FOURCC('i', 'd', 'x', '1'),
    TAG_INDX = FOURCC('i', 'n', 'd', 'x'),
    TAG_JUNK = FOURCC('J', 'U', 'N', 'K'),
    TAG_PAD = FOURCC('P', 'A', 'D', ' '),

    LIST_HDRL = FOURCC('h', 'd', 'r', 'l'),
    LIST_STRL = FOURCC('s', 't', 'r', 'l'),
    LIST_MOVI = FOURCC('m', 'o', 'v', 'i'),
    LIST_REC = FOURCC('r', 'e', 'c', ' '),

    OPENDML_IX = TWOCC('i', 'x'), /* either half of the tag of an OpenDML index */
};

struct chunk_header {
    uint32_t tag;
    uint32_t size;
};

struct chunk {
    uint32_t tag;
    bool has_type; /* it is a RIFF or a LIST */
    uint32_t type;
    struct reader data; /* read up to the end of the type */
    size_t offset;
    size_t end; /* after the pad byte, if there is one */
};

/*@ predicate is_chunk(struct chunk c) =
        is_reader(c.data) && c.data.start == c.offset + CHUNK_HEADER_SIZE && c.data.end <= c.end; */

enum chunk_result {
    CHUNK_FOUND,
    CHUNK_NONE,   /* the parent has no more */
    CHUNK_BROKEN, /* it or a cancel was reported, and nothing after it can be found */
};

/*@ requires is_reader(*reader);
    assigns reader->at, *header;
    ensures took(\old(*reader), *reader, CHUNK_HEADER_SIZE, \result); */
static inline MUST_USE bool read_chunk_header(struct reader *reader, struct chunk_header *header)
{
    struct {
        uint8_t tag[TAG_SIZE], size[4];
    } fields;
    if (!READ_STRUCT(reader, &fields))
        return false;
    *header = (struct chunk_header){LE(fields.tag), LE(fields.size)};
    return true;
}

//@ assigns \nothing;
static inline bool is_list(const struct chunk *chunk, uint32_t type)
{
    return chunk->tag == TAG_LIST && chunk->type == type;
}

/* Where the pad byte is, if the chunk has one. */
//@ requires is_reader(chunk->data); assigns \nothing; ensures \result == chunk->data.end;
static inline size_t end_of_chunk_data(const struct chunk *chunk)
{
    return start_of(&chunk->data) + size_of(&chunk->data);
}

/* The size of a chunk's header and data, without its pad byte. */
//@ requires is_reader(chunk->data); assigns \nothing;
static inline uint64_t unpadded_size(const struct chunk *chunk)
{
    return (uint64_t)size_of(&chunk->data) + CHUNK_HEADER_SIZE;
}

//@ requires is_reader(file) && \valid_read(type + (0 .. TAG_SIZE - 1)); assigns \nothing;
static inline bool next_is_riff(struct reader file, const char *type)
{
    return next_is(&file, "RIFF", TAG_SIZE) && skip(&file, CHUNK_HEADER_SIZE) &&
           next_is(&file, type, TAG_SIZE);
}

/* The tag of a stream's chunk is a prefix of two digits and a suffix of two letters. */
//@ assigns \nothing;
static inline uint16_t prefix_of(uint32_t tag)
{
    return (uint16_t)(tag % 0x10000);
}

//@ assigns \nothing;
static inline uint16_t suffix_of(uint32_t tag)
{
    return (uint16_t)(tag / 0x10000);
}

/* The number that half a tag gives in decimal digits, or NO_STREAM. */
//@ assigns \nothing;
static inline uint32_t stream_number(uint16_t digits)
{
    const int tens = digits % 0x100 - '0';
    const int units = digits / 0x100 - '0';
    if (tens < 0 || tens > 9 || units < 0 || units > 9)
        return NO_STREAM;
    return (uint32_t)(10 * tens + units);
}

//@ requires \valid(text); assigns *text;
static inline void append_tag(struct text *text, uint32_t tag)
{
    //@ loop invariant i <= TAG_SIZE; loop assigns i, *text; loop variant TAG_SIZE - i;
    for (size_t i = 0; i < TAG_SIZE; i++)
        rlg_text_untrusted(text, (uint8_t)(tag >> 8 * i));
}

/* The bytes from one offset to a later one. */
//@ assigns \nothing;
static inline size_t bytes_between(size_t start, size_t end)
{
    return end - min_size(start, end);
}

/* Reads the next chunk of `parent`. Bytes that are too few for one are reported as unused. */
/*@ requires is_reader(*parent);
    assigns WALKING(walk), parent->at, *chunk;
    ensures is_reader(*parent) && parent->at >= \old(parent->at);
    ensures \result == CHUNK_FOUND ==>
        is_chunk(*chunk) && chunk->offset == \old(parent->at) && chunk->end == parent->at; */
MUST_USE enum chunk_result rlg_avi_next_chunk(struct walk *walk, struct reader *parent,
                                              struct chunk *chunk);

#endif
