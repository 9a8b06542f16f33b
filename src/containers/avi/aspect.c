/*
 * A clean copy must play as its original did, so this reads the headers as FFmpeg does: as one row
 * of chunks up to movi, whatever lists they are in. A vprp belongs to the last strh before it, and
 * the video's last one counts.
 */
#include "containers/avi/aspect.h"

/* The fields of a vprp. FFmpeg passes over one that has no more than these. */
struct video_properties {
    uint8_t signal[5][4];
    uint8_t aspect_height[2];
    uint8_t aspect_width[2];
    uint8_t frame_width[4];
    uint8_t frame_height[4];
    uint8_t fields[4];
};

struct ratio {
    uint64_t width;
    uint64_t height;
};

//@ assigns \nothing;
static struct ratio product(struct ratio ratio, uint64_t width, uint64_t height)
{
    return (struct ratio){saturating_multiply(ratio.width, width),
                          saturating_multiply(ratio.height, height)};
}

/*
 * The ratio in its lowest terms. If one is above `greatest`, this gives the last convergent of its
 * continued fraction that fits, which has a term of 0 for a ratio that is too far from 1.
 */
//@ assigns \nothing;
static struct ratio reduced(struct ratio rest, uint64_t greatest)
{
    struct ratio before = {0, 1};
    struct ratio best = {1, 0};
    //@ loop assigns rest, before, best; loop variant rest.height;
    while (rest.height > 0) {
        const uint64_t quotient = rest.width / rest.height;
        const struct ratio step = product(best, quotient, quotient);
        const struct ratio next = {saturating_add(step.width, before.width),
                                   saturating_add(step.height, before.height)};
        if (next.width > greatest || next.height > greatest)
            break;
        before = best;
        best = next;
        rest = (struct ratio){rest.height, rest.width % rest.height};
    }
    return best;
}

/* Gives a pixel's shape, unless the vprp lacks one. Its frame need not have the video's size. */
//@ requires is_reader(vprp); assigns *pixel;
static void read_pixel_shape(struct reader vprp, struct ratio *pixel)
{
    struct video_properties fields;
    if (!READ_STRUCT(&vprp, &fields) || remaining(&vprp) == 0)
        return;
    const struct ratio frame = {LE(fields.aspect_width), LE(fields.aspect_height)};
    const struct ratio shape = product(frame, LE(fields.frame_height), LE(fields.frame_width));
    if (min_u64(shape.width, shape.height) > 0)
        *pixel = reduced(shape, INT32_MAX);
}

/* Steps over a chunk, or into a list other than INFO. False at movi, and where the chunks end. */
/*@ requires is_reader(*riff);
    assigns riff->at, *header, *data;
    ensures \result ==> is_reader(*riff) && is_reader(*data) && riff->at > \old(riff->at); */
static bool next_flat_chunk(struct reader *riff, struct chunk_header *header, struct reader *data)
{
    if (!read_chunk_header(riff, header))
        return false;
    const bool is_entered = header->tag == TAG_LIST && !next_is(riff, "INFO", TAG_SIZE);
    if (is_entered)
        return !next_is(riff, "movi", TAG_SIZE) && read_child(riff, TAG_SIZE, data);
    return read_child(riff, header->size, data) && skip(riff, header->size % 2);
}

void rlg_avi_read_aspect(struct walk *walk, struct reader riff, struct streams *streams)
{
    struct ratio pixel = {0, 0};
    bool in_video = false;
    struct chunk_header header;
    /*@ loop invariant is_reader(riff);
        loop assigns walk->tally.losses, riff.at, header, data, pixel, in_video;
        loop variant riff.end - riff.at; */
    for (struct reader data; next_flat_chunk(&riff, &header, &data);) {
        if (header.tag == TAG_STRH)
            in_video = next_is(&data, "vids", TAG_SIZE);
        else if (header.tag == TAG_VPRP && in_video)
            read_pixel_shape(data, &pixel);
        else if (header.tag == TAG_VPRP)
            note_loss(walk, RLG_LOSS_METADATA);
    }
    const struct ratio frame =
        reduced(product(pixel, streams->header.width, streams->header.height), UINT16_MAX);
    const bool is_known = min_u64(frame.width, frame.height) > 0;
    streams->aspect[0] = is_known ? (uint32_t)frame.width : 0;
    streams->aspect[1] = is_known ? (uint32_t)frame.height : 0;
}
