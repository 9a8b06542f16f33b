#include "convert/dropped.h"

enum {
    TAG_SIZE = 4,
    STREAM_TYPE_OFFSET = 20, /* in a strl: after the list's own header, and that of its strh */
};

static bool has_tag(const struct buffer *input, uint64_t offset, const char *tag)
{
    return offset + TAG_SIZE <= input->size && memcmp(input->data + offset, tag, TAG_SIZE) == 0;
}

/* avi-data-unchecked points at a stream's list, or at an index, which nobody will miss. */
static unsigned dropped_stream(const struct buffer *input, uint64_t offset)
{
    if (!has_tag(input, offset, "LIST"))
        return 0;
    return has_tag(input, offset + STREAM_TYPE_OFFSET, "auds") ? 1U << DROPPED_SOUND
                                                               : 1U << DROPPED_OTHER_STREAMS;
}

static unsigned dropped_with(const rlg_finding *finding, const struct buffer *input)
{
    switch (finding->code) {
    case RLG_AVI_DATA_UNCHECKED:
        return dropped_stream(input, finding->offset);
    case RLG_EMBEDDED_PROFILE:
    case RLG_LINKED_PROFILE:
        return 1U << DROPPED_PROFILE;
    case RLG_AVI_METADATA:
        return 1U << DROPPED_METADATA;
    case RLG_CHANNEL_COUNT_UNUSUAL:
        return finding->actual > finding->expected ? 1U << DROPPED_EXTRA_CHANNELS : 0;
    case RLG_TRAILING_DATA:
    case RLG_UNUSED_BYTES:
    case RLG_FILLER_NOT_ZERO:
    case RLG_IDLE_DATA:
    case RLG_PALETTE_TOO_LARGE:
    case RLG_DATA_OUTSIDE_BOX:
    case RLG_CHANNEL_REPEATED:
        return 1U << DROPPED_HIDDEN_BYTES;
    default:
        return 0;
    }
}

unsigned find_dropped(const struct outcome *outcome, const struct buffer *input)
{
    unsigned dropped = outcome->comments.size > 0 ? 1U << DROPPED_COMMENTS : 0;
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++)
        dropped |= dropped_with(&finding.details, input);
    return dropped;
}
