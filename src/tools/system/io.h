/* Reads and writes that outlast signals, short counts and descriptors that do not block. */
#ifndef RLG_TOOLS_IO_H
#define RLG_TOOLS_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* At least one byte; or 0 at the end; or -1, with errno. */
ssize_t read_some(int fd, void *bytes, size_t size);

/* False with errno. */
bool write_all(int fd, const void *bytes, size_t size);

/* Makes a closed pipe or a file size limit an error to report, and fills descriptors 0 to 2. */
bool prepare_process(void);

#endif
