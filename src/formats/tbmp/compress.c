/* The compressor is greedy. It takes a repeat, or else a copy, or else one word. */
#include "formats/tbmp/compress.h"

#include "core/checked.h"

enum {
    /* The opcodes of set 1, without their counts. */
    RAW_WORDS = 0x00,
    REPEAT = 0x20, /* times the period in bytes */
    GROUP = 0xC0,
    MOST_WORDS = 31,
    MOST_IN_GROUP = 63,

    LONG_COPY = 0xFC,
    SHORTEST_COPY = 3,
    LONGEST_COPY = 66,
    FARTHEST_COPY = 1023,
    SHORTEST_REPEAT = 8, /* in bytes: a shorter one does not pay for ending a group */
    LARGEST_STEP = 15,

    BYTES_BETWEEN_CHECKS = 4096, /* The stream knows no rows, so so many bytes stand for one. */
};

/* How an opcode of set 2 makes each byte of a word from that of the word before. */
enum change {
    KEPT,
    NEW,
    RAISED,
    LOWERED,
};

struct compressor {
    struct sink sink; /* a copy, which is handed back at the end */
    const uint8_t *bitmap;
    size_t size;
    size_t at;

    /* The last opcode of set 1. Its count grows as raw words or instructions are added to it. */
    uint64_t open_offset;
    uint32_t open_kind;
    uint32_t open_count;
};

/*@ predicate is_compressor(struct compressor c) =
        is_sink(c.sink) && readable(c.bitmap, c.size) && c.at <= c.size <= PTRDIFF_MAX &&
        c.open_count <= MOST_IN_GROUP;

    predicate is_at_word(struct compressor c) = c.at < c.size && c.at % 2 == c.size % 2 == 0; */

#ifdef __FRAMAC__
/* For contracts: the function writes to the stream; and it covers whole words of the bitmap. */
/* clang-format off */
#define EMITS                                                                                      \
    requires is_compressor(*c);                                                                    \
    assigns c->sink, c->open_offset, c->open_kind, c->open_count, OUTPUT;                          \
    ensures is_compressor(*c)
#define COVERS requires is_at_word(*c); EMITS; ensures \result % 2 == 0 && \result <= c->size - c->at
/* clang-format on */
#endif

//@ requires readable(bytes, SHORTEST_COPY); assigns \nothing; ensures \result < TBMP_HASHES;
static size_t hash_of(const uint8_t *bytes)
{
    return (bytes[0] * 1031U + bytes[1] * 67U + bytes[2]) % TBMP_HASHES;
}

/* How many of the next bytes, up to `most`, equal those `distance` before them. */
//@ requires is_compressor(*c); assigns \nothing; ensures \result <= \min(most, c->size - c->at);
static size_t match_length(const struct compressor *c, size_t distance, size_t most)
{
    if (distance > c->at)
        return 0;
    const uint8_t *bytes = c->bitmap + c->at;
    const uint8_t *earlier = bytes - distance;
    const size_t end = min_size(most, c->size - c->at);
    size_t count = 0;
    //@ loop invariant count <= end; loop assigns count; loop variant end - count;
    while (count < end && bytes[count] == earlier[count])
        count++;
    return count;
}

//@ requires kind < 256 && count <= MOST_IN_GROUP; EMITS;
static void open_opcode(struct compressor *c, uint32_t kind, uint32_t count)
{
    c->open_offset = sink_length(&c->sink);
    c->open_kind = kind;
    c->open_count = count;
    write_byte(&c->sink, kind + count);
}

/* Counts one more in the open opcode. False if that is of another kind, or is full. */
//@ requires kind < 256 && most <= MOST_IN_GROUP; EMITS;
static bool extend_opcode(struct compressor *c, uint32_t kind, uint32_t most)
{
    if (c->open_kind != kind || c->open_count >= most)
        return false;
    sink_patch_le(&c->sink, c->open_offset, 1, kind + ++c->open_count);
    return true;
}

//@ EMITS;
static void begin_instruction(struct compressor *c, size_t opcode)
{
    if (!extend_opcode(c, GROUP, MOST_IN_GROUP))
        open_opcode(c, GROUP, 1);
    write_byte(&c->sink, (uint32_t)opcode);
}

/* Each of the write_ functions returns how many bytes of the bitmap it has covered, or 0. */

//@ COVERS;
static size_t write_repeat(struct compressor *c)
{
    /* Two words at a time go twice as far, if the run is that long. */
    const size_t same_words = match_length(c, 2, 2 * MOST_WORDS + 2);
    const size_t period = same_words >= SHORTEST_REPEAT && same_words < 2 * MOST_WORDS + 2 ? 2 : 4;
    const size_t same = match_length(c, period, MOST_WORDS * period);
    const size_t count = period == 2 ? same / 2 : same / 4;
    if (count * period < SHORTEST_REPEAT)
        return 0;
    open_opcode(c, (uint32_t)(REPEAT * period), (uint32_t)count);
    return count * period;
}

