/*
 * The path that both tools take for each input: find it, read it, hand it to the tool, and report
 * the outcome. Only the third step differs between them.
 */
#ifndef RLG_TOOLS_WORKER_H
#define RLG_TOOLS_WORKER_H

#include "run/checker.h"
#include "run/sources.h"
#include "system/pool.h"

/* One thread's state. The item, the job and the checker's input are those of the current input. */
struct worker {
    struct checker checker;
    struct item item;
    struct job *job;
    void *tool_state;
};

struct tool_steps {
    void *shared;
    /* May be NULL. It is called first. To end the run, it prints an error and returns false. */
    bool (*preview)(void *shared, const struct sources *sources);
    /* May be NULL. An item for which it returns false is passed over, with no report. */
    bool (*is_input)(void *shared, const struct item *item);
    /* May be NULL. It prepares a thread's `tool_state`, and returns false if there is no memory. */
    bool (*start_worker)(struct worker *worker, void *shared);
    /* May be NULL. It is called also after `start_worker` has failed. */
    void (*stop_worker)(struct worker *worker);
    /* Works on an input that has been read. */
    void (*process)(struct worker *worker);
    /* May be NULL. It is called after each report, while the checker still has the input. */
    void (*finish)(struct worker *worker);
};

/* Returns the run's exit status. The sandbox must have been entered. */
enum status process_inputs(struct session *session, const struct tool_steps *steps);

#endif
