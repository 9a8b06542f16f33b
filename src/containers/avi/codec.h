/* Tells an AVI of Microsoft RLE from one of another codec, before anything in it is judged. */
#ifndef RLG_CONTAINERS_AVI_CODEC_H
#define RLG_CONTAINERS_AVI_CODEC_H

#include "containers/avi/chunks.h"
#include "formats/microsoft/header.h"

struct codec {
    size_t offset; /* of the field that names it */
    uint32_t compression;
};

//@ requires is_dib_header(*header); assigns \nothing;
static inline struct codec codec_of(const struct dib_header *header)
{
    return (struct codec){DIB_FIELD_OFFSET(header, compression), header->compression};
}

/* RLE8, RLE4, or "mrle" in any letter case. */
//@ assigns \nothing;
bool rlg_avi_is_our_codec(uint32_t compression);

/*
 * Whether an AVI has video, and all of it is of other codecs. If so, `codec` is one of them. It
 * reports nothing, and stops at the first stream that may be ours.
 */
//@ requires is_reader(input); assigns WALKING(walk), *codec;
bool rlg_avi_has_other_codec(struct walk *walk, struct reader input, struct codec *codec);

/* Reports a codec as unsupported, by name, and returns false. */
//@ assigns WALKING(walk); ensures !\result;
bool rlg_avi_report_codec(struct walk *walk, struct codec codec);

#endif