//@ COVERS;
static size_t write_copy(struct compressor *c, const struct tbmp_match_table *table)
{
    static const uint8_t opcodes[] = {0xA4, 0xA8, 0xAC, 0xB4, 0xB8, 0xBC,
                                      0xE4, 0xE8, 0xEC, 0xF4, 0xF8};
    if (c->size - c->at <= SHORTEST_COPY)
        return 0;
    const size_t distance = c->at - min_size(table->last_seen[hash_of(c->bitmap + c->at)], c->at);
    if (distance == 0 || distance > FARTHEST_COPY)
        return 0;
    const size_t count = match_length(c, distance, LONGEST_COPY);
    if (count < SHORTEST_COPY)
        return 0;
    if (count - SHORTEST_COPY < sizeof opcodes) {
        begin_instruction(c, opcodes[count - SHORTEST_COPY] + distance / 256);
    } else {
        begin_instruction(c, LONG_COPY);
        write_byte(&c->sink, (uint32_t)(4 * (count - SHORTEST_COPY) + distance / 256));
    }
    write_byte(&c->sink, (uint32_t)(distance % 256));
    /* A new byte completes an odd count. */
    write_bytes(&c->sink, c->bitmap + c->at + count, count % 2);
    return count + count % 2;
}

struct byte_change {
    enum change kind;
    uint32_t step; /* 0 unless it is raised or lowered */
};

/*@ requires is_compressor(*c) && at < c->size;
    assigns \nothing;
    ensures \result.kind <= LOWERED && \result.step <= LARGEST_STEP; */
static struct byte_change change_at(const struct compressor *c, size_t at)
{
    const int step = at >= 2 ? c->bitmap[at] - c->bitmap[at - 2] : LARGEST_STEP + 1;
    if (step > LARGEST_STEP || step < -LARGEST_STEP)
        return (struct byte_change){NEW, 0};
    if (step < 0)
        return (struct byte_change){LOWERED, (uint32_t)-step};
    return (struct byte_change){step > 0 ? RAISED : KEPT, (uint32_t)step};
}

/* The specification does not list an opcode for one raw word, so a new one takes two. */
//@ requires c->size - c->at >= 4; COVERS; ensures \result > 0;
static size_t write_raw_words(struct compressor *c)
{
    size_t size = 2;
    if (!extend_opcode(c, RAW_WORDS, MOST_WORDS)) {
        open_opcode(c, RAW_WORDS, 2);
        size = 4;
    }
    write_bytes(&c->sink, c->bitmap + c->at, size);
    return size;
}

//@ COVERS; ensures \result > 0;
static size_t write_word(struct compressor *c)
{
    const struct byte_change first = change_at(c, c->at);
    const struct byte_change second = change_at(c, c->at + 1);
    if (first.kind == NEW && second.kind == NEW && c->size - c->at >= 4)
        return write_raw_words(c);
    const uint32_t opcode = 64U * first.kind + 16U * second.kind;
    if (first.step > 0 && second.step > 0) {
        begin_instruction(c, opcode);
        write_byte(&c->sink, 16 * first.step + second.step);
    } else {
        /* Opcode 0 is not listed. Opcode 1 copies the last word. */
        begin_instruction(c, opcode == 0 ? 1 : opcode + first.step + second.step);
    }
    write_bytes(&c->sink, c->bitmap + c->at, first.kind == NEW);
    write_bytes(&c->sink, c->bitmap + c->at + 1, second.kind == NEW);
    return 2;
}

/* Moves past `count` bytes, and notes where each starts. */
/*@ requires is_compressor(*c) && count <= c->size - c->at;
    assigns c->at, *table;
    ensures c->at == \old(c->at) + count; */
static void pass_bytes(struct compressor *c, struct tbmp_match_table *table, size_t count)
{
    const size_t end = c->at + count;
    //@ loop assigns at, *table; loop variant end - at;
    for (size_t at = c->at; at < end && c->size - at >= SHORTEST_COPY; at++)
        table->last_seen[hash_of(c->bitmap + at)] = (uint32_t)at;
    c->at = end;
}

void rlg_tbmp_compress(struct sink *sink, struct tbmp_match_table *table, const uint8_t *bitmap,
                       size_t words)
{
    struct compressor c = {*sink, bitmap, 2 * words, .open_kind = REPEAT};
    POISON_GUARD(table->after_last_seen);
    //@ loop assigns i, *table; loop variant TBMP_HASHES - i;
    for (size_t i = 0; i < TBMP_HASHES; i++)
        table->last_seen[i] = 0;
    /*@ loop invariant is_compressor(c) && c.at % 2 == 0 && asked_at <= c.at;
        loop assigns c.sink, c.at, c.open_offset, c.open_kind, c.open_count, asked_at;
        loop assigns *table, OUTPUT; loop variant c.size - c.at; */
    for (size_t asked_at = 0; c.at < c.size;) {
        if (c.at - asked_at >= BYTES_BETWEEN_CHECKS) {
            if (!rlg_sink_may_go_on(&c.sink, c.at - asked_at))
                break;
            asked_at = c.at;
        }
        size_t covered = write_repeat(&c);
        if (covered == 0)
            covered = write_copy(&c, table);
        if (covered == 0)
            covered = write_word(&c);
        pass_bytes(&c, table, covered);
    }
    UNPOISON_GUARD(table->after_last_seen);
    *sink = c.sink;
}
