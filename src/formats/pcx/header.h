/* The 128 bytes that start a PCX file. */
#ifndef RLG_FORMATS_PCX_HEADER_H
#define RLG_FORMATS_PCX_HEADER_H

#include "core/report.h"
#include "pixels/palette.h"

enum {
    PCX_MAGIC = 0x0A,
    PCX_MOST_PLANES = 4,
    PCX_LARGEST_FIELD = 0xFFFF,
};

struct pcx_fields {
    uint8_t magic, version, coding, bits;
    uint8_t left[2], top[2], right[2], bottom[2];
    uint8_t resolution[2][2];
    uint8_t colours[16 * 3];
    uint8_t filler, planes, step[2];
    uint8_t colour_hint[2], screen_size[4];
    uint8_t last_filler[54];
};

/* What the rows look like. A row is `step` bytes of each plane in turn. */
struct pcx_shape {
    uint32_t width;
    uint32_t height;
    uint32_t planes;
    uint32_t bits; /* of a pixel in one plane */
    uint32_t step;
    bool is_coded;
};

/*@ predicate is_pcx_depth(integer bits) = bits == 1 || bits == 2 || bits == 4 || bits == 8;

    predicate is_pcx_shape(struct pcx_shape s) =
        s.width <= 65536 && s.height <= 65536 && s.step <= 65535 &&
        1 <= s.planes <= PCX_MOST_PLANES && is_pcx_depth(s.bits); */

struct pcx_header {
    struct pcx_shape shape;
    uint32_t resolution[2]; /* across and down */
};

//@ assigns \nothing;
static inline bool pcx_is_indexed(struct pcx_shape shape)
{
    return shape.planes == 1 || shape.bits == 1;
}

/* Only these pictures have a palette after their rows. */
//@ assigns \nothing;
static inline bool pcx_has_256_colours(struct pcx_shape shape)
{
    return shape.planes == 1 && shape.bits == 8;
}

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_pcx(struct reader input);

/* Whether the first three bytes are those of a PCX file. */
//@ requires is_reader(input); assigns \nothing;
bool rlg_may_be_pcx(struct reader input);

/* Reads and checks the header. `palette` gets the colours of a picture that has up to 16. */
/*@ requires is_reader(*file);
    assigns FINDINGS(walk), file->at, *header, *palette;
    ensures is_reader(*file) && (\result ==> is_pcx_shape(header->shape)); */
MUST_USE bool rlg_pcx_read_header(struct walk *walk, struct reader *file, struct pcx_header *header,
                                  struct palette *palette);

#endif
