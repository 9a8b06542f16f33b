/* Landlock decides where the process may write; the system call filter, what else it may do. */
#include "system/sandbox.h"

#include "system/descriptors.h"
#include "system/instrumentation.h"
#include "system/syscall_filter.h"

#include <linux/landlock.h>
#include <stdint.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The installed headers may lack these rights. The numbers are the ABI versions that add them. */
enum {
    FS_ABI_1 = (1 << 13) - 1,
    FS_REFER = 1 << 13,     /* 2 */
    FS_TRUNCATE = 1 << 14,  /* 3 */
    NET_TCP = 3,            /* 4: bind and connect */
    FS_IOCTL_DEV = 1 << 15, /* 5 */
    SCOPE_IPC = 3,          /* 6: abstract sockets and signals */
};

struct ruleset_attributes {
    uint64_t file_system;
    uint64_t network;
    uint64_t scopes;
};

static int create_ruleset(long abi, bool reads)
{
    if (abi < 1)
        return -1;
    const uint64_t rights = FS_ABI_1 | (abi >= 2 ? FS_REFER : 0) | (abi >= 3 ? FS_TRUNCATE : 0) |
                            (abi >= 5 ? FS_IOCTL_DEV : 0);
    const uint64_t reading = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
    const struct ruleset_attributes denied = {
        .file_system = reads ? rights & ~reading : rights,
        .network = abi >= 4 ? NET_TCP : 0,
        .scopes = abi >= 6 ? SCOPE_IPC : 0,
    };
    return (int)syscall(SYS_landlock_create_ruleset, &denied, sizeof denied, 0);
}

void sandbox_prepare(struct sandbox *sandbox, bool wanted, bool reads)
{
    *sandbox = (struct sandbox){.wanted = wanted, .reads = reads, .ruleset = -1};
    if (!wanted)
        return;
    close_inherited_descriptors(reads);
    const long abi = syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
    sandbox->ruleset = create_ruleset(abi, reads);
    sandbox->knows_moves = abi >= 2;
}

void sandbox_allow_folder(struct sandbox *sandbox, int folder)
{
    const struct landlock_path_beneath_attr rule = {
        .allowed_access = LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_WRITE_FILE |
                          LANDLOCK_ACCESS_FS_REMOVE_FILE | LANDLOCK_ACCESS_FS_MAKE_DIR |
                          LANDLOCK_ACCESS_FS_REMOVE_DIR | (sandbox->knows_moves ? FS_REFER : 0),
        .parent_fd = folder,
    };
    sandbox->writes = true;
    /* If this fails the folder stays closed, and writing to it is reported. */
    if (sandbox->ruleset >= 0)
        (void)syscall(SYS_landlock_add_rule, sandbox->ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule,
                      0);
}

unsigned sandbox_enter(struct sandbox *sandbox)
{
    unsigned layers = 0;
    if (sandbox->wanted && prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0) {
        prepare_instrumentation();
        if (sandbox->ruleset >= 0 && syscall(SYS_landlock_restrict_self, sandbox->ruleset, 0) == 0)
            layers |= SANDBOX_LANDLOCK;
        if (load_syscall_filter(sandbox))
            layers |= SANDBOX_SECCOMP;
    }
    if (sandbox->ruleset >= 0)
        (void)close(sandbox->ruleset);
    sandbox->ruleset = -1;
    return layers;
}
