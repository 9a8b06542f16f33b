/*
 * The one way to write a row of pixels, or a plane of one channel's values. A writer sees its row
 * and nothing beside it. Each write starts at its position and moves it on, and the part of a write
 * that does not fit is dropped. A writer of all zeros has no row, so it paints nothing.
 *
 * It counts bytes, so that it stays in its row whatever size a caller takes a pixel to have.
 */
#ifndef RLG_PIXELS_ROW_WRITER_H
#define RLG_PIXELS_ROW_WRITER_H

#include "core/checked.h"
#include "pixels/surface.h"

struct row_writer {
    uint8_t *bytes;
    size_t size;
    size_t at;
};

/*@ // This holds with a row and without one. The functions here are proved for both.
    predicate is_row_writer(struct row_writer w) =
        w.at <= w.size && (w.size > 0 ==> \valid(w.bytes + (0 .. w.size - 1)));

    predicate is_output_row(struct row_writer w) = w.at <= w.size && is_output(w.bytes, w.size);

    predicate has_no_row(struct row_writer w) = w.at == 0 && w.size == 0; */

/* A writer at the start of `size` bytes. */
/*@ requires \valid(bytes + (0 .. size - 1));
    assigns \nothing;
    ensures is_row_writer(\result);
    ensures \result.bytes == bytes && \result.size == size && \result.at == 0; */
static ALWAYS_INLINE struct row_writer row_writer_of(uint8_t *bytes, size_t size)
{
    return (struct row_writer){bytes, size, 0};
}

/* A writer at the start of row `y`, from the top. It has no row if the surface has no such row. */
/*@ requires \valid_read(surface) && is_surface(*surface);
    assigns \nothing;
    ensures is_row_writer(\result) && is_output_row(\result) && \result.at == 0;
    ensures y < surface->height ==> \result.size == row_bytes(*surface);
    ensures y >= surface->height ==> has_no_row(\result); */
static ALWAYS_INLINE struct row_writer surface_row_writer(const struct surface *surface, size_t y)
{
    if (y >= surface->height)
        return (struct row_writer){NULL, 0, 0};
    return row_writer_of(surface_row(surface, y), surface->width * pixel_size(surface->layout));
}

/* The bytes from the position to the row's end. */
//@ requires row->at <= row->size; assigns \nothing; ensures \result == row->size - row->at;
static ALWAYS_INLINE size_t row_room(const struct row_writer *row)
{
    return row->size - row->at;
}

/* Moves to byte `at` of the row, forwards or back, and writes nothing. */
//@ assigns row->at; ensures row->at == \min(at, row->size);
static ALWAYS_INLINE void row_seek(struct row_writer *row, size_t at)
{
    row->at = min_size(at, row->size);
}

/* Leaves `size` bytes as they are. */
/*@ requires row->at <= row->size;
    assigns row->at;
    ensures row->at == \min(\old(row->at) + size, row->size); */
static ALWAYS_INLINE void row_skip(struct row_writer *row, size_t size)
{
    row->at += min_size(size, row_room(row));
}

/* Pixels of a row that the caller is to write. `bytes` is NULL if there are none. */
struct row_part {
    uint8_t *bytes;
    size_t count;
};

/*
 * Moves past `count` pixels of `unit` bytes, and hands over those that fit. This is for pixels that
 * must be worked out, as from a palette or from planes.
 */
/*@ requires is_row_writer(*row) && (unit == 1 || unit == 4);
    assigns row->at;
    ensures \result.count <= count && is_row_writer(*row);
    ensures row->at == \old(row->at) + (unit == 1 ? \result.count : 4 * \result.count);
    ensures \result.count > 0 ==> \result.bytes == row->bytes + \old(row->at); */
static ALWAYS_INLINE struct row_part row_take(struct row_writer *row, size_t count, size_t unit)
{
    const size_t at = row->at;
    const size_t fit = min_size(count, unit == 1 ? row_room(row) : row_room(row) / 4);
    if (fit == 0)
        return (struct row_part){NULL, 0};
    row->at += unit == 1 ? fit : 4 * fit;
    return (struct row_part){row->bytes + at, fit};
}

/* Writes `value` to `size` bytes. SIZE_MAX fills the rest of the row. */
/*@ requires is_row_writer(*row);
    assigns row->at, row->bytes[0 .. row->size - 1];
    ensures is_row_writer(*row); */
static ALWAYS_INLINE void row_fill(struct row_writer *row, uint8_t value, size_t size)
{
    const struct row_part part = row_take(row, size, 1);
    if (part.count > 0)
        set_bytes(part.bytes, value, part.count);
}

/*@ requires is_row_writer(*row) && \valid_read(bytes + (0 .. size - 1));
    assigns row->at, row->bytes[0 .. row->size - 1];
    ensures is_row_writer(*row); */
static ALWAYS_INLINE void row_copy(struct row_writer *row, const uint8_t *bytes, size_t size)
{
    const struct row_part part = row_take(row, size, 1);
    if (part.count > 0)
        copy_bytes(part.bytes, bytes, part.count);
}

#endif
