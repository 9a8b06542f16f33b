#include "core/cpu.h"

#if HAVE_AVX2
#include <cpuid.h>

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

/* Asks the CPU itself: __builtin_cpu_supports would bring a mutable global. */
bool rlg_cpu_has_avx2(void)
{
    unsigned eax = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    unsigned extended = 0;
    __get_cpuid(1, &eax, &extended, &ecx, &edx);
    bool usable = has_all(ecx, bit_OSXSAVE | bit_AVX);
    if (usable) {
        /* The system must save the XMM and YMM registers. */
        __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
        usable = has_all(eax, 6);
        extended = 0;
        __get_cpuid_count(7, 0, &eax, &extended, &ecx, &edx);
        usable &= has_all(extended, bit_AVX2 | bit_BMI | bit_BMI2);
    }
    return usable;
}
#else
bool rlg_cpu_has_avx2(void)
{
    return false;
}
#endif
