/*
 * The filter is an allow-list. A call that is not on it fails with ENOSYS, so that a C library
 * which tries a newer call (clone3, openat2) falls back to one that the filter can inspect. Calls
 * that only an exploit would make end the process.
 */
#include "system/syscall_filter.h"

#include "text/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Calls are listed by name, since each architecture has only some of them. */
/* clang-format off */
static const char *const allowed[] = {
    /* open descriptors */
    "read", "readv", "pread64", "write", "writev", "close", "dup", "lseek", "_llseek", "poll",
    "ppoll", "ppoll_time64", "fstat", "fstat64",
    /* memory */
    "brk", "munmap", "mremap", "madvise",
    "sysinfo", /* glibc's qsort asks how much memory there is */
    /* threads */
    "futex", "futex_time64", "set_robust_list", "rseq", "sched_yield", "sched_getaffinity",
    "getpid", "gettid", "exit", "exit_group",
    /* signals, time and entropy */
    "rt_sigaction", "rt_sigprocmask", "rt_sigreturn", "sigreturn", "sigaltstack", "restart_syscall",
    "rt_sigtimedwait", "rt_sigtimedwait_time64",
    "clock_gettime", "clock_gettime64", "gettimeofday", "nanosleep", "clock_nanosleep",
    "clock_nanosleep_time64", "getrandom",
};
static const char *const allowed_to_readers[] = {
    "getdents64", "newfstatat", "fstatat64", "statx", "stat", "stat64", "lstat", "lstat64",
};
static const char *const allowed_to_writers[] = {
    "linkat", "renameat", "renameat2", "unlinkat", "mkdirat", "fsync", "umask",
    "fgetxattr", "lgetxattr",
};
static const char *const allowed_to_keep_owners[] = {"fchown", "fchown32"};
static const char *const fatal[] = {
    "execve", "execveat", "socket", "socketpair", "socketcall", "connect", "bind", "ptrace",
    "process_vm_writev",
};
/* clang-format on */

struct filter {
    scmp_filter_ctx rules;
    bool complete;
};

static void add_rule(struct filter *filter, uint32_t action, const char *name,
                     const struct scmp_arg_cmp *conditions, unsigned count)
{
    const int call = seccomp_syscall_resolve_name(name);
    if (call != __NR_SCMP_ERROR &&
        seccomp_rule_add_array(filter->rules, action, call, count, conditions) != 0)
        filter->complete = false;
}

static void add_rules(struct filter *filter, uint32_t action, const char *const *names,
                      size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_rule(filter, action, names[i], NULL, 0);
}

/* Allows the call when these bits of an argument have this value. */
static void allow_if(struct filter *filter, const char *name, unsigned argument, uint32_t bits,
                     uint32_t value)
{
    const struct scmp_arg_cmp condition = {argument, SCMP_CMP_MASKED_EQ, bits, value};
    add_rule(filter, SCMP_ACT_ALLOW, name, &condition, 1);
}

/* Allows openat with all of these flags, unless the new file would be set-uid or set-gid. */
static void allow_creating(struct filter *filter, uint32_t flags)
{
    const struct scmp_arg_cmp conditions[] = {{2, SCMP_CMP_MASKED_EQ, flags, flags},
                                              {3, SCMP_CMP_MASKED_EQ, S_ISUID | S_ISGID, 0}};
    add_rule(filter, SCMP_ACT_ALLOW, "openat", conditions, COUNT_OF(conditions));
}

static void allow_files(struct filter *filter, const struct sandbox *sandbox)
{
    const uint32_t unnamed = O_TMPFILE & ~O_DIRECTORY;
    /* O_ACCMODE would not do here: on musl it includes O_PATH. */
    const uint32_t changes = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | unnamed;
    allow_if(filter, "open", 1, changes, O_RDONLY);
    allow_if(filter, "openat", 2, changes, O_RDONLY);
    add_rules(filter, SCMP_ACT_ALLOW, allowed_to_readers, COUNT_OF(allowed_to_readers));
    if (!sandbox->writes)
        return;
    /* Only new files can be opened for writing, never one that exists. */
    allow_creating(filter, O_CREAT | O_EXCL);
    add_rules(filter, SCMP_ACT_ALLOW, allowed_to_writers, COUNT_OF(allowed_to_writers));
    if (sandbox->keeps_owners)
        add_rules(filter, SCMP_ACT_ALLOW, allowed_to_keep_owners, COUNT_OF(allowed_to_keep_owners));
}

static void allow_with_conditions(struct filter *filter)
{
    static const uint32_t commands[] = {F_GETFD, F_SETFD, F_GETFL};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        allow_if(filter, "fcntl", 1, UINT32_MAX, commands[i]);
        allow_if(filter, "fcntl64", 1, UINT32_MAX, commands[i]);
    }
    allow_if(filter, "mprotect", 2, PROT_EXEC, 0);
    allow_if(filter, "mmap2", 2, PROT_EXEC, 0);
#if defined(__s390__) /* mmap's arguments are in memory there, and clone's are swapped */
    add_rule(filter, SCMP_ACT_ALLOW, "mmap", NULL, 0);
    allow_if(filter, "clone", 1, CLONE_THREAD, CLONE_THREAD);
#else
#if !defined(__i386__) /* there, "mmap" is an old call that no C library makes */
    allow_if(filter, "mmap", 2, PROT_EXEC, 0);
#endif
    allow_if(filter, "clone", 0, CLONE_THREAD, CLONE_THREAD);
#endif
    /* The process may signal itself: to abort, and to end by a signal after cleaning up. */
    allow_if(filter, "tgkill", 0, UINT32_MAX, (uint32_t)getpid());
    allow_if(filter, "kill", 0, UINT32_MAX, (uint32_t)getpid());
}

bool load_syscall_filter(const struct sandbox *sandbox)
{
    struct filter filter = {seccomp_init(SCMP_ACT_ERRNO(ENOSYS)), true};
    if (filter.rules == NULL)
        return false;
    /* Level 3 came with Linux 4.14. Before it, killing would end one thread and hang the rest. */
    if (seccomp_api_get() >= 3) {
        add_rules(&filter, SCMP_ACT_KILL_PROCESS, fatal, COUNT_OF(fatal));
        (void)seccomp_attr_set(filter.rules, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_KILL_PROCESS);
    }
    add_rules(&filter, SCMP_ACT_ALLOW, allowed, COUNT_OF(allowed));
    if (sandbox->reads)
        allow_files(&filter, sandbox);
    allow_with_conditions(&filter);
    const bool loaded = filter.complete && seccomp_load(filter.rules) == 0;
    seccomp_release(filter.rules);
    return loaded;
}
