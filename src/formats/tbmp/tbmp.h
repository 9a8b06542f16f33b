/* Riven's tBMP: 8-bit, plain or compressed, and 24-bit. */
#ifndef RLG_FORMATS_TBMP_TBMP_H
#define RLG_FORMATS_TBMP_TBMP_H

#include "formats/tbmp/stream.h"
#include "formats/walker.h"

enum {
    TBMP_MAX_DIMENSION = 16383
};

/* The format word. */
enum {
    TBMP_DEPTH_MASK = 0x0007,
    TBMP_DEPTH_8 = 2,
    TBMP_DEPTH_24 = 4,
    TBMP_HAS_TABLE = 0x0008,
    TBMP_RIVEN_COMPRESSED = 0x0400,
};

/* The table's size with this header, the bits in an entry, and the last index. */
#define TBMP_TABLE_HEADER "\x03\x04\x18\xFF"

/*@ logic integer used_bytes(struct tbmp_shape s, integer format) =
        format == TBMP_DEPTH_24 ? 3 * s.width : s.width; */

/* The bytes of a row that are not padding. */
/*@ requires is_shape(*shape);
    assigns \nothing;
    ensures \result == used_bytes(*shape, format); */
static inline uint32_t tbmp_used_bytes(const struct tbmp_shape *shape, uint32_t format)
{
    return shape->width * (format == TBMP_DEPTH_24 ? 3 : 1);
}

struct tbmp {
    struct reader file; /* at the bitmap data, once the image has begun */
    bool begun;
    uint32_t format;
    uint32_t buffer_size; /* as a compressed image states it; nothing is sized by it */
    struct tbmp_shape shape;
    struct palette palette;
    GUARD(palette_guard)
    struct tbmp_window window;
};

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_tbmp(struct reader input);

/* Any bytes can be a tBMP's header. */
//@ assigns \nothing;
static inline bool rlg_may_be_tbmp(struct reader input)
{
    (void)input;
    return true;
}

/*@ predicate has_tbmp_header(struct tbmp s) =
        is_reader(s.file) && is_shape(s.shape) &&
        used_bytes(s.shape, s.format) <= s.shape.row_bytes;

    predicate tbmp_is_open(struct tbmp s) =
        has_tbmp_header(s) && (s.begun || s.file.at >= s.file.start + 8);
    predicate tbmp_at_image(struct tbmp s) = has_tbmp_header(s) && s.begun; */

/* The steps of formats/walker.h. */

//@ OPEN_STEP(tbmp, tbmp_is_open);
bool rlg_tbmp_open(struct walk *walk, struct tbmp *tbmp, struct reader input);

//@ NEXT_STEP(tbmp, tbmp_is_open, tbmp_at_image);
bool rlg_tbmp_next(struct walk *walk, struct tbmp *tbmp);

//@ PAINT_STEP(tbmp, tbmp_is_open, tbmp_at_image);
void rlg_tbmp_image(struct walk *walk, struct tbmp *tbmp, const struct surface *out);

/* The same, for the cleaner. It paints nothing if `out` has no rows. */
/*@ requires APART(walk, tbmp) && tbmp_at_image(*tbmp) && is_surface(out) && NOT_OUTPUT(tbmp);
    assigns ANY_STEP(walk), *tbmp, OUTPUT;
    ensures tbmp_is_open(*tbmp); */
void rlg_tbmp_walk_bitmap(struct walk *walk, struct tbmp *tbmp, struct surface out);

#endif
