/* Reads a whole input into memory. Nothing is mapped: a mapped file that shrinks raises SIGBUS. */
#ifndef RLG_TOOLS_INPUT_H
#define RLG_TOOLS_INPUT_H

#include "text/outcome.h"

#include <fcntl.h>

/*
 * Opens a name that the user did not choose, as openat does with O_RDONLY and `flags`. It never
 * waits for the writer of a pipe, but it does wait for another process to give up a lease.
 */
int open_untrusted(int directory, const char *path, int flags);

/* Opens a path from the command line, where "-" is standard input; or gives -1, with errno. */
int open_argument(const char *path);

/*
 * Reads `fd` to its end, into `bytes`, and closes it. Without `allow_streams` it must be a regular
 * file. The outcome gets the size, or the reason for a failure.
 */
bool read_input(int fd, bool allow_streams, uint64_t max_bytes, const struct options *options,
                struct buffer *bytes, struct outcome *outcome);

/* Returns the reason why a file with this st_mode is not read. */
const char *describe_non_file(mode_t mode);

#endif
