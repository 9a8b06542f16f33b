/* Runs the library on a test's input, and asserts on what comes of it. Includes cmocka. */
#ifndef RLG_TESTS_CHECK_H
#define RLG_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "bytes.h"
#include "rleguard/rleguard.h"

/* The context that check() uses. Its options last until reset_context(). */
rlg_context *test_context(void);
void set_option(rlg_option option, uint64_t value);
int reset_context(void **state);

/* An entry of a cmocka table: the test starts with the default options. */
#define TEST(function) cmocka_unit_test_setup(function, reset_context)

struct outcome {
    const rlg_report *report;
    const rlg_image *images; /* report->images of them; what they point at is gone */
    struct bytes rgba;       /* of all images, one after the other */
};

/*
 * Validates the input, from a heap block of its exact size, with and without vector checks. Then
 * decodes it in every layout, with and without vector code and a trace, at several strides. Asserts
 * that each way gives the same report and the same pixels. The outcome lasts until the next call.
 */
const struct outcome *check(const struct bytes *input);

/* Validates only: for an input too large to decode. */
const struct outcome *check_without_pixels(const struct bytes *input);

/* The rest is about the last check. */

/* The first finding with this code, or NULL. */
const rlg_finding *find_finding(rlg_code code);
/* Asserts that there is such a finding, and returns it. */
const rlg_finding *assert_finding(rlg_code code, uint64_t offset);
/* The same, and that there is no other. */
const rlg_finding *assert_only_finding(rlg_code code, uint64_t offset);
/* Asserts that the only findings are unsupported-variant and no-pictures, both at `offset`. */
void assert_no_pictures(uint64_t offset);
void assert_no_findings(void);
void assert_verdict(rlg_verdict verdict);
void assert_pixels(const void *rgba, size_t size);

/* Asserts that no proper prefix of the input is valid under RLG_STRICT. */
void assert_prefixes_refused(const struct bytes *input);

/*
 * Asserts that corpus/`name` holds these bytes, so that the corpus is what the tests build. With
 * RLG_WRITE_CORPUS=1 in the environment, writes the file instead.
 */
void keep_in_corpus(const char *name, const struct bytes *input);

#endif
