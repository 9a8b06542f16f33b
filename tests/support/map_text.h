/* A file's map as text that a test can compare, such as "8 header, 4 pixels, 2 unmapped". */
#ifndef RLG_TESTS_MAP_TEXT_H
#define RLG_TESTS_MAP_TEXT_H

#include "support/check.h"

/*
 * Gives the length and kind of each stretch of bytes, from `start` to the input's end. Asserts the
 * verdict, that check_map finds no fault, and that decoding gives the same map as validating. The
 * text lasts until the next call.
 */
const char *map_text(const struct bytes *input, size_t start, rlg_verdict verdict);

#endif
