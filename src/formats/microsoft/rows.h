/* Goes through the rows of an uncompressed bitmap, in the file's order. */
#ifndef RLG_FORMATS_MICROSOFT_ROWS_H
#define RLG_FORMATS_MICROSOFT_ROWS_H

#include "formats/microsoft/layout.h"

enum {
    SMALL_PICTURE = 128 * 128 /* So many pixels may be worked on without asking to go on. */
};

struct row_reader {
    struct reader rest;
    size_t count; /* of the rows so far */

    /* The current row, with what there is of its padding. */
    const uint8_t *row;
    size_t size;
    size_t offset;
};

/* Gives a row whose pixels are all there, and moves past what there is of its padding. */
/*@ requires is_reader(*data);
    assigns data->at, *row;
    ensures is_reader(*data);
    ensures \result ==> packed_row_bytes(*header) <= data->at - \old(data->at);
    ensures \result ==> readable(*row, data->at - \old(data->at)); */
static inline MUST_USE bool read_row(const struct dib_header *header, struct reader *data,
                                     const uint8_t **row)
{
    const uint64_t padding = row_padding_size(header);
    const uint64_t pixels = packed_row_size(header);
    const uint64_t spare = remaining(data) - min_u64(pixels, remaining(data));
    return read_bytes(data, pixels + min_u64(padding, spare), row);
}

/*@ requires is_reader(layout->pixel_data);
    assigns \nothing;
    ensures is_reader(\result.rest) && \result.count == 0; */
static inline struct row_reader start_rows(const struct bitmap_layout *layout)
{
    return (struct row_reader){.rest = layout->pixel_data};
}

/* False after the last row that is whole, and if the caller has cancelled. */
/*@ requires is_reader(rows->rest);
    assigns WALKING(walk), *rows;
    ensures is_reader(rows->rest);
    ensures \result ==> rows->count == \old(rows->count) + 1 <= header->height;
    ensures \result ==> packed_row_bytes(*header) <= rows->size <= SIZE_MAX;
    ensures \result ==> readable(rows->row, rows->size) && rows->offset + rows->size < 1 << 60; */
static inline MUST_USE bool next_row(struct walk *walk, const struct dib_header *header,
                                     struct row_reader *rows)
{
    struct reader rest = rows->rest;
    const size_t offset = offset_of(&rest);
    const uint8_t *row;
    if (rows->count >= header->height || !read_row(header, &rest, &row))
        return false;
    *rows = (struct row_reader){rest, rows->count + 1, row, offset_of(&rest) - offset, offset};
    return make_progress(walk, header->width);
}

/* The `size` bytes of `row` are at `offset`. */
/*@ requires readable(row, size) && offset + size < 1 << 60;
    assigns FINDINGS(walk); */
static inline void check_row_padding(struct walk *walk, const struct dib_header *header,
                                     const uint8_t *row, size_t size, size_t offset)
{
    //@ loop assigns at; loop variant size - at;
    for (uint64_t at = packed_row_size(header); at < size; at++) {
        if (row[at] != 0) {
            report_expected(walk, RLG_FILLER_NOT_ZERO, offset + at, 0, row[at]);
            return;
        }
    }
}

#endif
