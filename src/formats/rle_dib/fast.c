/* Passes rows to the scan, one for each lane, and accepts those that turn out to be ordinary. */
#include "formats/rle_dib/fast.h"

#if HAVE_AVX2
#include "core/checked.h"
#include "core/limits.h"

enum {
    /* A bit position must fit a signed 32-bit lane, and may pass the payload by one token. */
    MAX_FAST_PAYLOAD = 1 << 27
};

/*
 * Sets the lanes to the rows from `y` on, which starts at `start`, and returns how many have a row.
 * The index is not trusted here: a row counts only if the one above it ends at its start.
 */
static uint32_t assign_rows_to_lanes(const struct payload *payload, uint32_t y, uint32_t start,
                                     struct scan *scan)
{
    const uint8_t *bytes = raw_payload(payload);
    const uint32_t size = (uint32_t)size_of(&payload->bytes);
    const uint32_t width = payload->index_width;
    const size_t entries = min_size(LANES, payload->height - 1 - y);
    size_t entry = PAYLOAD_HEADER_SIZE + y * width;
    scan->start[0] = start;
    for (size_t lane = 0; lane < LANES; lane++)
        scan->start[lane + 1] = size;
    for (size_t lane = 0; lane < entries; lane++, entry += width) {
        /* The word that ends with the entry starts no earlier than the payload's header. */
        const uint64_t distance = le32(bytes + entry + width - 4) >> (32 - 8 * width);
        scan->start[lane + 1] = (uint32_t)min_u64(entry + distance, size);
    }
    return (uint32_t)min_size(LANES, entries + 1);
}

/* How many lanes, from the first on, hold ordinary rows that follow each other from `*end`. */
static uint32_t accept_rows(const struct scan *scan, uint32_t count, uint32_t *end)
{
    uint32_t lane = 0;
    uint32_t at = *end;
    while (lane < count && scan->start[lane] == at && scan->end[lane] <= scan->start[lane + 1])
        at = scan->end[lane++];
    *end = at;
    return lane;
}

static void pad_payload(const struct payload *payload, struct padded_payload *padded)
{
    const size_t size = size_of(&payload->bytes);
    const size_t copied = min_size(size, BATCH_BYTES);
    *padded = (struct padded_payload){raw_payload(payload), size - copied, {0}};
    memcpy(padded->tail, padded->bytes + padded->split, copied);
}

uint32_t rlg_rle_dib_fast_rows(struct walk *walk, const struct payload *payload,
                               struct planes *planes, const struct surface *out, size_t *used_end)
{
    /* Ordinary rows share no bytes, so together they cannot cost more than the payload's size. */
    if (size_of(&payload->bytes) > min_u64(MAX_FAST_PAYLOAD, work_left(walk)))
        return 0;
    /* A palette that is too short may call for a finding in any row. */
    if (palette_is_short(walk, payload))
        return 0;
    struct padded_payload padded;
    struct painter painter = {.planes = planes};
    if (out != NULL) {
        painter.out = *out;
        pad_payload(payload, &padded);
    }

    const uint32_t first = (uint32_t)(*used_end - start_of(&payload->bytes));
    uint32_t start = first;
    uint32_t end = first;
    uint32_t y = 0;
    struct scan scan;
    for (uint32_t done = LANES; done == LANES && y < payload->height && !walk->halted; y += done) {
        const uint32_t count = assign_rows_to_lanes(payload, y, start, &scan);
        rlg_rle_dib_scan_avx2(payload, &scan, out != NULL ? planes->saved : NULL);
        done = accept_rows(&scan, count, &end);
        if (out != NULL)
            rlg_rle_dib_paint_avx2(walk, payload, &painter, &padded, &scan, y, done);
        start = scan.start[LANES];
        make_progress(walk, (uint64_t)done * payload->width);
    }
    walk->report.work += end - first;
    map_span(walk, PART_PIXELS, *used_end, end - first);
    *used_end += end - first;
    return y;
}
#endif
