/* The checked loop. It reads any token and reports every finding; fast.h takes the common runs. */
#include "formats/microsoft/rle.h"

#include "formats/microsoft/fast.h"
#include "pixels/packed_indices.h"

enum escape {
    END_OF_LINE = 0,
    END_OF_BITMAP = 1,
    DELTA = 2,
};

enum {
    DELTA_SIZE = 4,
    /* FFmpeg's rows have no spare pixel at their end if the width is a multiple of this. */
    FFMPEG_ROW_ALIGNMENT = 16,
};

enum step {
    STEP_ON,
    STEP_END,
    STEP_ERROR,
};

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

static ALWAYS_INLINE void report_token(struct walk *walk, const struct rle_decoder *decoder,
                                       rlg_code code, size_t offset, struct numbers numbers)
{
    const uint64_t row =
        decoder->y < decoder->height ? row_from_top(decoder, decoder->y) : RLG_NONE;
    report_in_row(walk, row, code, offset, numbers);
}

static ALWAYS_INLINE void warn_token(struct walk *walk, struct rle_decoder *decoder, rlg_code code,
                                     size_t offset, struct numbers numbers)
{
    decoder->warned = true;
    report_token(walk, decoder, code, offset, numbers);
}

static ALWAYS_INLINE enum step reject_token(struct walk *walk, const struct rle_decoder *decoder,
                                            rlg_code code, size_t offset, struct numbers numbers)
{
    report_token(walk, decoder, code, offset, numbers);
    return STEP_ERROR;
}

/* The token needs `missing` more bytes than have been read of it, and the input has fewer. */
static ALWAYS_INLINE enum step
reject_cut_token(struct walk *walk, const struct rle_decoder *decoder, size_t token, size_t missing)
{
    const size_t read = offset_of(&decoder->data) - token;
    return reject_token(walk, decoder, RLG_PIXEL_DATA_TRUNCATED, token,
                        (struct numbers){read + missing, read + remaining(&decoder->data), {0}});
}

static ALWAYS_INLINE void note_skip(struct walk *walk, struct rle_decoder *decoder, size_t token)
{
    if (decoder->must_note_skip)
        report_token(walk, decoder, RLG_PIXELS_SKIPPED, token, no_numbers);
    decoder->must_note_skip = false;
}

/* The three % of `text` take x, y and `value`. */
static ALWAYS_INLINE void trace_token(struct walk *walk, const struct rle_decoder *decoder,
                                      size_t token, struct string text, size_t value)
{
    if (decoder->traced)
        rlg_add_trace(walk, token, 0, text, decoder->x, decoder->y, value);
}

static ALWAYS_INLINE size_t whole_rows(const struct rle_decoder *decoder)
{
    return decoder->y + (decoder->x >= decoder->width);
}

/* Whether the decoder has reached the end of the last row. */
static ALWAYS_INLINE bool is_complete(const struct rle_decoder *decoder)
{
    return whole_rows(decoder) >= decoder->height;
}

/* Writers that encode a row's padding round it up to four bytes of indices. */
static ALWAYS_INLINE size_t padded_width(size_t width, unsigned bits)
{
    const size_t unit = bits == 24 ? 1 : 32 / bits;
    return (width + unit - 1) / unit * unit;
}

/* The run has just moved the cursor past the width. */
static ALWAYS_INLINE enum step clip_run(struct walk *walk, struct rle_decoder *decoder,
                                        unsigned bits, size_t token)
{
    const struct numbers columns = {decoder->width, decoder->x, {0}};
    if (decoder->x <= padded_width(decoder->width, bits)) {
        warn_token(walk, decoder, RLG_ROW_PADDING_ENCODED, token, columns);
        return STEP_ON;
    }
    report_token(walk, decoder, RLG_RUN_PAST_ROW_END, token, columns);
    if (!is_salvaging(walk))
        return STEP_ERROR;
    decoder->salvaged = true;
    decoder->x = decoder->width;
    return STEP_ON;
}

