/* What every fuzz target includes: its entry point, its assertion and its source of variety. */
#ifndef RLG_FUZZ_FUZZ_H
#define RLG_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "rleguard/rleguard.h"

/* Each file of targets/ defines it, and returns 0. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert, it holds in every build. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* libFuzzer reads an array of bytes with this mark as further coverage. */
#ifdef __ELF__
#define EXTRA_COUNTERS __attribute__((used, section("__libfuzzer_extra_counters")))
#else
#define EXTRA_COUNTERS
#endif

/* Heap blocks of exactly `size` bytes, so that a sanitizer sees one byte too many. Never NULL. */
void *fuzz_allocate(size_t size);
void *fuzz_copy(const void *data, size_t size);

/* A stream of decisions. The same input always gives the same ones. */
struct choices {
    const uint8_t *bytes;
    size_t left;
    uint64_t state;
};

/* From a hash of the input, which so stays a plain file. */
struct choices choices_from_hash(const uint8_t *data, size_t size);
/* From the input's bytes, the last first, so that the engine steers each. Then from its hash. */
struct choices choices_from_bytes(const uint8_t *data, size_t size);

/* A number below `count`, which is 1 to 2^24. */
uint32_t choose(struct choices *choices, uint32_t count);
/* True once in `times`, and never for a byte of 0. */
bool one_in(struct choices *choices, uint32_t times);

/*
 * The oracle: walks a file in several ways, and aborts unless all agree and keep the promises of
 * rleguard.h. `formats` is as RLG_FORMATS. Policy and layout come from the file's hash, and
 * extremes.h says how large a picture may be. A second file may follow: see earlier_file.h.
 * Returns a context with the report, which lasts until the next call.
 */
const rlg_context *check_file(const uint8_t *data, size_t size, uint64_t formats);

#endif
