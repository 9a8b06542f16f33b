/*
 * Confines the process: no network, no new programs or processes, and no writing except to the
 * standard descriptors and in the folders that are named. Reading is open everywhere, since a list
 * may name any path, or nowhere. Enter it before any thread starts.
 */
#ifndef RLG_TOOLS_SANDBOX_H
#define RLG_TOOLS_SANDBOX_H

#include <stdbool.h>

enum {
    SANDBOX_SECCOMP = 1,
    SANDBOX_LANDLOCK = 2,
    SANDBOX_ALL_LAYERS = SANDBOX_SECCOMP | SANDBOX_LANDLOCK,
};

struct sandbox {
    bool wanted;
    bool reads;        /* files may be opened and examined */
    bool writes;       /* an output folder has been allowed */
    bool keeps_owners; /* a new file may be given the owner of the one that it replaces */
    int ruleset;       /* the descriptor of the Landlock ruleset, or -1 */
    bool knows_moves;  /* its version of Landlock can allow moves between folders */
};

/* Each call needs one call of sandbox_enter. Unless `wanted` is set, that confines nothing. */
void sandbox_prepare(struct sandbox *sandbox, bool wanted, bool reads);
void sandbox_allow_folder(struct sandbox *sandbox, int folder);
/* Returns the layers that now apply. */
unsigned sandbox_enter(struct sandbox *sandbox);

#endif
