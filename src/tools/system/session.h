/* What both tools do before and after their work. */
#ifndef RLG_TOOLS_SESSION_H
#define RLG_TOOLS_SESSION_H

#include "system/console.h"
#include "system/sandbox.h"

/* Threads only read it, but for the console, which they reach through the pool. */
struct session {
    struct options options;
    struct console console;
    struct buffer palette;
    const char *sandbox; /* what applies: "seccomp+landlock", "seccomp", "landlock" or "none" */
    bool has_landlock;
};

/* A tool's main(): parses the arguments, answers --help and the like, or else calls `run`. */
int run_tool(enum tool tool, int argc, char **argv, enum status (*run)(struct session *session));

/* Enters the sandbox as --sandbox says. False, after a complaint, if the run must not go on. */
bool session_confine(struct session *session, struct sandbox *sandbox);

#endif
