/* Tells an AVI of Microsoft RLE from one of another codec, before anything in it is judged. */
#ifndef RLG_CONTAINERS_AVI_CODEC_H
#define RLG_CONTAINERS_AVI_CODEC_H

#include "containers/avi/chunks.h"

/* RLE8, RLE4, or "mrle" in any letter case. */
bool rlg_avi_is_our_codec(uint32_t compression);

/*
 * Whether an AVI has video, and all of it is of other codecs. If so, `offset` is that of a field
 * that names one. It reports nothing, and stops at the first stream that may be ours.
 */
bool rlg_avi_has_other_codec(struct walk *walk, struct reader input, size_t *offset);

#endif
