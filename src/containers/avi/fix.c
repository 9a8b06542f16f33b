/* What rlg_fix changes in an AVI. */
#include "containers/avi/avi.h"
#include "formats/edits.h"

/* Text may have a stream's digits too, but its next bytes would be a size above this one. */
enum {
    LIKELY_CHUNK_SIZE = 0xFFFFFF
};

static bool may_start_frames(const struct avi *avi, struct reader rest)
{
    struct chunk_header next;
    return read_chunk_header(&rest, &next) &&
           (next.tag == TAG_LIST || next.tag == TAG_RIFF ||
            (names_a_stream(avi->streams.count, prefix_of(next.tag)) &&
             next.size <= max_size(remaining(&rest), LIKELY_CHUNK_SIZE)));
}

/* A recording that broke off has frames beyond the sizes that it last wrote down. */
static bool may_hold_frames(const struct avi *avi, struct reader trailing)
{
    if (avi->frames < avi->streams.declared_frames && !rest_is_zero(&trailing))
        return true;
    do {
        if (may_start_frames(avi, trailing))
            return true;
    } while (skip(&trailing, 1));
    return false;
}

/* A list whose size is known gets the same one again. */
static void set_size(struct edits *edits, struct reader list)
{
    set_field(edits, start_of(&list) - 4, size_of(&list));
}

void rlg_avi_plan_fix(const struct walk *walk, const struct avi *state, struct original file,
                      struct edits *edits)
{
    (void)walk;
    const struct movie_position *last = &state->current;
    if (may_hold_frames(state, last->rest[IN_FILE]))
        return;
    cut_span(edits, file.end, file.size);
    set_field(edits, state->streams.declared_frames_offset, state->frames);

    /* The position still has the last RIFF and its movi. A RIFF of unknown size is the last. */
    set_size(edits, last->rest[IN_RIFF]);
    set_size(edits, last->rest[IN_MOVI]);
}
