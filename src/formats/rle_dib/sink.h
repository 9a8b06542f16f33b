/* The one way to the encoder's output. What does not fit is counted, and not written. */
#ifndef RLG_FORMATS_RLE_DIB_SINK_H
#define RLG_FORMATS_RLE_DIB_SINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct sink {
    uint8_t *bytes;
    size_t capacity;
    uint64_t length;
    uint32_t bits; /* that do not fill a byte yet */
    uint32_t bit_count;
};

static inline bool sink_holds_all(const struct sink *sink)
{
    return sink->length <= sink->capacity;
}

/* §9.3: least significant bit first. `value` fits `count` bits, which are 24 at most. */
static inline void write_bits(struct sink *sink, uint32_t value, uint32_t count)
{
    sink->bits |= value << sink->bit_count;
    for (sink->bit_count += count; sink->bit_count >= 8; sink->bit_count -= 8) {
        if (sink->length < sink->capacity)
            sink->bytes[sink->length] = (uint8_t)sink->bits;
        sink->length++;
        sink->bits >>= 8;
    }
}

static inline void pad_to_byte(struct sink *sink)
{
    write_bits(sink, 0, (8 - sink->bit_count) % 8);
}

#endif
