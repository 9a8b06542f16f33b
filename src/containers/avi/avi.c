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

/* The workspace holds the canvas, top row first, then a guard, and then the codec's row buffer. */
struct canvas {
    struct surface surface;
    uint8_t *guard;
    uint8_t *row_buffer;
};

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

/* Asks for a workspace with room for the canvas, unless that has no pixels. */
//@ requires is_video_format(*header); assigns walk->workspace.needed;
static void ask_for_canvas(struct walk *walk, const struct dib_header *header)
{
    const uint64_t pixels = (uint64_t)header->width * header->height;
    if (pixels > 0)
        walk->workspace.needed = saturating_size(pixels + GUARD_SIZE + header->width + OVERSHOOT);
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

//@ OUT_OF_SCOPE;
static void paint_raw_row(const struct surface *canvas, size_t y, unsigned bits,
                          const uint8_t *values)
{
    struct row_writer row = surface_row_writer(canvas, y);
    const struct row_part to = row_take(&row, canvas->width, 1);
    rlg_unpack_indices(to.bytes, values, bits, to.count);
}

/* A raw frame has padded rows, the bottom one first. A finding points at its row's start. */
/*@ PROVED_FOR(canvas == \null);
    requires is_video_format(streams->header) && is_reader(data);
    requires 0 < data.end - data.start ==
        padded_row_bytes(streams->header) * streams->header.height;
    assigns WALKING(walk); */
static void walk_raw_frame(struct walk *walk, const struct streams *streams, struct reader data,
                           const struct canvas *canvas)
{
    /* This is spelt out, for the compiler to specialise. */
    const unsigned bits = streams->header.bits == 8 ? 8 : 4;
    const size_t width = streams->header.width;
    const uint64_t row_size = padded_row_size(&streams->header);
    size_t y = streams->header.height;
    /*@ loop invariant is_reader(data);
        loop invariant row_size > 0 && data.end - data.at <= row_size * y;
        loop assigns WALKING(walk), data.at, values, y;
        loop variant y; */
    for (const uint8_t *values;
         read_bytes(&data, row_size, &values) && make_progress(walk, width);) {
        const uint64_t row_start = offset_of(&data) - row_size;
        walk->row = --y;
        trace(walk, row_start, STRING("raw row=%"), y, 0, 0);
        if (canvas != NULL)
            paint_raw_row(&canvas->surface, y, bits, values);
        if (!in_palette(bits, streams->palette.entries, values, width))
            report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, row_start);
    }
    walk->row = RLG_NONE;
}

/* Whether the data reads as tokens to its last byte, with no error or warning. */
/*@ requires is_reader(data) && has_headroom(image.width) && has_headroom(image.height);
    assigns WALKING(walk); */
static bool is_clean_rle(struct walk *walk, struct rle_image image, struct reader data)
{
    const bool was_muted = mute(walk);
    const enum rle_ending ending = rlg_msrle_validate(walk, image, &data);
    unmute(walk, was_muted);
    return ending == ENDED_CLEANLY && remaining(&data) == 0;
}

/* `canvas` is NULL to validate. */
/*@ PROVED_FOR(canvas == \null);
    requires is_video_format(streams->header) && is_reader(frame->data);
    assigns WALKING(walk); */
static void walk_frame(struct walk *walk, const struct streams *streams, const struct chunk *frame,
                       const struct canvas *canvas)
{
    if (size_of(&frame->data) == 0)
        return; /* It repeats the canvas. */
    const struct rle_image image = rle_image_of(&streams->header, streams->palette.entries, true);
    if (has_raw_size(&streams->header, frame)) {
        if (!is_clean_rle(walk, image, frame->data)) {
            report(walk, RLG_AVI_RAW_FRAME, frame->offset);
            map_rest(walk, PART_PIXELS, frame->data);
            walk_raw_frame(walk, streams, frame->data, canvas);
            return;
        }
        report(walk, RLG_AVI_FRAME_AMBIGUOUS, frame->offset);
    }
    if (!rlg_msrle_check_depth(walk, &streams->header))
        return;

    struct reader data = frame->data;
    const enum rle_ending ending =
        canvas == NULL
            ? rlg_msrle_validate(walk, image, &data)
            : rlg_msrle_paint_frame(walk, image, &data, &canvas->surface, canvas->row_buffer);
    map_since(walk, PART_PIXELS, start_of(&data), data);
    if (ending != ENDED_BY_ERROR)
        rlg_bitmap_check_gap(walk, data);
}

