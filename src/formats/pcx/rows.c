/* The rows are one stream of bytes. It is decoded a piece at a time, so it needs no workspace. */
#include "formats/pcx/rows.h"

#include "core/bytes.h"
#include "formats/pcx/fast.h"

enum {
    LONGEST_PIECE = 1024,
    BUFFER_SIZE = LONGEST_PIECE + PCX_FAST_SLACK,
};

struct stream {
    struct reader file;
    uint64_t size;    /* of all rows, once they are decoded */
    uint64_t made;    /* of those bytes, before the current piece */
    uint64_t row_end; /* where among them the current row ends */
    size_t count;     /* the bytes that the last token has still to give */
    uint8_t value;
};

#ifdef __FRAMAC__
/* For contracts: what walking changes in a stream. */
#define MOVED(s) s->file.at, s->made, s->row_end, s->count, s->value
#endif

/* A run that is to start at byte `made` of the stream may pass its row's end, or the last row's. */
//@ assigns FINDINGS(walk);
static void check_run(struct walk *walk, const struct stream *stream, size_t offset, uint64_t made)
{
    const uint64_t row_room = stream->row_end - min_u64(made, stream->row_end);
    const uint64_t room = stream->size - min_u64(made, stream->size);
    if (stream->count == 0)
        report_span(walk, RLG_IDLE_DATA, offset, 2);
    if (stream->count > row_room && room > row_room)
        report_expected(walk, RLG_RUN_CROSSES_ROW, offset, row_room, stream->count);
    if (stream->count > room)
        report_expected(walk, RLG_RUN_CLIPPED, offset, room, stream->count);
}

/* Reads the token that starts at byte `made` of the stream. */
/*@ requires is_reader(stream->file);
    assigns FINDINGS(walk), stream->file.at, stream->count, stream->value;
    ensures is_reader(stream->file) && (\result ==> stream->file.at > \old(stream->file.at)); */
static bool read_token(struct walk *walk, struct stream *stream, uint64_t made)
{
    const size_t offset = offset_of(&stream->file);
    uint32_t first;
    uint32_t value;
    if (!read_le(&stream->file, 1, &first))
        return report_expected(walk, RLG_PIXEL_DATA_TRUNCATED, offset, stream->size, made);
    if (first < PCX_RUN) {
        trace(walk, offset, STRING("literal value=%"), first, 0, 0);
        stream->count = 1;
        stream->value = (uint8_t)first;
        return true;
    }
    if (!read_le(&stream->file, 1, &value))
        return report_expected(walk, RLG_PIXEL_DATA_TRUNCATED, offset, stream->size, made);
    trace(walk, offset, STRING("run count=% value=%"), first - PCX_RUN, value, 0);
    stream->count = first - PCX_RUN;
    stream->value = (uint8_t)value;
    check_run(walk, stream, offset, made);
    return true;
}

/*@ requires is_reader(stream->file) && size <= LONGEST_PIECE;
    requires \valid(bytes + (0 .. BUFFER_SIZE - 1));
    assigns FINDINGS(walk), walk->halted, stream->file.at, stream->count, stream->value;
    assigns bytes[0 .. BUFFER_SIZE - 1];
    ensures is_reader(stream->file); */
static bool decode_piece(struct walk *walk, struct stream *stream, uint8_t *bytes, size_t size)
{
    size_t made = 0;
    /*@ loop invariant is_reader(stream->file) && made <= size;
        loop assigns FINDINGS(walk), walk->halted, stream->file.at, stream->count, stream->value;
        loop assigns made, bytes[0 .. BUFFER_SIZE - 1];
        loop variant stream->file.end - stream->file.at; */
    for (;;) {
        const size_t count = min_size(stream->count, size - made);
        set_bytes(bytes + made, stream->value, count);
        stream->count -= count;
        made += count;
        if (!tracing(walk))
            made += rlg_pcx_decode_fast(&stream->file, bytes + made, size - made);
        if (made == size)
            return true;
        /* Runs of 0 fill no piece, however many there are. */
        if (!make_progress(walk, 2) ||
            !read_token(walk, stream, saturating_add(stream->made, made)))
            return false;
    }
}

/*@ requires is_reader(stream->file) && size <= LONGEST_PIECE;
    requires \valid(bytes + (0 .. BUFFER_SIZE - 1));
    assigns FINDINGS(walk), stream->file.at, bytes[0 .. BUFFER_SIZE - 1];
    ensures is_reader(stream->file); */
