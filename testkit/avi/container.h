/*
 * The chunks around the frames of a sample. Those of a loose recipe come with metadata, padding,
 * decoys, varied headers and further RIFF chunks. Otherwise they are as begin_avi writes them.
 */
#ifndef RLG_TESTKIT_AVI_CONTAINER_H
#define RLG_TESTKIT_AVI_CONTAINER_H

#include "microsoft/writer.h"
#include "parts.h"

struct container {
    const struct recipe *recipe;
    struct bytes file;
    size_t riff;
    size_t movi;
    struct bytes index;
    size_t index_base; /* where the index counts from */
    bool has_index;
};

/* Writes all that comes before the first frame. */
struct container begin_container(const struct recipe *recipe, struct dib dib, uint32_t frames,
                                 bool has_placeholders);

/* Adds a frame or a palette change. */
void put_stream_chunk(struct container *avi, const char *tag, struct bytes data);

/* At times, ends the RIFF chunk of a loose file and begins an AVIX. Call it between frames. */
void maybe_extend(struct container *avi);

struct bytes end_container(struct container *avi);

#endif