/* In a new workspace, the canvas starts as index 0, with no frame on it. */
static struct canvas open_canvas(struct workspace *workspace, struct avi *avi)
{
    const uint32_t width = avi->streams.header.width;
    const uint32_t height = avi->streams.header.height;
    const size_t pixels = (size_t)width * height;
    if (!workspace->intact) {
        memset(workspace->memory, 0, pixels);
        workspace->intact = true;
        avi->painted = avi->start;
    }
    return (struct canvas){
        .surface = {workspace->memory, (ptrdiff_t)width, width, height, RLG_INDEX8},
        .guard = workspace->memory + pixels,
        .row_buffer = workspace->memory + pixels + GUARD_SIZE};
}

/* Paints the earlier frames that the canvas lacks. Their findings have been reported already. */
static void paint_skipped_frames(struct walk *walk, struct avi *avi, const struct canvas *canvas)
{
    const bool was_muted = mute(walk);
    for (;;) {
        struct chunk chunk;
        const enum movie_item item = rlg_avi_next_item(walk, &avi->painted, &chunk);
        if (chunk.offset >= avi->frame.offset)
            break;
        if (item == ITEM_FRAME)
            walk_frame(walk, &avi->streams, &chunk, canvas);
    }
    unmute(walk, was_muted);
}

/* Copies the rows from `first` up to, and without, `end`. */
static void copy_rows(const struct surface *canvas, const struct colours *colours,
                      const struct surface *out, size_t first, size_t end)
{
    if (out->layout != RLG_INDEX8) {
        for (size_t y = first; y < end; y++)
            rlg_expand_indices(surface_row(out, y), surface_row(canvas, y), out->width, colours);
    } else if (out->stride != canvas->stride) {
        for (size_t y = first; y < end; y++)
            memcpy(surface_row(out, y), surface_row(canvas, y), out->width);
    } else if (out->top != canvas->top) { /* The caller may name the canvas as the output. */
        memcpy(surface_row(out, first), surface_row(canvas, first), out->width * (end - first));
    }
}

/* It goes by bands of rows, so that a small frame is copied at once. A cancel clears the rest. */
static void copy_canvas(struct walk *walk, const struct surface *canvas,
                        const struct palette *palette, const struct surface *out)
{
    struct colours colours;
    if (out->layout != RLG_INDEX8)
        rlg_palette_colours(palette, out->layout, &colours);
    const size_t band = BAND_PIXELS / out->width + 1;
    for (size_t y = 0, end; y < out->height; y = end) {
        end = y + min_size(band, out->height - y);
        if (make_progress(walk, (uint64_t)out->width * (end - y)))
            copy_rows(canvas, &colours, out, y, end);
        else
            rlg_clear_rows(out, y, end);
    }
}

//@ OUT_OF_SCOPE;
static void paint_frame(struct walk *walk, struct avi *avi, const struct surface *out)
{
    const struct canvas canvas = open_canvas(&walk->workspace, avi);
    POISON(canvas.guard, GUARD_SIZE);
    paint_skipped_frames(walk, avi, &canvas);
    walk_frame(walk, &avi->streams, &avi->frame, &canvas);
    UNPOISON(canvas.guard, GUARD_SIZE);
    copy_canvas(walk, &canvas.surface, &avi->streams.palette, out);
}

void rlg_avi_image(struct walk *walk, struct avi *avi, const struct surface *out)
{
    if (out == NULL)
        walk_frame(walk, &avi->streams, &avi->frame, NULL);
    else
        paint_frame(walk, avi, out);
}
