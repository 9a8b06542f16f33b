#include "system/input.h"

#include "system/io.h"
#include "system/pages.h"

#include <errno.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    STREAM_STEP = 64 * 1024,
    LEASE_RETRY_MS = 10,
    LEASE_WAIT_MS = 60 * 1000, /* by default, Linux breaks a lease by force after 45 seconds */
};

enum reading {
    READ_WHOLE,
    READ_TOO_MUCH,
    READ_NO_MEMORY,
    READ_FAILED, /* with errno */
};

int open_untrusted(int directory, const char *path, int flags)
{
    /* On a leased file, O_NONBLOCK asks the holder to let go, and fails until it has. */
    for (int waited = 0;; waited += LEASE_RETRY_MS) {
        const int fd =
            openat(directory, path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC | flags);
        if (fd >= 0 || errno != EWOULDBLOCK || waited >= LEASE_WAIT_MS)
            return fd;
        (void)poll(NULL, 0, LEASE_RETRY_MS);
    }
}

int open_argument(const char *path)
{
    return is_dash(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
}

const char *describe_non_file(mode_t mode)
{
    if (S_ISDIR(mode))
        return "a directory, not a file";
    if (S_ISLNK(mode))
        return "a symbolic link, which is not followed inside a directory; see --follow-links";
    if (S_ISFIFO(mode))
        return "a pipe, which is read only when it is named on the command line";
    return "not a regular file";
}

/* Reads at most one byte more than `most`. `expected` is a regular file's size, or RLG_NONE. */
static enum reading read_to_end(int fd, uint64_t expected, uint64_t most, struct buffer *bytes)
{
    if (!reserve_pages(bytes, expected != RLG_NONE ? expected + 1 : STREAM_STEP))
        return READ_NO_MEMORY;
    for (;;) {
        if (bytes->size == bytes->capacity && !buffer_reserve(bytes, STREAM_STEP))
            return READ_NO_MEMORY;
        size_t wanted = bytes->capacity - bytes->size;
        if (wanted > most - bytes->size)
            wanted = (size_t)(most - bytes->size) + 1;
        const ssize_t count = read_some(fd, bytes->data + bytes->size, wanted);
        if (count < 0)
            return READ_FAILED;
        bytes->size += (size_t)count;
        if (bytes->size > most)
            return READ_TOO_MUCH;
        /* A regular file that was asked for more and gave just its size is at its end. */
        if (count == 0 || bytes->size == expected)
            return READ_WHOLE;
    }
}

/* Returns the unread size of a regular file. Standard input need not be at its start. */
static uint64_t bytes_left(int fd, const struct stat *status, bool may_have_moved)
{
    const off_t position = may_have_moved ? lseek(fd, 0, SEEK_CUR) : 0;
    if (position > status->st_size)
        return 0;
    return (uint64_t)(status->st_size - (position > 0 ? position : 0));
}

static bool read_open_input(int fd, bool allow_streams, uint64_t max_bytes,
                            const struct options *options, struct buffer *bytes,
                            struct outcome *outcome)
{
    struct stat status;
    if (fstat(fd, &status) != 0) {
        outcome_errno(outcome, errno);
        return false;
    }
    const bool regular = S_ISREG(status.st_mode);
    if (!regular && (!allow_streams || S_ISDIR(status.st_mode))) {
        outcome_unreadable(outcome, describe_non_file(status.st_mode));
        return false;
    }
    const uint64_t size = regular ? bytes_left(fd, &status, allow_streams) : RLG_NONE;
    outcome->size = size;
    if (regular && size > max_bytes) {
        outcome_add_stop(outcome, options, RLG_LIMIT_BYTES, max_bytes, size);
        return false;
    }

    const enum reading reading = read_to_end(fd, size, regular ? size : max_bytes, bytes);
    if (reading == READ_FAILED)
        outcome_errno(outcome, errno);
    else if (reading == READ_NO_MEMORY)
        outcome_add_stop(outcome, options, RLG_OUT_OF_MEMORY, RLG_NONE, RLG_NONE);
    else if (regular && bytes->size != size)
        outcome_unreadable(outcome, "its size changed while it was read");
    else if (reading == READ_TOO_MUCH)
        outcome_add_stop(outcome, options, RLG_LIMIT_BYTES, max_bytes, RLG_NONE);
    else {
        outcome->size = bytes->size;
        return true;
    }
    return false;
}

bool read_input(int fd, bool allow_streams, uint64_t max_bytes, const struct options *options,
                struct buffer *bytes, struct outcome *outcome)
{
    bytes->size = 0;
    const bool is_read = read_open_input(fd, allow_streams, max_bytes, options, bytes, outcome);
    (void)close(fd);
    return is_read;
}
