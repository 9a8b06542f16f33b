/* Reads and writes that retry after signals and short counts, and on non-blocking descriptors. */
#ifndef RLG_TOOLS_IO_H
#define RLG_TOOLS_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Returns the number of bytes read, which is 0 only at the end; or -1, with errno set. */
ssize_t read_some(int fd, void *bytes, size_t size);

/* On failure it returns false, with errno set. */
bool write_all(int fd, const void *bytes, size_t size);

/* Ignores SIGPIPE and SIGXFSZ, so a write fails instead. Keeps descriptors 0 to 2 open. */
bool prepare_process(void);

#endif
