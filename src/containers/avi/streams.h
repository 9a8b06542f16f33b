/* An AVI's hdrl list, which describes its streams. */
#ifndef RLG_CONTAINERS_AVI_STREAMS_H
#define RLG_CONTAINERS_AVI_STREAMS_H

#include "containers/avi/chunks.h"
#include "core/poison.h"
#include "formats/microsoft/header.h"

struct streams {
    size_t count;
    bool has_video;
    bool must_use_index;   /* avih tells players to go by idx1 alone */
    uint32_t frame_period; /* in microseconds, for when the stream gives no rate */

    /* The rest describes the one video stream. */
    size_t video_number;
    uint32_t rate; /* frames in `scale` seconds */
    uint32_t scale;
    uint32_t declared_frames;
    size_t declared_frames_offset;
    /* Width and height of a frame as it is shown, in lowest terms below 65536; zeros if unknown. */
    uint32_t aspect[2];
    struct dib_header header;
    struct palette palette; /* with the changes so far */
    GUARD(after_palette)
};

/*@ predicate is_video_format(struct dib_header h) =
        is_dib_header(h) && h.width <= INT32_MAX && (h.bits == 4 || h.bits == 8); */

/* Reads the first RIFF's chunks up to the end of its hdrl. False after a finding that ends the
 * walk. */
/*@ requires is_reader(riff->data);
    assigns WALKING(walk), riff->data.at, *streams;
    ensures \result ==> is_reader(riff->data) && is_video_format(streams->header); */
MUST_USE bool rlg_avi_read_streams(struct walk *walk, struct chunk *riff, struct streams *streams);

#endif
