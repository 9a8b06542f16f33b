/* A greedy tBMP compressor: a repeat, else a copy, else a short word, else a raw one. */
#include "tbmp_compress.h"

#include <stdlib.h>

#include "support/tbmp_writer.h"

enum {
    HASHES = 4096,
    FARTHEST = 1023,
    LONGEST = 66,
    RAW = 0x00,
};

struct compressor {
    const uint8_t *bitmap;
    size_t size;
    size_t at;
    size_t seen[HASHES]; /* where three bytes with this hash last started */
    struct bytes out;
    size_t open; /* the last opcode of set 1 */
};

static size_t hash_at(const struct compressor *c, size_t at)
{
    return (c->bitmap[at] * 1031U + c->bitmap[at + 1] * 67U + c->bitmap[at + 2]) % HASHES;
}

static size_t match(const struct compressor *c, size_t distance, size_t most)
{
    size_t count = 0;
    while (distance <= c->at && count < most && c->at + count < c->size &&
           c->bitmap[c->at + count] == c->bitmap[c->at + count - distance])
        count++;
    return count;
}

/* Counts one more word or instruction in the open opcode, if it is of this kind and has room. */
static void count_in(struct compressor *c, uint8_t kind)
{
    const unsigned last = c->out.size > 0 ? c->out.data[c->open] : 0x40;
    if (last / 64 * 64 != kind || last % 64 == (kind == RAW ? 31 : 63)) {
        c->open = c->out.size;
        PUT(&c->out, kind);
    }
    c->out.data[c->open]++;
}

/* Each of these returns how many bytes of the bitmap it has written, or 0. */

static size_t put_repeat(struct compressor *c, size_t period)
{
    const size_t count = match(c, period, 31 * period) / period;
    if (count * period < 8)
        return 0;
    c->open = c->out.size;
    PUT(&c->out, (uint8_t)(0x20 * period + count));
    return count * period;
}

static size_t put_copy(struct compressor *c)
{
    static const uint8_t opcodes[] = {0xA4, 0xA8, 0xAC, 0xB4, 0xB8, 0xBC,
                                      0xE4, 0xE8, 0xEC, 0xF4, 0xF8};
    const size_t distance = c->at + 3 < c->size ? c->at - c->seen[hash_at(c, c->at)] : 0;
    const size_t count = distance > 0 && distance <= FARTHEST ? match(c, distance, LONGEST) : 0;
    if (count < 3)
        return 0;
    count_in(c, TBMP_GROUP);
    if (count - 3 < sizeof opcodes)
        PUT(&c->out, (uint8_t)(opcodes[count - 3] + distance / 256));
    else
        PUT(&c->out, 0xFC, (uint8_t)(4 * (count - 3) + distance / 256));
    PUT(&c->out, (uint8_t)distance);
    put_data(&c->out, c->bitmap + c->at + count, count % 2);
    return count + count % 2;
}

/* 0 to 3, as an opcode has it: the byte is kept, new, raised or lowered. */
static unsigned change_of(int step)
{
    if (step == 0)
        return 0;
    return abs(step) > 15 ? 1 : step > 0 ? 2 : 3;
}

static size_t put_word(struct compressor *c)
{
    const uint8_t *word = c->bitmap + c->at;
    const int r = c->at > 0 ? word[0] - word[-2] : 16;
    const int s = c->at > 0 ? word[1] - word[-1] : 16;
    const unsigned first = change_of(r);
    const unsigned second = change_of(s);
    const unsigned opcode = 64 * first + 16 * second;
    if (opcode == 0x50 && c->at + 4 <= c->size) {
        /* A lone raw word is not a listed instruction. */
        count_in(c, RAW);
        const size_t words = c->out.data[c->open] == 1 ? 2 : 1;
        c->out.data[c->open] = (uint8_t)(c->out.data[c->open] + words - 1);
        put_data(&c->out, word, 2 * words);
        return 2 * words;
    }
    count_in(c, TBMP_GROUP);
    const unsigned step = (unsigned)(first > 1 ? abs(r) : second > 1 ? abs(s) : 0);
    if (first > 1 && second > 1)
        PUT(&c->out, (uint8_t)opcode, (uint8_t)(16 * abs(r) + abs(s)));
    else
        PUT(&c->out, (uint8_t)(opcode == 0 ? 1 : opcode + step));
    put_data(&c->out, word, first == 1);
    put_data(&c->out, word + 1, second == 1);
    return 2;
}

struct bytes compress_tbmp(const uint8_t *indices, uint32_t width, uint32_t height)
{
    struct compressor c = {.bitmap = indices, .size = (size_t)width * height};
    while (c.at < c.size) {
        size_t written = put_repeat(&c, match(&c, 2, 64) < 64 && match(&c, 2, 8) == 8 ? 2 : 4);
        written = written > 0 ? written : put_copy(&c);
        written = written > 0 ? written : put_word(&c);
        for (; written > 0; written--, c.at++) {
            if (c.at + 3 <= c.size)
                c.seen[hash_at(&c, c.at)] = c.at;
        }
    }
    struct bytes file = packed_tbmp(width, height, width, &c.out);
    free_bytes(&c.out);
    return file;
}
