/* Frames, palette changes and the canvas. */
#include "containers/avi/avi.h"

#include "core/spans.h"
#include "formats/microsoft/runs.h"

/* The workspace holds the canvas, top row first, and then the line that the tokens draw in. */
struct canvas {
    struct surface surface;
    uint8_t *line;
};

bool rlg_is_avi(struct reader input)
{
    return next_is_riff(input, "AVI ");
}

static bool open_avi(struct walk *walk, void *state, struct reader input)
{
    struct avi *avi = state;
    if (!charge_work(walk, offset_of(&input), size_of(&input)))
        return false;
    /* First of all: no other finding should judge a file that is not ours. */
    size_t codec;
    if (rlg_avi_has_other_codec(input, &codec))
        return report(walk, RLG_UNSUPPORTED_VARIANT, codec);

    struct chunk riff;
    if (rlg_avi_next_chunk(walk, &input, &riff) != CHUNK_FOUND ||
        !rlg_avi_read_streams(walk, &riff, &avi->streams))
        return false;
    avi->start = rlg_avi_start_movie(input, &riff);
    avi->movie = avi->start;
    avi->frames = 0;
    avi->pending.any = false;
    return true;
}

static uint64_t raw_row_size(const struct dib_header *header)
{
    return ((uint64_t)header->width * header->bits + 31) / 32 * 4;
}

static bool has_raw_size(const struct avi *avi, const struct chunk *frame)
{
    const struct dib_header *header = &avi->streams.header;
    return size_of(&frame->data) == raw_row_size(header) * header->height;
}

static bool begin_frame(struct walk *walk, struct avi *avi)
{
    const struct dib_header *header = &avi->streams.header;
    const struct chunk *frame = &avi->frame;
    /* Such a frame is read twice: first to learn whether it is tokens. */
    if (has_raw_size(avi, frame) && !charge_work(walk, frame->offset, size_of(&frame->data)))
        return false;
    if (!rlg_dib_begin_image(walk, frame->offset, header, &avi->streams.palette))
        return false;
    avi->frames++;
    const uint64_t pixels = (uint64_t)header->width * header->height;
    if (pixels > 0)
        walk->workspace.needed = saturating_size(pixels + header->width + OVERSHOOT);
    return true;
}

static void check_frame_count(struct walk *walk, const struct avi *avi)
{
    const struct streams *streams = &avi->streams;
    if (avi->frames == 0)
        report(walk, RLG_EMPTY_IMAGE, avi->start.riff_offset);
    if (streams->declared_frames != avi->frames)
        report_expected(walk, RLG_AVI_FRAME_COUNT_MISMATCH, streams->declared_frames_offset,
                        avi->frames, streams->declared_frames);
}

