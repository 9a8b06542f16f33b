/* An AVI's frames, and the canvas that they paint on. */
#include "containers/avi/avi.h"

#include "containers/avi/aspect.h"
#include "containers/avi/codec.h"
#include "containers/avi/index.h"
#include "formats/microsoft/layout.h"
#include "formats/microsoft/rle.h"
#include "formats/microsoft/runs.h"
#include "pixels/packed_indices.h"
#include "pixels/row_writer.h"

enum {
    BAND_PIXELS = 1 << 16
};

/*
 * The workspace holds the canvas, top row first, then a guard, and then the codec's row buffer.
 * Validating has a canvas without rows.
 */
struct canvas {
    struct surface surface;
    uint8_t *guard;
    uint8_t *row_buffer;
};

/*@ predicate is_canvas(struct canvas c, integer width) =
        is_surface(c.surface) && c.surface.layout == RLG_INDEX8 &&
        (c.surface.height > 0 ==> is_output(c.row_buffer, width + OVERSHOOT)); */

static const struct canvas no_canvas = {.surface = {.layout = RLG_INDEX8}};

bool rlg_is_avi(struct reader input)
{
    return next_is_riff(input, "AVI ");
}

bool rlg_is_rle_avi(struct walk *walk, struct reader input)
{
    if (!rlg_is_avi(input))
        return false;
    struct codec codec;
    if (!rlg_avi_has_other_codec(walk, input, &codec))
        return true;
    const bool may_go_on = charge_work(walk, offset_of(&input), size_of(&input));
    (void)may_go_on; /* If not, the walk is halted, which the archive sees. */
    return false;
}

bool rlg_avi_open(struct walk *walk, struct avi *avi, struct reader input)
{
    if (!charge_work(walk, offset_of(&input), size_of(&input)))
        return false;
    /* This comes first, so that a file of another codec gets no other finding. */
    struct codec codec;
    if (rlg_avi_has_other_codec(walk, input, &codec))
        return rlg_avi_report_codec(walk, codec);

    struct chunk riff;
    if (rlg_avi_next_chunk(walk, &input, &riff) != CHUNK_FOUND)
        return false;
    const struct reader chunks = riff.data;
    if (!rlg_avi_read_streams(walk, &riff, &avi->streams))
        return false;
    rlg_avi_read_aspect(walk, chunks, &avi->streams);
    avi->start = rlg_avi_start_movie(&avi->streams, input, &riff);
    avi->current = avi->start;
    avi->painted = avi->start;
    avi->frames = 0;
    avi->pending.any = false;
    return true;
}

/*@ requires is_video_format(*header) && is_reader(frame->data);
    assigns \nothing;
    ensures \result ==>
        frame->data.end - frame->data.start == padded_row_bytes(*header) * header->height; */
static bool has_raw_size(const struct dib_header *header, const struct chunk *frame)
{
    return size_of(&frame->data) == saturating_multiply(padded_row_size(header), header->height);
}

/* In microseconds, rounded to the nearest. */
//@ assigns \nothing;
static uint64_t frame_duration(const struct streams *streams)
{
    if (streams->rate == 0 || streams->scale == 0)
        return streams->frame_period;
    return (UINT64_C(1000000) * streams->scale + streams->rate / 2) / streams->rate;
}

/*@ requires width <= INT32_MAX;
    assigns \nothing;
    ensures \result == width * height + GUARD_SIZE + width + OVERSHOOT; */
static uint64_t workspace_for(uint32_t width, uint32_t height)
{
    return (uint64_t)width * height + GUARD_SIZE + width + OVERSHOOT;
}

/* Asks for a workspace with room for the canvas, unless that has no pixels. */
//@ requires is_video_format(*header); assigns walk->workspace.needed;
static void ask_for_canvas(struct walk *walk, const struct dib_header *header)
{
    const uint64_t pixels = (uint64_t)header->width * header->height;
    if (pixels > 0)
        walk->workspace.needed = saturating_size(workspace_for(header->width, header->height));
}

/*@ requires is_video_format(avi->streams.header) && is_reader(frame->data);
    assigns ANY_STEP(walk), IMAGE(walk), avi->frame, avi->frames, avi->pending.any;
    ensures counted_image(\old(walk->report.images), *walk, \result);
    ensures is_reader(avi->frame.data); */
