/*
 * failing_kernel CALL ERRNO|kill ARGUMENT BITS VALUE PROGRAM [ARGUMENT]...
 *
 * Runs a program on a mock kernel, where a system call fails (with ERRNO 0: returns 0) whenever
 * these bits of one of its arguments have this value. It stands in for an old kernel, a failing
 * disk, and a kill at a chosen moment.
 */
#include <seccomp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    COULD_NOT_START = 125
};

static uint32_t number(const char *text)
{
    return (uint32_t)strtoul(text, NULL, 0);
}

int main(int argc, char **argv)
{
    if (argc < 7)
        return COULD_NOT_START;
    const uint32_t action =
        strcmp(argv[2], "kill") == 0 ? SCMP_ACT_KILL_PROCESS : SCMP_ACT_ERRNO(number(argv[2]));
    const struct scmp_arg_cmp condition = {number(argv[3]), SCMP_CMP_MASKED_EQ, number(argv[4]),
                                           number(argv[5])};
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
    const int call = seccomp_syscall_resolve_name(argv[1]);
    if (seccomp_rule_add_array(filter, action, call, 1, &condition) == 0 &&
        seccomp_load(filter) == 0)
        execv(argv[6], argv + 6);
    _exit(COULD_NOT_START);
}
