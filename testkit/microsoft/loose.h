/*
 * Builds bitmaps and AVIs from a stream of choices. Sizes, counts and the index are computed, so
 * most files are strictly valid, and the others are close to it.
 */
#ifndef RLG_TESTKIT_MICROSOFT_LOOSE_H
#define RLG_TESTKIT_MICROSOFT_LOOSE_H

#include "bytes.h"
#include "choices.h"

/* The caller frees the file. */
struct bytes generate_bitmap(struct choices *choices);
struct bytes generate_uncompressed_bitmap(struct choices *choices);
struct bytes generate_avi(struct choices *choices);

#endif