static bool begin_frame(struct walk *walk, struct avi *avi, const struct chunk *frame)
{
    const size_t size = size_of(&frame->data);
    /* The ffmpeg program drops an empty frame together with the palette that it brings. */
    if (avi->pending.any && size == 0)
        report(walk, RLG_AVI_CHUNK_AMBIGUOUS, frame->offset);
    avi->frame = *frame;
    avi->pending.any = false;
    /* Such a frame is read twice: first to learn whether it is tokens. */
    if (has_raw_size(&avi->streams.header, frame) && !charge_work(walk, frame->offset, size))
        return false;
    if (!rlg_dib_begin_image(walk, frame->offset, &avi->streams.header, &avi->streams.palette))
        return false;
    avi->frames = saturating_add(avi->frames, 1);
    walk->image.duration = frame_duration(&avi->streams);
    ask_for_canvas(walk, &avi->streams.header);
    return true;
}

//@ assigns WALKING(walk);
static void check_frame_count(struct walk *walk, const struct avi *avi)
{
    if (avi->frames == 0)
        report(walk, RLG_EMPTY_IMAGE, avi->start.riff_offset);
    if (avi->streams.declared_frames != avi->frames)
        report_expected(walk, RLG_AVI_FRAME_COUNT_MISMATCH, avi->streams.declared_frames_offset,
                        avi->frames, avi->streams.declared_frames);
}

bool rlg_avi_next(struct walk *walk, struct avi *avi)
{
    /*@ loop invariant is_position(avi->current);
        loop assigns WALKING(walk), avi->current, avi->streams.palette, avi->pending;
        loop variant movie_left(avi->current); */
    for (;;) {
        struct chunk chunk;
        switch (rlg_avi_next_item(walk, &avi->current, &chunk)) {
        case ITEM_FRAME:
            return begin_frame(walk, avi, &chunk);
        case ITEM_PALETTE_CHANGE:
            POISON_GUARD(avi->streams.after_palette);
            rlg_avi_change_palette(walk, &chunk, &avi->streams.palette, &avi->pending);
            break;
        case ITEM_OPENDML_INDEX: /* It has been reported, and only the index cares for it. */
            break;
        case ITEM_INDEX:
            rlg_avi_check_index(walk, avi->start, chunk.data);
            break;
        case ITEM_END:
            rlg_avi_report_unshown_changes(walk, &avi->pending);
            check_frame_count(walk, avi);
            return false;
        default:
            return false;
        }
    }
}

/*@ requires is_surface(canvas) && (bits == 4 || bits == 8);
    requires readable(values, packed_bytes(bits, width));
    assigns OUTPUT; */
static void paint_raw_row(struct surface canvas, size_t y, unsigned bits, const uint8_t *values,
                          size_t width)
{
    struct row_writer row = surface_row_writer(&canvas, y);
    const struct row_part to = row_take(&row, width, 1);
    rlg_unpack_indices(to.bytes, values, bits, to.count);
}

/* A raw frame has padded rows, the bottom one first. A finding points at its row's start. */
/*@ requires is_video_format(streams->header) && is_reader(data) && is_surface(canvas);
    requires 0 < data.end - data.start ==
        padded_row_bytes(streams->header) * streams->header.height;
    assigns WALKING(walk), OUTPUT; */
static void walk_raw_frame(struct walk *walk, const struct streams *streams, struct reader data,
                           struct surface canvas)
{
    /* This is spelt out, for the compiler to specialise. */
    const unsigned bits = streams->header.bits == 8 ? 8 : 4;
    const size_t width = streams->header.width;
    const uint64_t row_size = padded_row_size(&streams->header);
    size_t y = streams->header.height;
    /*@ loop invariant is_reader(data);
        loop invariant row_size > 0 && data.end - data.at <= row_size * y;
        loop assigns WALKING(walk), data.at, values, y, OUTPUT;
        loop variant y; */
    for (const uint8_t *values;
         read_bytes(&data, row_size, &values) && make_progress(walk, width);) {
        const uint64_t row_start = offset_of(&data) - row_size;
        walk->row = --y;
        trace(walk, row_start, STRING("raw row=%"), y, 0, 0);
        if (canvas.height > 0)
            paint_raw_row(canvas, y, bits, values, width);
        if (!in_palette(bits, streams->palette.entries, values, width))
            report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, row_start);
    }
    walk->row = RLG_NONE;
}

