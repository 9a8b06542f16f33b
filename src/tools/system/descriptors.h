/* The descriptors that the process inherited. Neither layer of the sandbox restricts them. */
#ifndef RLG_TOOLS_DESCRIPTORS_H
#define RLG_TOOLS_DESCRIPTORS_H

/*
 * Closes every descriptor above 2 that can be written to. A regular file that was open for reading
 * too is reopened read-only under the same number, since an input may be named /dev/fd/N.
 */
void close_writable_descriptors(void);

#endif
