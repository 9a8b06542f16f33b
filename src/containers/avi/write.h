/* Writes an AVI of one RLE8 stream: begin it, write each frame, and end it. */
#ifndef RLG_CONTAINERS_AVI_WRITE_H
#define RLG_CONTAINERS_AVI_WRITE_H

#include "core/sink.h"
#include "pixels/usage.h"

enum {
    KEY_FRAME_INTERVAL = 64
};

struct avi_writer {
    uint32_t width;
    uint32_t height;
    uint32_t rate; /* frames in `scale` seconds */
    uint32_t scale;
    uint32_t aspect[2]; /* of the frame as it is shown; zeros if the file does not say */

    /* The rest starts as zeros. */
    uint32_t frames;
    uint32_t largest_frame;
    uint32_t palette_changes;
    bool is_set[PALETTE_ENTRIES]; /* whether the file has settled what an entry starts as */
    uint8_t first_palette[PALETTE_ENTRIES][3];
    uint8_t palette[PALETTE_ENTRIES][3]; /* as the palette changes so far leave it */
};

//@ requires APART(writer, sink); WRITES(sink);
void rlg_avi_begin_file(const struct avi_writer *writer, struct sink *sink);

/*
 * Before a frame: makes the entries that it uses right. The others stay, or stay black. An entry
 * may change its colour only once all of them are set.
 */
/*@ requires APART(writer, sink) && APART(palette, usage);
    requires \separated(writer, sink, palette, usage);
    WRITES(sink); assigns *writer; */
void rlg_avi_write_palette(struct avi_writer *writer, struct sink *sink,
                           const struct palette *palette, const struct usage *usage);

/* Both pictures are RLG_INDEX8 surfaces. A key frame does not read `previous`. */
/*@ requires APART(writer, sink) && IS_SURFACE(frame) && IS_SURFACE(previous);
    requires \separated(writer, sink, frame, previous);
    requires frame->width == previous->width && frame->height == previous->height;
    WRITES(sink); assigns writer->frames, writer->largest_frame; */
void rlg_avi_write_frame(struct avi_writer *writer, struct sink *sink, const struct surface *frame,
                         const struct surface *previous);

/* It replaces a frame rate at which the film would last too long for players. */
//@ requires APART(writer, sink); WRITES(sink); assigns writer->rate, writer->scale;
void rlg_avi_end_file(struct avi_writer *writer, struct sink *sink);

#endif
