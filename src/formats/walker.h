/*
 * What a picture format gives the API. `state` is the format's own struct, in the context, and is
 * not initialised before `open`. The calls come as: open, then (next, image) until next fails.
 * None comes after the walk is halted.
 */
#ifndef RLG_FORMATS_WALKER_H
#define RLG_FORMATS_WALKER_H

#include "core/limits.h"
#include "core/reader.h"
#include "pixels/surface.h"

struct walker {
    /* Reads what comes before the images. False, after a finding, if there is nothing to walk. */
    bool (*open)(struct walk *walk, void *state, struct reader input);

    /*
     * Goes as far as the next image's size, calls rlg_begin_image and completes walk->image.
     * False when none is left, after the checks on the input's end, or after a finding.
     */
    bool (*next)(struct walk *walk, void *state);

    /*
     * Walks that image's pixel data. `out` is NULL when validating, and for an image without
     * pixels. Otherwise every pixel of it is written, whatever happens. The findings and the work
     * are the same either way.
     */
    void (*image)(struct walk *walk, void *state, const struct surface *out);
};

#endif
