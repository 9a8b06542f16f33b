/* What both tools do before and after their work. */
#ifndef RLG_TOOLS_SESSION_H
#define RLG_TOOLS_SESSION_H

#include "run/baseline.h"
#include "system/console.h"
#include "system/sandbox.h"

/* Threads only read it. They write to the console through the pool. */
struct session {
    struct options options;
    struct console console;
    struct buffer palette;
    struct buffer policy_values;
    struct baseline baseline;
    const char *sandbox; /* what applies: "seccomp+landlock", "seccomp", "landlock" or "none" */
    bool has_landlock;
    bool is_without_files; /* the sandbox lets no file be opened */
};

/* Parses the arguments, and then answers --help and the like or calls `run`. Returns the status. */
int run_tool(enum tool tool, int argc, char **argv, enum status (*run)(struct session *session));

void session_prepare_sandbox(const struct session *session, struct sandbox *sandbox);

/*
 * Enters the sandbox as --sandbox says, and reads the baseline inside it. For any status but
 * STATUS_VALID it has printed an error, and the run must end.
 */
enum status session_enter_sandbox(struct session *session, struct sandbox *sandbox);

#endif
