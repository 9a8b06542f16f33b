/*
 * Under MSan, the linker puts this between the engine and the target. The driver of AFL++ is not
 * instrumented, so MSan takes a file that it has read for uninitialised, and judges its arguments
 * by those of the last call that the previous input caused.
 */
#include "core/poison.h"

#if HAS_FEATURE(memory_sanitizer)
int run_target(const uint8_t *data, size_t size) __asm__("__real_LLVMFuzzerTestOneInput");
int enter_target(const uint8_t *data, size_t size) __asm__("__wrap_LLVMFuzzerTestOneInput");

/* A function with this attribute passes on all arguments as initialised. */
__attribute__((no_sanitize("memory"))) int enter_target(const uint8_t *data, size_t size)
{
    __msan_unpoison(data, size);
    return run_target(data, size);
}
#endif
