/* The seccomp layer of the sandbox. */
#ifndef RLG_TOOLS_SYSCALL_FILTER_H
#define RLG_TOOLS_SYSCALL_FILTER_H

#include <stdbool.h>

/* With `writes`, new files may be made, renamed and removed. Returns whether it was loaded. */
bool load_syscall_filter(bool writes);

#endif