/* Whether the data reads as tokens to its last byte, with no error or warning. */
/*@ requires is_reader(data) && has_headroom(image.width) && has_headroom(image.height);
    assigns WALKING(walk), OUTPUT; */
static bool is_clean_rle(struct walk *walk, struct rle_image image, struct reader data)
{
    const bool was_muted = mute(walk);
    const enum rle_ending ending = rlg_msrle_validate(walk, image, &data);
    unmute(walk, was_muted);
    return ending == ENDED_CLEANLY && remaining(&data) == 0;
}

/*@ requires is_video_format(streams->header) && is_reader(frame->data);
    requires is_canvas(canvas, streams->header.width);
    assigns WALKING(walk), OUTPUT; */
static void walk_frame(struct walk *walk, const struct streams *streams, const struct chunk *frame,
                       struct canvas canvas)
{
    if (size_of(&frame->data) == 0)
        return; /* It repeats the canvas. */
    const struct rle_image image = rle_image_of(&streams->header, streams->palette.entries, true);
    if (has_raw_size(&streams->header, frame)) {
        if (!is_clean_rle(walk, image, frame->data)) {
            report(walk, RLG_AVI_RAW_FRAME, frame->offset);
            map_rest(walk, PART_PIXELS, frame->data);
            walk_raw_frame(walk, streams, frame->data, canvas.surface);
            return;
        }
        report(walk, RLG_AVI_FRAME_AMBIGUOUS, frame->offset);
    }
    if (!rlg_msrle_check_depth(walk, &streams->header))
        return;

    struct reader data = frame->data;
    const enum rle_ending ending =
        canvas.surface.height == 0
            ? rlg_msrle_validate(walk, image, &data)
            : rlg_msrle_paint_frame(walk, image, &data, &canvas.surface, canvas.row_buffer);
    map_since(walk, PART_PIXELS, start_of(&data), data);
    if (ending != ENDED_BY_ERROR)
        rlg_bitmap_check_gap(walk, data);
}

/* There is no canvas if the workspace is too small. */
/*@ requires has_workspace(workspace) && width <= INT32_MAX;
    assigns \nothing;
    ensures is_canvas(\result, width);
    ensures \result.surface.stride == \result.surface.width;
    ensures is_output(\result.surface.top, \result.surface.width * \result.surface.height);
    ensures \result.surface.width * \result.surface.height <= PTRDIFF_MAX; */
static struct canvas canvas_in(struct workspace workspace, uint32_t width, uint32_t height)
{
    if (workspace_for(width, height) > min_size(workspace.size, PTRDIFF_MAX))
        return no_canvas;
    const size_t pixels = (size_t)width * height;
    return (struct canvas){
        .surface = {workspace.memory, (ptrdiff_t)width, width, height, RLG_INDEX8},
        .guard = workspace.memory + pixels,
        .row_buffer = workspace.memory + pixels + GUARD_SIZE};
}

/* Paints the earlier frames that the canvas lacks. Their findings have been reported already. */
/*@ requires APART(walk, avi) && NOT_OUTPUT(avi) && is_video_format(avi->streams.header);
    requires is_position(avi->painted) && is_canvas(canvas, avi->streams.header.width);
    assigns WALKING(walk), avi->painted, OUTPUT;
    ensures is_position(avi->painted); */
static void paint_skipped_frames(struct walk *walk, struct avi *avi, struct canvas canvas)
{
    const bool was_muted = mute(walk);
    struct movie_position position = avi->painted;
    /*@ loop invariant is_position(position) && is_video_format(avi->streams.header);
        loop assigns WALKING(walk), position, OUTPUT;
        loop variant movie_left(position); */
    for (;;) {
        struct chunk chunk;
        const enum movie_item item = rlg_avi_next_item(walk, &position, &chunk);
        if (item >= ITEM_END || chunk.offset >= avi->frame.offset)
            break;
        if (item == ITEM_FRAME)
            walk_frame(walk, &avi->streams, &chunk, canvas);
    }
    avi->painted = position;
    unmute(walk, was_muted);
}

