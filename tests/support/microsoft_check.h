/* What the tests of bitmaps, AVIs and PE files share. */
#ifndef RLG_TESTS_MICROSOFT_CHECK_H
#define RLG_TESTS_MICROSOFT_CHECK_H

#include "microsoft/writer.h"
#include "support/check.h"

/* Takes over `file`, and frees the one held before: a test need not free what it builds. */
struct bytes *hold(struct bytes file);

/* Holds the file and checks it. */
const struct outcome *check_held(struct bytes file);

/*
 * Asserts the last check's pixels, top row first. A hexadecimal digit is that index of the writer's
 * palette, '.' a pixel that was skipped and '#' black. Spaces are for the eye.
 */
void assert_picture(const char *picture);

/* The same, for `count` indices. */
void assert_indices(const uint8_t *indices, size_t count);

/* Asserts that the file is valid under RLG_STRICT, and keeps it in the corpus. */
void keep_valid(const char *name, const struct bytes *file);

/* Asserts that the file has only this finding, and keeps it in the corpus unless `name` is NULL. */
const rlg_finding *assert_shows(rlg_code code, size_t offset, const char *name,
                                const struct bytes *file);

/* The same for an uncompressed bitmap, which also has the note that says that it is one. */
const rlg_finding *assert_also_shows(rlg_code code, size_t offset, const char *name,
                                     const struct bytes *file);

/* Asserts that the last check found that note and nothing else. */
void assert_plain_and_sound(void);

/* Asserts the finding's two numbers, and that its message gives both. */
void assert_numbers(const rlg_finding *finding, uint64_t expected, uint64_t actual);

#endif
