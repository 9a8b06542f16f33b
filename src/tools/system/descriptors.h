/* The descriptors that the process inherited. Neither layer of the sandbox restricts them. */
#ifndef RLG_TOOLS_DESCRIPTORS_H
#define RLG_TOOLS_DESCRIPTORS_H

#include <stdbool.h>

/*
 * Closes every descriptor above 2. With `keep_readable`, those that can only be read stay open, and
 * a regular file that was open for writing too is reopened read-only under the same number, since
 * an input may be named /dev/fd/N.
 */
void close_inherited_descriptors(bool keep_readable);

#endif
