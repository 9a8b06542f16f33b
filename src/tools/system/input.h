/* Reads a whole input into memory. Nothing is mapped: a mapped file that shrinks is a SIGBUS. */
#ifndef RLG_TOOLS_INPUT_H
#define RLG_TOOLS_INPUT_H

#include "core/outcome.h"

#include <fcntl.h>

/*
 * Opens a name that the user did not choose, as openat does with O_RDONLY and `flags`. It never
 * waits for the writer of a pipe, but it does wait for another process to give up a lease.
 */
int open_untrusted(int directory, const char *path, int flags);

/* Opens a path from the command line, where "-" is standard input; or gives -1, with errno. */
int open_argument(const char *path);

/*
 * Reads `fd` to its end and closes it. Unless `streams` is set it must be a regular file. On
 * success the outcome has the data, which is in `bytes`; otherwise it has the reason.
 */
bool read_input(int fd, bool streams, uint64_t max_bytes, const struct options *options,
                struct buffer *bytes, struct outcome *outcome);

/* Why a file of this st_mode is not read. */
const char *not_a_file(mode_t mode);

#endif
