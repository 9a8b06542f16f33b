/*
 * Writes RLE4 and RLE8 tokens, from the bottom row up. It uses only those that every decoder
 * gets right: no run passes a row's end, no delta ends there, and an absolute run of RLE4 is even.
 */
#ifndef RLG_FORMATS_MICROSOFT_WRITE_TOKENS_H
#define RLG_FORMATS_MICROSOFT_WRITE_TOKENS_H

#include "core/sink.h"

struct token_writer {
    unsigned bits; /* 4 or 8 */
    size_t x;      /* where the next pixel would go */
    size_t y;      /* from the bottom */
};

/*
 * Paints `count` pixels from (x, y) on, and skips those before them. Each index of `values` has
 * a byte of its own.
 */
/*@ requires APART(sink, writer) && (writer->bits == 4 || writer->bits == 8) && writer->y <= y;
    requires readable(values, count) && x + count <= SIZE_MAX;
    WRITES(sink);
    assigns writer->x, writer->y;
    ensures writer->y == y; */
void rlg_write_pixels(struct sink *sink, struct token_writer *writer, size_t x, size_t y,
                      const uint8_t *values, size_t count);

/* Skips the rest of the picture. */
//@ requires \valid(sink); WRITES(sink);
void rlg_write_end_of_bitmap(struct sink *sink);

#endif
