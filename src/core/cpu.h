/* Which vector code this build has, and whether this CPU runs it. */
#ifndef RLG_CORE_CPU_H
#define RLG_CORE_CPU_H

#include <stdbool.h>

#if defined(__FRAMAC__)
/* The proofs see each choice between plain and vector code, but not the vector code itself. */
#define HAVE_AVX2 1
#elif defined(__x86_64__) && defined(__GNUC__)
#define HAVE_AVX2 1
/* Marks each function of an _avx2.c file, so that no file needs compiler flags of its own. */
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2")))
/* A small piece of such a function. */
#define VECTOR_STEP static inline __attribute__((always_inline)) TARGET_AVX2
#else
#define HAVE_AVX2 0
#endif

bool rlg_cpu_has_avx2(void);

#if HAVE_AVX2
/* The same, given the feature bits that CPUID's leaf 1 has in ECX. */
bool rlg_cpu_runs_avx2(unsigned features);
#endif

#endif
