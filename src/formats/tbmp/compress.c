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
    struct sink *sink;
    struct tbmp_match_table *table;
    const uint8_t *bitmap;
    size_t size;
    size_t at;

    /* The last opcode of set 1. Its count grows as raw words or instructions are added to it. */
    uint64_t open_offset;
    uint32_t open_kind;
    uint32_t open_count;
};

static uint32_t *last_seen(const struct compressor *c)
{
    const uint8_t *bytes = c->bitmap + c->at;
    return &c->table->last_seen[(bytes[0] * 1031U + bytes[1] * 67U + bytes[2]) % TBMP_HASHES];
}

/* How many of the next bytes, up to `most`, equal those `distance` before them. */
static size_t match_length(const struct compressor *c, size_t distance, size_t most)
{
    if (distance > c->at)
        return 0;
    const uint8_t *bytes = c->bitmap + c->at;
    const uint8_t *earlier = bytes - distance;
    const size_t end = min_size(most, c->size - c->at);
    size_t count = 0;
    while (count < end && bytes[count] == earlier[count])
        count++;
    return count;
}

static void open_opcode(struct compressor *c, uint32_t kind, uint32_t count)
{
    c->open_offset = sink_length(c->sink);
    c->open_kind = kind;
    c->open_count = count;
    write_byte(c->sink, kind + count);
}

/* Counts one more in the open opcode. False if that is of another kind, or is full. */
static bool extend_opcode(struct compressor *c, uint32_t kind, uint32_t most)
{
    if (c->open_kind != kind || c->open_count == most)
        return false;
    sink_patch_le(c->sink, c->open_offset, 1, kind + ++c->open_count);
    return true;
}

static void begin_instruction(struct compressor *c, size_t opcode)
{
    if (!extend_opcode(c, GROUP, MOST_IN_GROUP))
        open_opcode(c, GROUP, 1);
    write_byte(c->sink, (uint32_t)opcode);
}

/* Each of the write_ functions returns how many bytes of the bitmap it has covered, or 0. */

static size_t write_repeat(struct compressor *c)
{
    /* Two words at a time go twice as far, if the run is that long. */
    const size_t same_words = match_length(c, 2, 2 * MOST_WORDS + 2);
    const size_t period = same_words >= SHORTEST_REPEAT && same_words < 2 * MOST_WORDS + 2 ? 2 : 4;
    const size_t count = match_length(c, period, MOST_WORDS * period) / period;
    if (count * period < SHORTEST_REPEAT)
        return 0;
    open_opcode(c, (uint32_t)(REPEAT * period), (uint32_t)count);
    return count * period;
}

static size_t write_copy(struct compressor *c)
{
    static const uint8_t opcodes[] = {0xA4, 0xA8, 0xAC, 0xB4, 0xB8, 0xBC,
                                      0xE4, 0xE8, 0xEC, 0xF4, 0xF8};
    if (c->size - c->at <= SHORTEST_COPY)
        return 0;
    const size_t distance = c->at - *last_seen(c);
    if (distance == 0 || distance > FARTHEST_COPY)
        return 0;
    const size_t count = match_length(c, distance, LONGEST_COPY);
    if (count < SHORTEST_COPY)
        return 0;
    if (count - SHORTEST_COPY < sizeof opcodes) {
        begin_instruction(c, opcodes[count - SHORTEST_COPY] + distance / 256);
    } else {
        begin_instruction(c, LONG_COPY);
        write_byte(c->sink, (uint32_t)(4 * (count - SHORTEST_COPY) + distance / 256));
    }
    write_byte(c->sink, (uint32_t)(distance % 256));
    /* A new byte completes an odd count. */
    write_bytes(c->sink, c->bitmap + c->at + count, count % 2);
    return count + count % 2;
}

struct byte_change {
    enum change kind;
    uint32_t step; /* 0 unless it is raised or lowered */
};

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
static size_t write_raw_words(struct compressor *c)
{
    size_t size = 2;
    if (!extend_opcode(c, RAW_WORDS, MOST_WORDS)) {
        open_opcode(c, RAW_WORDS, 2);
        size = 4;
    }
    write_bytes(c->sink, c->bitmap + c->at, size);
    return size;
}

static size_t write_word(struct compressor *c)
{
    const struct byte_change first = change_at(c, c->at);
    const struct byte_change second = change_at(c, c->at + 1);
    if (first.kind == NEW && second.kind == NEW && c->size - c->at >= 4)
        return write_raw_words(c);
    const uint32_t opcode = 64U * first.kind + 16U * second.kind;
    if (first.step > 0 && second.step > 0) {
        begin_instruction(c, opcode);
        write_byte(c->sink, 16 * first.step + second.step);
    } else {
        /* Opcode 0 is not listed. Opcode 1 copies the last word. */
        begin_instruction(c, opcode == 0 ? 1 : opcode + first.step + second.step);
    }
    write_bytes(c->sink, c->bitmap + c->at, first.kind == NEW);
    write_bytes(c->sink, c->bitmap + c->at + 1, second.kind == NEW);
    return 2;
}

void rlg_tbmp_compress(struct sink *sink, struct tbmp_match_table *table, const uint8_t *bitmap,
                       size_t size)
{
    struct compressor c = {sink, table, bitmap, size, .open_kind = REPEAT};
    POISON_GUARD(table->after_last_seen);
    memset(table->last_seen, 0, sizeof table->last_seen);
    for (size_t asked_at = 0; c.at < size;) {
        if (c.at - asked_at >= BYTES_BETWEEN_CHECKS) {
            if (!rlg_sink_may_go_on(sink, c.at - asked_at))
                break;
            asked_at = c.at;
        }
        size_t covered = write_repeat(&c);
        if (covered == 0)
            covered = write_copy(&c);
        if (covered == 0)
            covered = write_word(&c);
        for (; covered > 0; covered--, c.at++) {
            if (size - c.at >= SHORTEST_COPY)
                *last_seen(&c) = (uint32_t)c.at;
        }
    }
    UNPOISON_GUARD(table->after_last_seen);
}
