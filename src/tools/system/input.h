/* Reads a whole input into memory. Nothing is mapped: a mapped file that shrinks is a SIGBUS. */
#ifndef RLG_TOOLS_INPUT_H
#define RLG_TOOLS_INPUT_H

#include "core/outcome.h"

#include <fcntl.h>

/* For a name that the user did not choose: opening it never waits. */
#define OPEN_WITHOUT_WAITING (O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)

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
