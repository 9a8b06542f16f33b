/* Writes an AVI from a line of text that shows how its chunks nest. */
#ifndef RLG_TESTS_AVI_LAYOUT_H
#define RLG_TESTS_AVI_LAYOUT_H

#include "support/microsoft_check.h"

/*
 * A layout is a row of tags, each with sound contents. `type(...)` is a list, ^ marks the offset
 * that a test is about, and vids, auds and txts stand for the strh of such a stream.
 */
#define VIDEO "strl(vids strf)"
#define AUDIO "strl(auds strf)"
#define HDRL "hdrl(avih " VIDEO ")"
#define MOVI "movi(00dc)"
#define BODY HDRL MOVI

/* The offset of the last ^. */
extern size_t mark;

/* The file is held. Its headers promise `frames`. */
struct bytes *laid_out(const char *layout, size_t frames);

/* The layout, which has one frame, gives one finding: `code`, at `distance` from its mark. */
const rlg_finding *assert_marked(rlg_code code, size_t distance, const char *name,
                                 const char *layout);

#endif