static bool copy_piece(struct walk *walk, struct stream *stream, uint8_t *bytes, size_t size)
{
    const uint8_t *stored;
    if (read_bytes(&stream->file, size, &stored)) {
        copy_bytes(bytes, stored, size);
        return true;
    }
    const struct reader rest = read_rest(&stream->file);
    return report_expected(walk, RLG_PIXEL_DATA_TRUNCATED, offset_of(&stream->file), stream->size,
                           saturating_add(stream->made, remaining(&rest)));
}

/* `piece` names the row and the plane. */
/*@ requires painter == \null || IS_PCX_PAINTER(painter) && \separated(painter, bytes + (..));
    requires is_reader(stream->file) && is_pcx_shape(shape) && piece.plane < PCX_MOST_PLANES;
    requires \valid(bytes + (0 .. BUFFER_SIZE - 1));
    assigns FINDINGS(walk), walk->halted, MOVED(stream), bytes[0 .. BUFFER_SIZE - 1];
    assigns OUTPUT_OF(painter);
    ensures is_reader(stream->file); */
static bool walk_plane(struct walk *walk, struct stream *stream, struct pcx_shape shape,
                       struct pcx_piece piece, uint8_t *bytes, const struct pcx_painter *painter)
{
    /*@ loop invariant is_reader(stream->file);
        loop assigns FINDINGS(walk), walk->halted, MOVED(stream), bytes[0 .. BUFFER_SIZE - 1];
        loop assigns piece.start, piece.size, OUTPUT_OF(painter);
        loop variant shape.step - piece.start; */
    for (piece.start = 0; piece.start < shape.step; piece.start += piece.size) {
        piece.size = (uint32_t)min_size(shape.step - piece.start, LONGEST_PIECE);
        if (!make_progress(walk, 8 * piece.size / shape.bits))
            return false;
        if (shape.is_coded ? !decode_piece(walk, stream, bytes, piece.size)
                           : !copy_piece(walk, stream, bytes, piece.size))
            return false;
        stream->made = saturating_add(stream->made, piece.size);
        if (painter != NULL)
            rlg_pcx_paint(painter, piece, bytes);
    }
    return true;
}

/*@ requires painter == \null || IS_PCX_PAINTER(painter) && \separated(painter, bytes + (..));
    requires is_reader(stream->file) && is_pcx_shape(shape);
    requires \valid(bytes + (0 .. BUFFER_SIZE - 1));
    assigns FINDINGS(walk), walk->halted, MOVED(stream), bytes[0 .. BUFFER_SIZE - 1];
    assigns OUTPUT_OF(painter);
    ensures is_reader(stream->file); */
static bool walk_row(struct walk *walk, struct stream *stream, struct pcx_shape shape, uint32_t y,
                     uint8_t *bytes, const struct pcx_painter *painter)
{
    walk->row = y;
    trace(walk, offset_of(&stream->file), STRING("row %"), y, 0, 0);
    stream->row_end = saturating_add(stream->made, (uint64_t)shape.planes * shape.step);
    /*@ loop invariant is_reader(stream->file);
        loop assigns FINDINGS(walk), walk->halted, MOVED(stream), bytes[0 .. BUFFER_SIZE - 1];
        loop assigns plane, OUTPUT_OF(painter);
        loop variant shape.planes - plane; */
    for (uint32_t plane = 0; plane < shape.planes; plane++) {
        if (!walk_plane(walk, stream, shape, (struct pcx_piece){y, plane, 0, 0}, bytes, painter))
            return false;
    }
    return true;
}

uint32_t rlg_pcx_walk_rows(struct walk *walk, struct reader *file, struct pcx_shape shape,
                           const struct pcx_painter *painter)
{
    uint8_t bytes[BUFFER_SIZE];
    const uint64_t size = saturating_multiply((uint64_t)shape.planes * shape.step, shape.height);
    struct stream stream = {*file, size, 0, 0, 0, 0};
    uint32_t y = 0;
    /*@ loop invariant is_reader(stream.file);
        loop assigns FINDINGS(walk), walk->halted, MOVED((&stream)), y, bytes[0 .. BUFFER_SIZE - 1];
        loop assigns OUTPUT_OF(painter);
        loop variant shape.height - y; */
    while (y < shape.height && walk_row(walk, &stream, shape, y, bytes, painter))
        y++;
    walk->row = RLG_NONE;
    *file = stream.file;
    return y;
}