/* A run of either kind, whose values are all in the input. Pixels past the width are dropped. */
static ALWAYS_INLINE enum step paint_run(struct walk *walk, struct rle_decoder *decoder,
                                         unsigned bits, enum paint paint, size_t token,
                                         bool encoded, const uint8_t *values, size_t count)
{
    if (decoder->y == decoder->height)
        return reject_token(walk, decoder, RLG_RUN_PAST_LAST_ROW, token, no_numbers);
    const size_t x = min_size(decoder->x, decoder->width);
    const size_t visible = min_size(count, decoder->width - x);
    if (paint != PAINT_NOTHING) {
        uint8_t *pixels = decoder->row + painted_size(paint, x);
        if (encoded)
            fill_exactly(bits, paint, decoder->map, pixels, values, visible);
        else
            copy_exactly(bits, paint, decoder->map, pixels, values, visible);
    }
    const size_t checked = encoded ? min_size(visible, values_in_run(bits)) : visible;
    if (!in_palette(bits, decoder->palette_entries, values, checked))
        report_token(walk, decoder, RLG_PALETTE_INDEX_OUT_OF_RANGE, token,
                     (struct numbers){
                         decoder->palette_entries, rlg_greatest_index(values, bits, checked), {0}});

    decoder->x += count;
    return visible == count ? STEP_ON : clip_run(walk, decoder, bits, token);
}

static ALWAYS_INLINE enum step encoded_run(struct walk *walk, struct rle_decoder *decoder,
                                           unsigned bits, enum paint paint, size_t token,
                                           size_t count)
{
    const uint8_t *value;
    if (!read_bytes(&decoder->data, packed_size(bits, 1), &value))
        return reject_cut_token(walk, decoder, token, packed_size(bits, 1));
    trace_token(walk, decoder, token, STRING("run x=% y=% pixels=%"), count);
    return paint_run(walk, decoder, bits, paint, token, true, value, count);
}

static ALWAYS_INLINE enum step absolute_run(struct walk *walk, struct rle_decoder *decoder,
                                            unsigned bits, enum paint paint, size_t token,
                                            size_t count)
{
    const size_t packed = packed_size(bits, count);
    const uint8_t *values;
    if (!read_bytes(&decoder->data, packed + packed % 2, &values))
        return reject_cut_token(walk, decoder, token, packed + packed % 2);
    trace_token(walk, decoder, token, STRING("absolute x=% y=% pixels=%"), count);
    if (packed % 2 != 0 && values[packed] != 0)
        report_token(walk, decoder, RLG_FILLER_NOT_ZERO, token + TOKEN_HEAD_SIZE + packed,
                     (struct numbers){0, values[packed], {0}});
    return paint_run(walk, decoder, bits, paint, token, false, values, count);
}

static ALWAYS_INLINE enum step end_of_line(struct walk *walk, struct rle_decoder *decoder,
                                           enum paint paint, size_t token)
{
    trace_token(walk, decoder, token, STRING("end-of-line x=% y=%"), 0);
    if (decoder->y == decoder->height) {
        warn_token(walk, decoder, RLG_EXTRA_END_OF_LINE, token, no_numbers);
        return STEP_ON;
    }
    if (decoder->x < decoder->width)
        note_skip(walk, decoder, token);
    move_to(decoder, paint, 0, decoder->y + 1);
    return STEP_ON;
}

static ALWAYS_INLINE enum step end_of_bitmap(struct walk *walk, struct rle_decoder *decoder,
                                             size_t token)
{
    trace_token(walk, decoder, token, STRING("end-of-bitmap x=% y=%"), 0);
    if (!is_complete(decoder))
        note_skip(walk, decoder, token);
    return STEP_END;
}

/* Some writers skip the blank rows at the top with a delta that lands just above them. */
static ALWAYS_INLINE enum step delta_past_last_row(struct walk *walk, struct rle_decoder *decoder,
                                                   enum paint paint, size_t token)
{
    if (!is_complete(decoder))
        note_skip(walk, decoder, token);
    warn_token(walk, decoder, RLG_DELTA_PAST_LAST_ROW, token, no_numbers);
    move_to(decoder, paint, 0, decoder->height);
    return STEP_ON;
}

/* A delta moves right and up, from the current column. */
static ALWAYS_INLINE enum step delta(struct walk *walk, struct rle_decoder *decoder, unsigned bits,
                                     enum paint paint, size_t token)
{
    struct {
        uint8_t right[1];
        uint8_t up[1];
    } distance;
    if (!READ_STRUCT(&decoder->data, &distance))
        return reject_cut_token(walk, decoder, token, sizeof distance);
    const size_t right = LE(distance.right);
    const size_t up = LE(distance.up);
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
    if (right + up == 0)
        warn_token(walk, decoder, RLG_IDLE_DATA, token, no_numbers);
    if (y == decoder->height)
        return delta_past_last_row(walk, decoder, paint, token);
    if (right + up > 0)
        note_skip(walk, decoder, token);
    if (bits == 8 && x == decoder->width && decoder->width % FFMPEG_ROW_ALIGNMENT == 0)
        warn_token(walk, decoder, RLG_DELTA_TO_ROW_END, token, no_numbers);
    move_to(decoder, paint, x, y);
    return STEP_ON;
}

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

