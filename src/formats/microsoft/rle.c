/* The checked loop. It reads any token and reports every finding; fast.h takes the common runs. */
#include "formats/microsoft/rle.h"

#include "formats/microsoft/fast.h"
#include "pixels/packed_indices.h"

enum {
    /* FFmpeg's rows have no spare pixel at their end if the width is a multiple of this. */
    FFMPEG_ROW_ALIGNMENT = 16
};

enum step {
    STEP_ON,
    STEP_END,
    STEP_ERROR,
};

#ifdef __FRAMAC__
/* For contracts: what a token may change, and what a function that reads one promises. */
/* clang-format off */
#define TOKEN_EFFECTS                                                                              \
    WALKING(walk), decoder->x, decoder->y, decoder->must_note_skip, decoder->warned,              \
    decoder->salvaged

/* For a token of which only the first `known` bytes have been read. */
#define READS_TOKEN(known)                                                                         \
    requires in_bounds(*decoder) && is_reader(decoder->data) && SUITS(painter, decoder);           \
    requires decoder->data.at == token + known;                                                    \
    assigns TOKEN_EFFECTS, decoder->data.at, OUTPUT;                                               \
    ensures is_reader(decoder->data) && decoder->data.at >= \old(decoder->data.at);                \
    ensures \result == STEP_ON ==> in_bounds(*decoder)
/* clang-format on */
#endif

/*@ requires is_dib_header(*header);
    assigns FINDINGS(walk);
    ensures \result ==> header->width <= INT32_MAX; */
static bool check_geometry(struct walk *walk, const struct dib_header *header, bool salvaging)
{
    rlg_dib_trace_header(walk, header);
    const bool has_width = rlg_dib_check_width(walk, header);
    if (header->top_down)
        report_expected(walk, RLG_TOP_DOWN_RLE, DIB_FIELD_OFFSET(header, height), INT32_MAX,
                        UINT32_MAX - header->height + 1);
    return rlg_dib_check_planes(walk, header) && has_width && (!header->top_down || salvaging);
}

bool rlg_msrle_check_geometry(struct walk *walk, const struct dib_header *header)
{
    return check_geometry(walk, header, false);
}

bool rlg_msrle_check_depth(struct walk *walk, const struct dib_header *header)
{
    if (header->bits != rle_depth(header))
        return report_expected(walk, RLG_DEPTH_MISMATCH, DIB_FIELD_OFFSET(header, bits),
                               rle_depth(header), header->bits);
    return true;
}

bool rlg_msrle_check_still_header(struct walk *walk, const struct dib_header *header)
{
    const bool has_geometry = check_geometry(walk, header, is_salvaging(walk));
    return rlg_msrle_check_depth(walk, header) && has_geometry;
}

/* The numbers of a finding. Without a detail of their own, they go into that of the code. */
struct numbers {
    uint64_t expected;
    uint64_t actual;
    struct string detail;
};

static const struct numbers no_numbers = {RLG_NONE, RLG_NONE, {0}};

/* `row` counts from the top, or is RLG_NONE. Only a delta can be idle. */
//@ requires is_code(code) && is_string(numbers.detail); assigns FINDINGS(walk);
static COLD void report_in_row(struct walk *walk, uint64_t row, rlg_code code, size_t offset,
                               struct numbers numbers)
{
    walk->row = row;
    if (numbers.detail.size > 0)
        rlg_report_with_detail(walk, code, offset, numbers.expected, numbers.actual,
                               numbers.detail);
    else
        rlg_add_finding(walk, code, offset, RLG_NONE, code == RLG_IDLE_DATA ? DELTA_SIZE : RLG_NONE,
                        numbers.expected, numbers.actual);
    walk->row = RLG_NONE;
}

//@ requires decoder->y < decoder->height; assigns \nothing;
static ALWAYS_INLINE size_t row_from_top(const struct rle_decoder *decoder)
{
    return decoder->top_down ? decoder->y : decoder->height - 1 - decoder->y;
}

