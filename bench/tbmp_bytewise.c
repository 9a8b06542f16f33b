/*
 * tBMP as one would decode it from the specification: a switch for each set, a byte at a time,
 * into a whole bitmap. Its colours are then stored a word at a time, and it allocates nothing.
 */
#include "tbmp_bytewise.h"

#include <string.h>

struct stream {
    const uint8_t *in;
    uint8_t *out;
};

static inline void literal(struct stream *s)
{
    *s->out++ = *s->in++;
}

static inline void previous(struct stream *s, unsigned back, int step)
{
    *s->out = (uint8_t)(*(s->out - back) + step);
    s->out++;
}

static inline void previous_or_literal(struct stream *s, unsigned back)
{
    if (back > 0)
        previous(s, back, 0);
    else
        literal(s);
}

static inline void copy(struct stream *s, unsigned back, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        previous(s, back, 0);
}

/* The rows A, B, E and F, whose first copy has `least` bytes. */
static inline void steps_or_copy(struct stream *s, unsigned n, int first, int second,
                                 unsigned least)
{
    if (n == 0) {
        const int digits = *s->in++;
        previous(s, 2, first * (digits / 16));
        previous(s, 2, second * (digits % 16));
        return;
    }
    unsigned count = least + n / 4 - 1;
    if (count == 14) {
        n = *s->in++;
        count = 3 + n / 4;
    }
    copy(s, n % 4 * 256 + *s->in++, count);
    if (count % 2 != 0)
        literal(s);
}

static inline void set_2(struct stream *s)
{
    const unsigned opcode = *s->in++;
    const unsigned n = opcode % 16;
    const int step = (int)n;
    /* clang-format off */
    switch (opcode / 16) {
    case 0x0: copy(s, 2 * n, 2); break;
    case 0x1: previous(s, 2, 0); previous_or_literal(s, n); break;
    case 0x2: previous(s, 2, 0); previous(s, 2, step); break;
    case 0x3: previous(s, 2, 0); previous(s, 2, -step); break;
    case 0x4: previous_or_literal(s, n); previous(s, 2, 0); break;
    case 0x5: previous_or_literal(s, n < 8 ? n : 0);
              previous_or_literal(s, n < 8 ? 0 : n - 8); break;
    case 0x6: literal(s); previous(s, 2, step); break;
    case 0x7: literal(s); previous(s, 2, -step); break;
    case 0x8: previous(s, 2, step); previous(s, 2, 0); break;
    case 0x9: previous(s, 2, step); literal(s); break;
    case 0xA: steps_or_copy(s, n, 1, 1, 3); break;
    case 0xB: steps_or_copy(s, n, 1, -1, 6); break;
    case 0xC: previous(s, 2, -step); previous(s, 2, 0); break;
    case 0xD: previous(s, 2, -step); literal(s); break;
    case 0xE: steps_or_copy(s, n, -1, 1, 9); break;
    default:  steps_or_copy(s, n, -1, -1, 12); break;
    }
    /* clang-format on */
}

static void decompress(struct stream s)
{
    for (unsigned opcode; (opcode = *s.in++) != 0;) {
        const unsigned count = opcode % 64;
        if (opcode < 0x40) {
            for (unsigned i = 0; i < 2 * count; i++)
                literal(&s);
        } else if (opcode < 0x80) {
            copy(&s, 2, 2 * count);
        } else if (opcode < 0xC0) {
            copy(&s, 4, 4 * count);
        } else {
            for (unsigned i = 0; i < count; i++)
                set_2(&s);
        }
    }
}

void decode_tbmp_bytewise(const uint8_t *file, uint8_t *bitmap, uint8_t *rgba)
{
    const size_t width = file[0] * 256U + file[1];
    const size_t height = file[2] * 256U + file[3];
    const size_t row_bytes = file[4] * 256U + file[5];
    uint8_t colours[256][4];
    for (size_t i = 0; i < 256; i++) {
        const uint8_t *bgr = file + 12 + 3 * i;
        memcpy(colours[i], (const uint8_t[]){bgr[2], bgr[1], bgr[0], 255}, 4);
    }
    decompress((struct stream){file + 784, bitmap});
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++)
            memcpy(rgba + 4 * (y * width + x), colours[bitmap[y * row_bytes + x]], 4);
    }
}
