/* What every fuzz target includes: its entry point, its assertion and its source of variety. */
#ifndef RLG_FUZZ_FUZZ_H
#define RLG_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "choices.h"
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

/*
 * The oracle: walks a file in several ways, and aborts unless all agree and keep the promises of
 * rleguard.h. `formats` is as RLG_FORMATS. Policy and layout come from the file's hash, and
 * extremes.h says how large a picture may be. A second file may follow: see earlier_file.h.
 * Returns a context with the report, which lasts until the next call.
 */
const rlg_context *check_file(const uint8_t *data, size_t size, uint64_t formats);

#endif
