/* What the tests of RLE-DIB and of the API share. They all walk RLE-DIB files. */
#ifndef RLG_TESTS_RLE_DIB_CHECK_H
#define RLG_TESTS_RLE_DIB_CHECK_H

#include "rle_dib/writer.h"
#include "support/check.h"

/* Checks a file and takes it over: it lasts until the next call, as last_file(). */
const struct outcome *check_file(struct bytes file);
const struct bytes *last_file(void);
/* The same, for a file of this one sub-image. */
const struct outcome *check_sub(struct sub_image *sub);

/* A file of one opaque 5-bit image. Its row y has the grey 8 * (y + 1). */
struct bytes flat_file(uint32_t width, uint32_t height);

void assert_values(const rlg_finding *finding, uint64_t expected, uint64_t actual);

/* Memory in which the library should poison guards, and the most that were poisoned at one time. */
struct guard_watch {
    const void *memory;
    size_t size;
    size_t most;
};

/* Counts the guards at each line of the test context's trace. Skips the test without ASan. */
void watch_guards(struct guard_watch *watch);
void assert_guards_seen_and_lifted(const struct guard_watch *watch, size_t guards);

#define ASSERT_PIXELS(...)                                                                         \
    assert_pixels((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
#define GREY(value) value, value, value, 255
#define CLEAR 0, 0, 0, 0

#endif