//@ requires is_code(code) && is_string(numbers.detail); assigns FINDINGS(walk);
static ALWAYS_INLINE void report_token(struct walk *walk, const struct rle_decoder *decoder,
                                       rlg_code code, size_t offset, struct numbers numbers)
{
    const uint64_t row = decoder->y < decoder->height ? row_from_top(decoder) : RLG_NONE;
    report_in_row(walk, row, code, offset, numbers);
}

//@ requires is_code(code) && is_string(numbers.detail); assigns FINDINGS(walk), decoder->warned;
static ALWAYS_INLINE void warn_token(struct walk *walk, struct rle_decoder *decoder, rlg_code code,
                                     size_t offset, struct numbers numbers)
{
    decoder->warned = true;
    report_token(walk, decoder, code, offset, numbers);
}

/*@ requires APART(walk, decoder) && is_code(code) && is_string(numbers.detail);
    assigns FINDINGS(walk);
    ensures \result == STEP_ERROR; */
static ALWAYS_INLINE enum step reject_token(struct walk *walk, const struct rle_decoder *decoder,
                                            rlg_code code, size_t offset, struct numbers numbers)
{
    report_token(walk, decoder, code, offset, numbers);
    return STEP_ERROR;
}

/* The token needs `missing` more bytes than have been read of it, and the input has fewer. */
/*@ requires is_reader(decoder->data) && 0 <= decoder->data.at - token <= TOKEN_HEAD_SIZE;
    requires missing <= 3 * UINT8_MAX + 1;
    assigns FINDINGS(walk);
    ensures \result == STEP_ERROR; */
static ALWAYS_INLINE enum step
reject_cut_token(struct walk *walk, const struct rle_decoder *decoder, size_t token, size_t missing)
{
    const size_t read = offset_of(&decoder->data) - token;
    return reject_token(walk, decoder, RLG_PIXEL_DATA_TRUNCATED, token,
                        (struct numbers){read + missing, read + remaining(&decoder->data), {0}});
}

//@ assigns FINDINGS(walk), decoder->must_note_skip;
static ALWAYS_INLINE void note_skip(struct walk *walk, struct rle_decoder *decoder, size_t token)
{
    if (decoder->must_note_skip)
        report_token(walk, decoder, RLG_PIXELS_SKIPPED, token, no_numbers);
    decoder->must_note_skip = false;
}

/*
 * Runs cannot leave their row, so it is enough that the other tokens count progress. Each counts
 * the rows that it ends, and one pixel more, since it may repeat without ending any.
 */
//@ requires rows <= UINT8_MAX; assigns WALKING(walk);
static ALWAYS_INLINE enum step count_rows(struct walk *walk, const struct rle_decoder *decoder,
                                          size_t rows)
{
    return make_progress(walk, (uint64_t)(uint32_t)decoder->width * rows + 1) ? STEP_ON
                                                                              : STEP_ERROR;
}

/* The three % of `text` take x, y and `value`. */
//@ requires is_string(text); assigns \nothing;
static ALWAYS_INLINE void trace_token(const struct walk *walk, const struct rle_decoder *decoder,
                                      size_t token, struct string text, size_t value)
{
    if (decoder->traced)
        trace(walk, token, text, decoder->x, decoder->y, value);
}

//@ requires in_bounds(*decoder); assigns \nothing;
static ALWAYS_INLINE size_t whole_rows(const struct rle_decoder *decoder)
{
    return decoder->y + (decoder->x >= decoder->width);
}

/* Whether the decoder has reached the end of the last row. */
//@ requires in_bounds(*decoder); assigns \nothing;
static ALWAYS_INLINE bool is_complete(const struct rle_decoder *decoder)
{
    return whole_rows(decoder) >= decoder->height;
}

/* Writers that encode a row's padding round it up to four bytes of indices. */
/*@ requires is_rle_depth(bits) && has_headroom(width);
    assigns \nothing;
    ensures \result <= width + 7; */
static ALWAYS_INLINE size_t padded_width(size_t width, unsigned bits)
{
    const size_t unit = bits == 24 ? 1 : 32 / bits;
    return (width + unit - 1) / unit * unit;
}

