#include "system/instrumentation.h"

#include <stdio.h>

/* These symbols are weak, so each is NULL in a build without its run-time library. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): not our names */
__attribute__((weak)) void __lsan_do_leak_check(void);
__attribute__((weak)) const char *__llvm_profile_get_filename(void);
__attribute__((weak)) int __llvm_profile_set_file_object(FILE *file, int merge);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

void prepare_instrumentation(void)
{
    /* The leak check needs ptrace, and runs only once. Use --sandbox=off to have it at exit. */
    if (__lsan_do_leak_check != NULL)
        __lsan_do_leak_check();

    /* The profile is opened now. Appending is safe, as one file may hold several raw profiles. */
    if (__llvm_profile_get_filename != NULL && __llvm_profile_set_file_object != NULL) {
        FILE *profile = fopen(__llvm_profile_get_filename(), "ab");
        if (profile != NULL)
            __llvm_profile_set_file_object(profile, 0);
    }
}