static bool next_frame(struct walk *walk, void *state)
{
    struct avi *avi = state;
    for (;;) {
        struct chunk chunk;
        switch (rlg_avi_next_item(walk, &avi->streams, &avi->movie, &chunk)) {
        case ITEM_FRAME:
            avi->frame = chunk;
            avi->pending.any = false;
            return begin_frame(walk, avi);
        case ITEM_PALETTE_CHANGE:
            rlg_avi_change_palette(walk, &chunk, &avi->streams.palette, &avi->pending);
            break;
        case ITEM_OPENDML_INDEX:
            break;
        case ITEM_INDEX:
            rlg_avi_check_index(walk, &avi->streams, avi->start, chunk.data);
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

/* Padded rows, the bottom one first. A finding points at the row's start. */
static void walk_raw_frame(struct walk *walk, const struct streams *streams, struct reader data,
                           const struct canvas *canvas)
{
    const struct dib_header *header = &streams->header;
    const unsigned bits = header->bits == 8 ? 8 : 4; /* spelt out, for the compiler to specialise */
    for (size_t rows = header->height; rows > 0; rows--) {
        const size_t y = rows - 1;
        const struct reader row = take(&data, raw_row_size(header));
        const uint8_t *values = bytes_of(row);
        if (canvas != NULL)
            copy_exactly(bits, PAINT_INDICES, NULL, surface_row(&canvas->surface, y), values,
                         header->width);
        if (walk == NULL)
            continue;
        trace(walk, offset_of(&row), "raw row=%", y, 0, 0);
        walk->row = y;
        if (!in_palette(bits, streams->palette.entries, values, header->width))
            report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, offset_of(&row));
    }
}

static bool is_flawless(struct tokens silent)
{
    return rlg_microsoft_walk_tokens(&silent) == ENDED_CLEANLY && remaining(&silent.data) == 0;
}

/* `walk` is NULL to repaint a frame that has been judged already, and `canvas` to validate. */
static void walk_frame(struct walk *walk, const struct avi *avi, const struct chunk *frame,
                       const struct canvas *canvas)
{
    const struct dib_header *header = &avi->streams.header;
    if (size_of(&frame->data) == 0)
        return; /* it repeats the canvas */
    struct tokens tokens = {
        .data = frame->data, .header = header, .palette = &avi->streams.palette, .is_frame = true};
    if (has_raw_size(avi, frame)) {
        if (!is_flawless(tokens)) {
            report_aloud(walk, RLG_AVI_RAW_FRAME, frame->offset);
            walk_raw_frame(walk, &avi->streams, frame->data, canvas);
            return;
        }
        report_aloud(walk, RLG_AVI_FRAME_AMBIGUOUS, frame->offset);
    }
    if (header->bits != required_bits(header)) {
        if (walk != NULL)
            rlg_dib_report_depth(walk, header);
        return;
    }

    tokens.walk = walk;
    if (canvas != NULL) {
        tokens.out = &canvas->surface;
        tokens.line = canvas->line;
    }
    if (rlg_microsoft_walk_tokens(&tokens) != ENDED_BY_ERROR && walk != NULL)
        check_gap(walk, tokens.data);
}

/* Paints the frames before this one that the canvas lacks: all of them, in a new workspace. */
static struct canvas catch_up(struct workspace *workspace, struct avi *avi)
{
    const struct dib_header *header = &avi->streams.header;
    const size_t pixels = (size_t)header->width * header->height;
    const struct canvas canvas = {
        {workspace->memory, (ptrdiff_t)header->width, header->width, header->height, RLG_INDEX8},
        workspace->memory + pixels};
    if (!workspace->intact) {
        memset(workspace->memory, 0, pixels);
        workspace->intact = true;
        avi->painted = avi->start;
    }
    for (;;) {
        struct chunk chunk;
        const enum movie_item item = rlg_avi_next_item(NULL, &avi->streams, &avi->painted, &chunk);
        if (chunk.offset >= avi->frame.offset)
            return canvas;
        if (item == ITEM_FRAME)
            walk_frame(NULL, avi, &chunk, &canvas);
    }
}

static void show_canvas(const struct surface *canvas, const struct palette *palette,
                        const struct surface *out)
{
    if (out->layout == RLG_INDEX8 && out->stride == canvas->stride) {
        /* The caller may name the canvas itself as the output. */
        if (out->top != canvas->top)
            memcpy(out->top, canvas->top, (size_t)out->width * out->height);
        return;
    }
    if (out->layout == RLG_INDEX8) {
        for (size_t y = 0; y < out->height; y++)
            memcpy(surface_row(out, y), surface_row(canvas, y), out->width);
        return;
    }
    struct colours colours;
    rlg_palette_colours(palette, out->layout, &colours);
    for (size_t y = 0; y < out->height; y++)
        rlg_expand_indices(surface_row(out, y), surface_row(canvas, y), out->width, &colours);
}

static void walk_image(struct walk *walk, void *state, const struct surface *out)
{
    struct avi *avi = state;
    if (out == NULL) {
        walk_frame(walk, avi, &avi->frame, NULL);
        return;
    }
    const struct canvas canvas = catch_up(&walk->workspace, avi);
    walk_frame(walk, avi, &avi->frame, &canvas);
    show_canvas(&canvas.surface, &avi->streams.palette, out);
}

const struct walker rlg_avi_walker = {open_avi, next_frame, walk_image};