/* The run has just moved the cursor past the width. */
/*@ requires is_rle_depth(decoder->bits) && has_headroom(decoder->width);
    assigns WALKING(walk), decoder->x, decoder->warned, decoder->salvaged;
    ensures \result == STEP_ON ==> decoder->x <= decoder->width + 7; */
static ALWAYS_INLINE enum step clip_run(struct walk *walk, struct rle_decoder *decoder,
                                        size_t token)
{
    const struct numbers columns = {decoder->width, decoder->x, {0}};
    if (decoder->x <= padded_width(decoder->width, decoder->bits)) {
        warn_token(walk, decoder, RLG_ROW_PADDING_ENCODED, token, columns);
        note_loss(walk, RLG_LOSS_HIDDEN_BYTES);
        return STEP_ON;
    }
    report_token(walk, decoder, RLG_RUN_PAST_ROW_END, token, columns);
    if (!is_salvaging(walk))
        return STEP_ERROR;
    decoder->salvaged = true;
    decoder->x = decoder->width;
    return count_rows(walk, decoder, 0);
}

/* A run of either kind, whose values are all in the input. Pixels past the width are not judged. */
/*@ requires in_bounds(*decoder) && count <= UINT8_MAX;
    requires readable(values, packed_bytes(decoder->bits, encoded ? 1 : count));
    assigns TOKEN_EFFECTS;
    ensures \result == STEP_ON ==> in_bounds(*decoder); */
static ALWAYS_INLINE enum step check_run(struct walk *walk, struct rle_decoder *decoder,
                                         size_t token, bool encoded, const uint8_t *values,
                                         size_t count)
{
    if (decoder->y == decoder->height)
        return reject_token(walk, decoder, RLG_RUN_PAST_LAST_ROW, token, no_numbers);
    const unsigned bits = decoder->bits;
    const size_t x = min_size(decoder->x, decoder->width);
    const size_t visible = min_size(count, decoder->width - x);
    const size_t checked = encoded ? min_size(visible, values_in_run(bits)) : visible;
    if (!in_palette(bits, decoder->palette_entries, values, checked))
        report_token(walk, decoder, RLG_PALETTE_INDEX_OUT_OF_RANGE, token,
                     (struct numbers){
                         decoder->palette_entries, rlg_greatest_index(values, bits, checked), {0}});

    decoder->x += count;
    return visible == count ? STEP_ON : clip_run(walk, decoder, token);
}

//@ requires count <= UINT8_MAX; READS_TOKEN(1);
static ALWAYS_INLINE enum step encoded_run(struct walk *walk, struct rle_decoder *decoder,
                                           const struct rle_painter *painter, size_t token,
                                           size_t count)
{
    const size_t packed = packed_size(decoder->bits, 1);
    const uint8_t *value;
    if (!read_bytes(&decoder->data, packed, &value))
        return reject_cut_token(walk, decoder, token, packed);
    trace_token(walk, decoder, token, STRING("run x=% y=% pixels=%"), count);
    if (is_painting(painter))
        fill_exactly(painter, decoder->bits, decoder->x, value, count);
    return check_run(walk, decoder, token, true, value, count);
}

//@ requires count <= UINT8_MAX; READS_TOKEN(2);
static ALWAYS_INLINE enum step absolute_run(struct walk *walk, struct rle_decoder *decoder,
                                            const struct rle_painter *painter, size_t token,
                                            size_t count)
{
    const size_t packed = packed_size(decoder->bits, count);
    const uint8_t *values;
    if (!read_bytes(&decoder->data, packed + packed % 2, &values))
        return reject_cut_token(walk, decoder, token, packed + packed % 2);
    trace_token(walk, decoder, token, STRING("absolute x=% y=% pixels=%"), count);
    if (packed % 2 != 0 && values[packed] != 0)
        report_token(walk, decoder, RLG_FILLER_NOT_ZERO, token + TOKEN_HEAD_SIZE + packed,
                     (struct numbers){0, values[packed], {0}});
    if (is_painting(painter))
        copy_exactly(painter, decoder->bits, decoder->x, values, count);
    return check_run(walk, decoder, token, false, values, count);
}

