/* Reads that cannot fail, because they take no more than is there, and what they leave over. */
#ifndef RLG_CORE_SPANS_H
#define RLG_CORE_SPANS_H

#include "core/checked.h"
#include "core/reader.h"
#include "core/report.h"

/* The next `size` bytes, or all that are left if those are fewer, as a reader of their own. */
static inline struct reader take(struct reader *reader, uint64_t size)
{
    struct reader child = *reader;
    const bool fits = read_child(reader, min_u64(size, remaining(reader)), &child);
    (void)fits;
    return child;
}

/* The remaining(&reader) bytes that are left. */
static inline const uint8_t *bytes_of(struct reader reader)
{
    const uint8_t *bytes = NULL;
    const bool fits = read_bytes(&reader, remaining(&reader), &bytes);
    (void)fits;
    return bytes;
}

/* The little-endian field of `width` bytes at `position`, or 0 if the reader ends before it does.
 */
static inline uint32_t field_at(struct reader reader, uint64_t position, size_t width)
{
    uint32_t value;
    return seek(&reader, position) && read_le(&reader, width, &value) ? value : 0;
}

#endif
