/* An AVI's hdrl list, which describes its streams. */
#ifndef RLG_CONTAINERS_AVI_STREAMS_H
#define RLG_CONTAINERS_AVI_STREAMS_H

#include "containers/avi/chunks.h"
#include "formats/microsoft/header.h"

struct streams {
    size_t count;
    bool has_video;
    bool must_use_index; /* avih tells players to go by idx1 alone */

    /* Of the one video stream. */
    size_t video; /* its number */
    struct dib_header header;
    struct palette palette; /* as the frames so far have changed it */
    uint32_t declared_frames;
    size_t declared_frames_offset;
};

/* Reads the first RIFF's chunks up to the end of its hdrl. False after a finding. */
MUST_USE bool rlg_avi_read_streams(struct walk *walk, struct chunk *riff, struct streams *streams);

/*
 * Whether an AVI has video, and all of it is of other codecs than ours. If so, `offset` is that of
 * a field that names one. It reports nothing, and takes time in proportion to the input's size.
 */
bool rlg_avi_has_other_codec(struct reader input, size_t *offset);

#endif