static ALWAYS_INLINE enum step decode_token(struct walk *walk, struct rle_decoder *decoder,
                                            unsigned bits, enum paint paint)
{
    const size_t token = offset_of(&decoder->data);
    uint32_t count;
    if (!read_le(&decoder->data, 1, &count))
        return end_of_data(walk, decoder, token);
    if (count != 0)
        return encoded_run(walk, decoder, bits, paint, token, count);
    if (!read_le(&decoder->data, 1, &count))
        return reject_cut_token(walk, decoder, token, 1);
    switch (count) {
    case END_OF_LINE:
        return end_of_line(walk, decoder, paint, token);
    case END_OF_BITMAP:
        return end_of_bitmap(walk, decoder, token);
    case DELTA:
        return delta(walk, decoder, bits, paint, token);
    default:
        return absolute_run(walk, decoder, bits, paint, token, count);
    }
}

/* `bits` and `paint` are constants, so each caller gets a loop of its own. */
static ALWAYS_INLINE enum rle_ending walk_tokens(struct walk *walk, struct rle_image image,
                                                 struct reader *data, unsigned bits,
                                                 enum paint paint, struct rle_output output)
{
    struct rle_decoder decoder = {
        .surface = output.surface,
        .map = output.map,
        .data = *data,
        .width = image.width,
        .height = image.height,
        .palette_entries = image.palette_entries,
        .top_down = image.top_down,
        .is_frame = image.is_frame,
        .traced = tracing(walk),
        .must_note_skip = !image.is_frame && image.width > 0,
    };
    if (paint == PAINT_CANVAS)
        decoder.row = output.row_buffer;
    else if (paint != PAINT_NOTHING)
        enter_row(&decoder, 0);

    enum step step;
    do {
        if (bits != 24 && !decoder.traced && decoder.y < decoder.height)
            decode_runs_fast(&decoder, bits, paint);
        step = decode_token(walk, &decoder, bits, paint);
    } while (step == STEP_ON);

    move_to(&decoder, paint, 0, decoder.height);
    *data = decoder.data;
    if (step == STEP_ERROR || decoder.salvaged)
        return ENDED_BY_ERROR;
    return decoder.warned ? ENDED_WITH_WARNING : ENDED_CLEANLY;
}

static ALWAYS_INLINE enum rle_ending walk_indexed(struct walk *walk, struct rle_image image,
                                                  struct reader *data, enum paint paint,
                                                  struct rle_output output)
{
    return image.bits == 8 ? walk_tokens(walk, image, data, 8, paint, output)
                           : walk_tokens(walk, image, data, 4, paint, output);
}

enum rle_ending rlg_msrle_validate(struct walk *walk, struct rle_image image, struct reader *data)
{
    const struct rle_output none = {0};
    return image.bits == 24 ? walk_tokens(walk, image, data, 24, PAINT_NOTHING, none)
                            : walk_indexed(walk, image, data, PAINT_NOTHING, none);
}

static enum rle_ending paint_colours(struct walk *walk, struct rle_image image, struct reader *data,
                                     const struct palette *palette, const struct surface *out)
{
    struct colour_map map;
    map.layout = out->layout;
    const struct rle_output output = {.surface = out, .map = &map};
    if (image.bits == 24)
        return walk_tokens(walk, image, data, 24, PAINT_COLOURS, output);
    rlg_palette_colours(palette, map.layout, &map.colours);
    return walk_indexed(walk, image, data, PAINT_COLOURS, output);
}

enum rle_ending rlg_msrle_paint_still(struct walk *walk, struct rle_image image,
                                      struct reader *data, const struct palette *palette,
                                      const struct surface *out)
{
    if (out->layout == RLG_INDEX8)
        return walk_indexed(walk, image, data, PAINT_INDICES, (struct rle_output){.surface = out});
    return paint_colours(walk, image, data, palette, out);
}

enum rle_ending rlg_msrle_paint_frame(struct walk *walk, struct rle_image image,
                                      struct reader *data, const struct surface *canvas,
                                      uint8_t *row_buffer)
{
    const struct rle_output output = {.surface = canvas, .row_buffer = row_buffer};
    return walk_indexed(walk, image, data, PAINT_CANVAS, output);
}