/* Skips to a place in the picture, or in the row after its last. */
/*@ requires SUITS(painter, decoder);
    assigns decoder->x, decoder->y, PLACE(painter), OUTPUT;
    ensures decoder->x == x && decoder->y == y && SUITS(painter, decoder); */
static ALWAYS_INLINE void move_to(struct rle_decoder *decoder, struct rle_painter *painter,
                                  size_t x, size_t y)
{
    if (is_painting(painter))
        skip_to(painter, decoder->x, x, y);
    decoder->x = x;
    decoder->y = y;
}

/*@ requires in_bounds(*decoder) && SUITS(painter, decoder);
    assigns TOKEN_EFFECTS, PLACE(painter), OUTPUT;
    ensures in_bounds(*decoder) && SUITS(painter, decoder); */
static ALWAYS_INLINE enum step end_of_line(struct walk *walk, struct rle_decoder *decoder,
                                           struct rle_painter *painter, size_t token)
{
    trace_token(walk, decoder, token, STRING("end-of-line x=% y=%"), 0);
    if (decoder->y == decoder->height) {
        warn_token(walk, decoder, RLG_EXTRA_END_OF_LINE, token, no_numbers);
        move_to(decoder, painter, 0, decoder->height);
        return count_rows(walk, decoder, 0);
    }
    if (decoder->x < decoder->width)
        note_skip(walk, decoder, token);
    move_to(decoder, painter, 0, decoder->y + 1);
    return count_rows(walk, decoder, 1);
}

/*@ requires in_bounds(*decoder);
    assigns FINDINGS(walk), decoder->must_note_skip;
    ensures \result == STEP_END; */
static ALWAYS_INLINE enum step end_of_bitmap(struct walk *walk, struct rle_decoder *decoder,
                                             size_t token)
{
    trace_token(walk, decoder, token, STRING("end-of-bitmap x=% y=%"), 0);
    if (!is_complete(decoder))
        note_skip(walk, decoder, token);
    return STEP_END;
}

/* For a delta to column `x` of row `y`, which is not out of bounds. */
//@ requires in_bounds(*decoder); assigns FINDINGS(walk), decoder->must_note_skip, decoder->warned;
static ALWAYS_INLINE void judge_delta(struct walk *walk, struct rle_decoder *decoder, size_t token,
                                      size_t x, size_t y)
{
    const bool moves = x != decoder->x || y != decoder->y;
    if (!moves)
        warn_token(walk, decoder, RLG_IDLE_DATA, token, no_numbers);
    if (y == decoder->height) {
        /* Some writers skip the blank rows at the top with a delta that lands just above them. */
        if (!is_complete(decoder))
            note_skip(walk, decoder, token);
        warn_token(walk, decoder, RLG_DELTA_PAST_LAST_ROW, token, no_numbers);
    } else {
        if (moves)
            note_skip(walk, decoder, token);
        if (decoder->bits == 8 && x == decoder->width && decoder->width % FFMPEG_ROW_ALIGNMENT == 0)
            warn_token(walk, decoder, RLG_DELTA_TO_ROW_END, token, no_numbers);
    }
}

/* A delta moves right and up, from the current column. */
/*@ READS_TOKEN(2);
    assigns PLACE(painter);
    ensures is_output(painter->row.bytes, painter->row.size);
    ensures painter->paint == PAINT_CANVAS ==> decoder->width + OVERSHOOT <= painter->row.size; */
