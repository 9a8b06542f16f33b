/*
 * Splits a stream into the requests of --framed. A frame is a length of 1 to 20 decimal digits, a
 * newline, and that many bytes. The stream is read only when a byte is needed, so the reader never
 * waits for more than the frame at hand.
 */
#ifndef RLG_TOOLS_FRAMES_H
#define RLG_TOOLS_FRAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Set the first two members, and the rest to zero. */
struct frames {
    /* Gives from 1 to `size` bytes and returns their number; or 0, if the stream has no more. */
    size_t (*read)(void *stream, void *bytes, size_t size);
    void *stream;

    const char *problem; /* how a frame was broken, or NULL */
    uint8_t chunk[16 * 1024];
    size_t chunk_size;
    size_t chunk_used;
};

/* Starts the next frame. Returns false at the end of the stream, and if there is a problem. */
bool frames_read_length(struct frames *frames, uint64_t *length);

/* Reads the frame's bytes; with NULL, it reads past them. Returns false if there is a problem. */
bool frames_read_body(struct frames *frames, uint8_t *bytes, uint64_t length);

#endif
