/* Cleans a test's input, and asserts what holds for every clean file. */
#ifndef RLG_TESTS_CLEANING_H
#define RLG_TESTS_CLEANING_H

#include "rleguard/clean.h"
#include "support/encoding.h"

/*
 * Cleans with the test's context, in memory of exactly the size that was asked for. Asserts that
 * a growing output gets the same bytes, that the result cleans to itself and loses nothing, and,
 * unless the input is invalid or is drawn on a background, that it shows the same pixels.
 * Frees the input. The result is the last one checked, and lasts until the next call.
 */
const struct bytes *cleaned(struct bytes input);
const struct bytes *cleaned_with_palette(struct bytes input);
const struct bytes *cleaned_on(uint32_t background, bool keeps_palette, struct bytes input);

/* The rlg_loss bits of that result. */
uint32_t last_losses(void);

/* Asserts that both inputs give one clean copy. Frees them. */
void assert_clean_alike(struct bytes a, struct bytes b);

/* An rlg_grow_function for a struct bytes, whose size is all its room. */
void *grow_bytes(void *user, size_t size);

/* Asserts that neither call of clean.h takes the input, for this reason. Frees the input. */
void assert_not_cleaned(struct bytes input, rlg_code reason);

/* Asserts that the file ends with these bytes. */
#define ASSERT_ENDS_WITH(file, ...)                                                                \
    assert_ends_with(file, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
void assert_ends_with(const struct bytes *file, const void *tail, size_t size);

/* A little-endian field of the file. */
uint32_t field_of(const struct bytes *file, size_t offset, size_t width);

#endif
