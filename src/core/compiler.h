/* What the library asks of a compiler beyond C11. Each has an empty fallback. */
#ifndef RLG_CORE_COMPILER_H
#define RLG_CORE_COMPILER_H

#if defined(__GNUC__) && !defined(__FRAMAC__)
#define MUST_USE __attribute__((warn_unused_result))
/* Not the `cold` attribute: with it gcc 12 compiles whole token loops for size, at half the speed.
 */
#define COLD __attribute__((noinline))
/* For a walker that each caller specialises with a constant argument, and for what it calls. */
#define ALWAYS_INLINE inline __attribute__((always_inline))
/* For a short loop that should become vector code. gcc would unroll it first, and then fail to. */
#define KEEP_LOOP _Pragma("GCC unroll 1")
#else
#define MUST_USE
#define COLD
#define ALWAYS_INLINE inline
#define KEEP_LOOP
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