static ALWAYS_INLINE enum step delta(struct walk *walk, struct rle_decoder *decoder,
                                     struct rle_painter *painter, size_t token)
{
    uint32_t distances; /* a byte each */
    if (!read_le(&decoder->data, 2, &distances))
        return reject_cut_token(walk, decoder, token, 2);
    const size_t right = distances % 256;
    const size_t up = distances / 256;
    if (decoder->traced)
        trace(walk, token, STRING("delta right=% up=%"), right, up, 0);
    const size_t x = decoder->x + right;
    const size_t y = decoder->y + up;
    if (x > decoder->width)
        return reject_token(walk, decoder, RLG_DELTA_OUT_OF_BOUNDS, token,
                            (struct numbers){decoder->width, x, {0}});
    if (y > decoder->height)
        return reject_token(walk, decoder, RLG_DELTA_OUT_OF_BOUNDS, token,
                            (struct numbers){decoder->height, y, STRING("to row %a of %e")});
    judge_delta(walk, decoder, token, x, y);
    move_to(decoder, painter, x, y);
    return count_rows(walk, decoder, up);
}

/*@ requires in_bounds(*decoder);
    assigns FINDINGS(walk), decoder->warned;
    ensures \result != STEP_ON; */
static ALWAYS_INLINE enum step end_of_data(struct walk *walk, struct rle_decoder *decoder,
                                           size_t end)
{
    if (!decoder->is_frame && !is_complete(decoder))
        return reject_token(
            walk, decoder, RLG_PIXEL_DATA_TRUNCATED, end,
            (struct numbers){decoder->height, whole_rows(decoder), STRING("%a of %e rows")});
    warn_token(walk, decoder, RLG_END_OF_BITMAP_MISSING, end, no_numbers);
    return STEP_END;
}

/*@ requires in_bounds(*decoder) && is_reader(decoder->data) && SUITS(painter, decoder);
    assigns TOKEN_EFFECTS, decoder->data.at, PLACE(painter), OUTPUT;
    ensures is_reader(decoder->data) && SUITS(painter, decoder);
    ensures \result == STEP_ON ==> in_bounds(*decoder);
    ensures \result == STEP_ON ==> decoder->data.at > \old(decoder->data.at); */
static ALWAYS_INLINE enum step decode_token(struct walk *walk, struct rle_decoder *decoder,
                                            struct rle_painter *painter)
{
    const size_t token = offset_of(&decoder->data);
    uint32_t count;
    if (!read_le(&decoder->data, 1, &count))
        return end_of_data(walk, decoder, token);
    if (count != 0)
        return encoded_run(walk, decoder, painter, token, count);
    if (!read_le(&decoder->data, 1, &count))
        return reject_cut_token(walk, decoder, token, 1);
    if (count == ESCAPE_END_OF_LINE)
        return end_of_line(walk, decoder, painter, token);
    if (count == ESCAPE_END_OF_BITMAP)
        return end_of_bitmap(walk, decoder, token);
    if (count == ESCAPE_DELTA)
        return delta(walk, decoder, painter, token);
    return absolute_run(walk, decoder, painter, token, count);
}

/* A still picture has the rows that no token reached cleared, even after a cancel. */
/*@ requires SUITS(painter, decoder);
    assigns WALKING(walk), decoder->x, decoder->y, PLACE(painter), OUTPUT; */
static ALWAYS_INLINE void finish_painting(struct walk *walk, struct rle_decoder *decoder,
                                          struct rle_painter *painter)
{
    /*@ loop invariant SUITS(painter, decoder);
        loop assigns WALKING(walk), decoder->x, decoder->y, PLACE(painter), OUTPUT;
        loop variant decoder->height - decoder->y; */
    while (!decoder->is_frame && saturating_add(decoder->y, 1) < decoder->height) {
        move_to(decoder, painter, 0, decoder->y + 1);
        count_rows(walk, decoder, 1);
    }
    move_to(decoder, painter, 0, decoder->height);
}

/* `bits` and the painter's `paint` are constants, so each caller gets a loop of its own. */
/*@ requires is_rle_depth(bits) && TAKES_RUNS(painter, bits, image.width);
    requires is_reader(*data) && has_headroom(image.width) && has_headroom(image.height);
    assigns WALKING(walk), *data, PLACE(painter), OUTPUT;
    ensures tokens_read(\old(*data), *data); */
