#include "run/hang_up.h"

#include "system/console.h"
#include "system/pool.h"

#include <errno.h>
#include <poll.h>
#include <stdatomic.h>
#include <unistd.h>

enum {
    CHECK_MS = 50
};

static enum tool watching_tool;
static atomic_uint inputs_at_work;

static void *wait_for_hang_up(void *unused)
{
    /* With no event asked for, poll returns only for an error or a hang-up. */
    struct pollfd output = {.fd = STDOUT_FILENO};
    while (poll(&output, 1, -1) < 0 && errno == EINTR)
        continue;
    if ((output.revents & (POLLERR | POLLHUP)) == 0)
        return unused;
    /* A client that has all its answers may close this pipe first. That is no failure. */
    while (atomic_load(&inputs_at_work) == 0)
        (void)poll(NULL, 0, CHECK_MS);
    print_error(watching_tool, "cannot write to standard output", "its reader has gone");
    _exit(STATUS_OUTPUT_FAILED);
}

void watch_for_hang_up(enum tool tool)
{
    watching_tool = tool;
    (void)start_watcher(wait_for_hang_up);
}

void work_begins(void)
{
    atomic_fetch_add(&inputs_at_work, 1);
}

void work_ends(void)
{
    atomic_fetch_sub(&inputs_at_work, 1);
}
