/* One sub-image: what its header says (§8.1), and its bytes. */
#ifndef RLG_FORMATS_RLE_DIB_PAYLOAD_H
#define RLG_FORMATS_RLE_DIB_PAYLOAD_H

#include "core/reader.h"
#include "formats/rle_dib/layout.h"

struct payload {
    struct reader bytes; /* at the row index */
    uint32_t width;
    uint32_t height;
    uint32_t index_width; /* the bytes of an index entry: 1 to 4 */
    uint32_t run_bits;    /* the bits of a token's count, the specification's B: 1 to 8 */
    uint32_t value_bits;  /* 5 or 8 */
    uint32_t channels;    /* of colour: 3 for RGB, fewer in the palette modes */
    bool has_alpha;
};

/*@ predicate is_payload(struct payload p) =
        is_reader(p.bytes) && p.width <= MAX_WIDTH && p.height <= MAX_HEIGHT &&
        1 <= p.index_width <= 4 && 1 <= p.run_bits <= 8 && p.value_bits <= 8 &&
        1 <= p.channels <= 3; */

#endif