static ALWAYS_INLINE enum rle_ending walk_tokens(struct walk *walk, struct rle_image image,
                                                 struct reader *data, unsigned bits,
                                                 struct rle_painter *painter)
{
    struct rle_decoder decoder = {
        .data = *data,
        .bits = bits,
        .width = image.width,
        .height = image.height,
        .palette_entries = image.palette_entries,
        .top_down = image.top_down,
        .is_frame = image.is_frame,
        .traced = tracing(walk),
        .must_note_skip = !image.is_frame && image.width > 0,
    };
    enum step step;
    /*@ loop invariant in_bounds(decoder) && is_reader(decoder.data);
        loop invariant TAKES_RUNS(painter, bits, image.width);
        loop assigns step, WALKING(walk), decoder.data.at, decoder.x, decoder.y,
                     decoder.must_note_skip, decoder.warned, decoder.salvaged, PLACE(painter),
                     OUTPUT;
        loop variant decoder.data.end - decoder.data.at; */
    do {
        if (bits != 24 && !decoder.traced && decoder.y < decoder.height)
            decode_runs_fast(&decoder, painter);
        step = decode_token(walk, &decoder, painter);
    } while (step == STEP_ON);

    if (is_painting(painter))
        finish_painting(walk, &decoder, painter);
    *data = decoder.data;
    if (step == STEP_ERROR || decoder.salvaged)
        return ENDED_BY_ERROR;
    return decoder.warned ? ENDED_WITH_WARNING : ENDED_CLEANLY;
}

/*@ requires TAKES_RUNS(painter, 8, image.width);
    requires is_reader(*data) && has_headroom(image.width) && has_headroom(image.height);
    assigns WALKING(walk), *data, PLACE(painter), OUTPUT;
    ensures tokens_read(\old(*data), *data); */
static ALWAYS_INLINE enum rle_ending walk_indexed(struct walk *walk, struct rle_image image,
                                                  struct reader *data, struct rle_painter *painter)
{
    return image.bits == 8 ? walk_tokens(walk, image, data, 8, painter)
                           : walk_tokens(walk, image, data, 4, painter);
}

enum rle_ending rlg_msrle_validate(struct walk *walk, struct rle_image image, struct reader *data)
{
    struct rle_painter none = {0};
    return image.bits == 24 ? walk_tokens(walk, image, data, 24, &none)
                            : walk_indexed(walk, image, data, &none);
}

//@ requires IS_SURFACE(out) && \valid_read(palette); WALKS_TOKENS;
static enum rle_ending paint_colours(struct walk *walk, struct rle_image image, struct reader *data,
                                     const struct palette *palette, const struct surface *out)
{
    struct colour_map map;
    map.layout = out->layout;
    struct rle_painter painter = {PAINT_COLOURS, &map, *out, .top_down = image.top_down};
    enter_row(&painter, 0);
    if (image.bits == 24)
        return walk_tokens(walk, image, data, 24, &painter);
    rlg_palette_colours(palette, map.layout, &map.colours);
    if (image.bits == 4)
        pair_colours(&map);
    return walk_indexed(walk, image, data, &painter);
}

enum rle_ending rlg_msrle_paint_still(struct walk *walk, struct rle_image image,
                                      struct reader *data, const struct palette *palette,
                                      const struct surface *out)
{
    if (out->layout != RLG_INDEX8)
        return paint_colours(walk, image, data, palette, out);
    struct rle_painter painter = {PAINT_INDICES, NULL, *out, .top_down = image.top_down};
    enter_row(&painter, 0);
    return walk_indexed(walk, image, data, &painter);
}

enum rle_ending rlg_msrle_paint_frame(struct walk *walk, struct rle_image image,
                                      struct reader *data, const struct surface *canvas,
                                      uint8_t *row_buffer)
{
    struct rle_painter painter = {PAINT_CANVAS, NULL, *canvas,
                                  .row = {row_buffer, (size_t)image.width + OVERSHOOT, 0}};
    return walk_indexed(walk, image, data, &painter);
}
