/*
 * Shows the sanitizers the bounds that they cannot see: those of arrays that lie side by side in
 * the context, the encoder or a workspace. In any other build all of this is nothing.
 *
 * Memory is poisoned only while the library runs. It is the caller's, who may reuse it at any time,
 * so whoever poisons a range unpoisons it before the public call returns.
 */
#ifndef RLG_CORE_POISON_H
#define RLG_CORE_POISON_H

#include <stddef.h>
#include <stdint.h>

#if defined(__has_feature)
#define HAS_FEATURE(feature) __has_feature(feature)
#else
#define HAS_FEATURE(feature) 0
#endif

#if defined(__SANITIZE_ADDRESS__) || HAS_FEATURE(address_sanitizer)
#include <sanitizer/asan_interface.h>

/* The room to leave between two parts of a workspace. */
#define GUARD_SIZE 128
/* Declares a guard after an array in a struct. It takes no semicolon. */
#define GUARD(name) uint8_t name[GUARD_SIZE];
#define POISON(memory, size) __asan_poison_memory_region(memory, size)
#define UNPOISON(memory, size) __asan_unpoison_memory_region(memory, size)
#define POISON_GUARD(guard) POISON(guard, GUARD_SIZE)
#define UNPOISON_GUARD(guard) UNPOISON(guard, GUARD_SIZE)
#else
#define GUARD_SIZE 0
#define GUARD(name)
#define POISON(memory, size) ((void)(memory), (void)(size))
#define UNPOISON(memory, size) ((void)(memory), (void)(size))
#define POISON_GUARD(guard) ((void)0)
#define UNPOISON_GUARD(guard) ((void)0)
#endif

#if HAS_FEATURE(memory_sanitizer)
#include <sanitizer/msan_interface.h>

/* What an earlier file left there must not be used. */
#define MARK_UNINITIALISED(memory, size) __msan_allocated_memory(memory, size)
#else
#define MARK_UNINITIALISED(memory, size) ((void)(memory), (void)(size))
#endif

#endif
