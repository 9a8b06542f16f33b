/* The fast loop. It takes only whole tokens that give 1 byte or more, and that fit the room. */
#ifndef RLG_FORMATS_PCX_FAST_H
#define RLG_FORMATS_PCX_FAST_H

#include "core/reader.h"

enum {
    PCX_RUN = 0xC0, /* A byte of this plus n repeats the next byte n times. */
    PCX_LONGEST_RUN = 63,
    PCX_FAST_SLACK = 64, /* the bytes after its room that the fast loop may overwrite */
};

/* Decodes tokens into `room` bytes at most, and returns how many it has made. */
/*@ requires is_reader(*file) && room <= 65535;
    requires \valid(bytes + (0 .. room + PCX_FAST_SLACK - 1));
    assigns file->at, bytes[0 .. room + PCX_FAST_SLACK - 1];
    ensures is_reader(*file) && file->at >= \old(file->at) && \result <= room; */
size_t rlg_pcx_decode_fast(struct reader *file, uint8_t *bytes, size_t room);

#endif