/* The rows from `first` up to, and without, `end`, in a surface that has no gaps between them. */
/*@ requires is_surface(rows) && rows.layout == RLG_INDEX8 && rows.stride == rows.width;
    requires first < end <= rows.height;
    assigns \nothing;
    ensures \result.count == rows.width * (end - first) && is_output(\result.bytes, \result.count);
 */
static struct row_part band_of(struct surface rows, size_t first, size_t end)
{
    //@ assert 0 <= rows.width * first <= rows.width * end <= rows.width * rows.height;
    return (struct row_part){rows.top + rows.width * first, rows.width * (end - first)};
}

/* Copies the rows from `first` up to, and without, `end`. */
/*@ requires is_surface(canvas) && canvas.layout == RLG_INDEX8 && canvas.stride == canvas.width;
    requires is_surface(out) && out.width == canvas.width && \valid_read(colours);
    requires first < end <= out.height && end <= canvas.height;
    assigns OUTPUT; */
static void copy_rows(struct surface canvas, const struct colours *colours, struct surface out,
                      size_t first, size_t end)
{
    if (out.layout != RLG_INDEX8) {
        //@ loop assigns y, OUTPUT; loop variant end - y;
        for (size_t y = first; y < end; y++)
            rlg_expand_indices(surface_row(&out, y), surface_row(&canvas, y), out.width, colours);
    } else if (out.stride != canvas.stride) {
        //@ loop assigns y, OUTPUT; loop variant end - y;
        for (size_t y = first; y < end; y++)
            copy_bytes(surface_row(&out, y), surface_row(&canvas, y), out.width);
    } else if (out.top != canvas.top) { /* The caller may name the canvas as the output. */
        const struct row_part to = band_of(out, first, end);
        copy_bytes(to.bytes, band_of(canvas, first, end).bytes, to.count);
    }
}

/* It goes by bands of rows, so that a small frame is copied at once. A cancel clears the rest. */
/*@ requires is_surface(canvas) && canvas.layout == RLG_INDEX8 && canvas.stride == canvas.width;
    requires is_surface(out) && out.width == canvas.width && out.height <= canvas.height;
    requires \valid_read(palette);
    assigns WALKING(walk), OUTPUT; */
static void copy_canvas(struct walk *walk, struct surface canvas, const struct palette *palette,
                        struct surface out)
{
    struct colours colours;
    if (out.layout != RLG_INDEX8)
        rlg_palette_colours(palette, out.layout, &colours);
    const size_t band = BAND_PIXELS / max_size(out.width, 1) + 1;
    //@ loop assigns y, end, WALKING(walk), OUTPUT; loop variant out.height - y;
    for (size_t y = 0, end; y < out.height; y = end) {
        end = y + min_size(band, out.height - y);
        if (make_progress(walk, saturating_multiply(out.width, end - y)))
            copy_rows(canvas, &colours, out, y, end);
        else
            rlg_clear_rows(&out, y, end);
    }
}

/* In a new workspace, the canvas starts as index 0, with no frame on it. */
/*@ requires APART(walk, avi) && NOT_OUTPUT(avi) && avi_at_image(*avi);
    requires is_surface(out) && has_workspace(walk->workspace);
    assigns ANY_STEP(walk), avi->painted, OUTPUT;
    ensures is_position(avi->painted); */
static void paint_frame(struct walk *walk, struct avi *avi, struct surface out)
{
    const struct canvas canvas =
        canvas_in(walk->workspace, avi->streams.header.width, avi->streams.header.height);
    if (out.width != canvas.surface.width || out.height > canvas.surface.height)
        return; /* The API gives neither such an output nor too small a workspace. */
    if (!walk->workspace.intact) {
        set_bytes(canvas.surface.top, 0, (size_t)canvas.surface.width * canvas.surface.height);
        walk->workspace.intact = true;
        avi->painted = avi->start;
    }
    POISON(canvas.guard, GUARD_SIZE);
    paint_skipped_frames(walk, avi, canvas);
    walk_frame(walk, &avi->streams, &avi->frame, canvas);
    UNPOISON(canvas.guard, GUARD_SIZE);
    copy_canvas(walk, canvas.surface, &avi->streams.palette, out);
}

void rlg_avi_image(struct walk *walk, struct avi *avi, const struct surface *out)
{
    if (out == NULL)
        walk_frame(walk, &avi->streams, &avi->frame, no_canvas);
    else
        paint_frame(walk, avi, *out);
}
