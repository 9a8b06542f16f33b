/* The seccomp layer of the sandbox. */
#ifndef RLG_TOOLS_SYSCALL_FILTER_H
#define RLG_TOOLS_SYSCALL_FILTER_H

#include "system/sandbox.h"

/* Returns whether the filter was loaded. */
bool load_syscall_filter(const struct sandbox *sandbox);

#endif
