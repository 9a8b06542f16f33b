#include "core/cpu.h"

#if HAVE_AVX2
#include <cpuid.h>
#include <stdint.h>

static bool has_all(uint64_t bits, uint64_t wanted)
{
    return (bits & wanted) == wanted;
}

bool rlg_cpu_runs_avx2(unsigned features)
{
    if (!has_all(features, bit_OSXSAVE | bit_AVX))
        return false;
    unsigned saved = 0;
    unsigned extended = 0;
    unsigned unused = 0;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(unused) : "c"(0));
    __get_cpuid_count(7, 0, &unused, &extended, &unused, &unused);
    /* The system must also save the XMM and YMM registers, which are bits 1 and 2. */
    return has_all((uint64_t)saved << 32 | extended,
                   (uint64_t)6 << 32 | bit_AVX2 | bit_BMI | bit_BMI2);
}

/* Asks the CPU itself: __builtin_cpu_supports would bring a mutable global. */
bool rlg_cpu_has_avx2(void)
{
    unsigned features = 0;
    unsigned unused = 0;
    __get_cpuid(1, &unused, &unused, &features, &unused);
    return rlg_cpu_runs_avx2(features);
}
#else
/* WebAssembly's vector code takes AVX2's place. A module that has it loads only where it runs. */
bool rlg_cpu_has_avx2(void)
{
#ifdef __wasm_simd128__
    return true;
#else
    return false;
#endif
}
#endif
