/*
 * Runs jobs on several threads and prints their results in the order in which they were taken.
 * Only a fixed number are under way or waiting, so memory does not grow with the number of jobs.
 */
#ifndef RLG_TOOLS_POOL_H
#define RLG_TOOLS_POOL_H

#include "system/console.h"

struct job {
    struct buffer out; /* for standard output */
    struct buffer err; /* for standard error */
    enum status status;
    bool skipped;

    struct pool *pool;
    uint64_t number;
    bool done;
};

struct work {
    void *shared;
    /* A thread's own state; NULL if there is no memory for it. */
    void *(*new_worker)(void *shared);
    void (*free_worker)(void *worker);
    /* Gives the worker its next input, if there is one. One thread at a time; it may block. */
    bool (*take)(void *worker);
    void (*run)(void *worker, struct job *job);
};

/* Does all the work, and returns the run's status. `threads` may be 0, for one on each core. */
enum status pool_run(const struct work *work, uint32_t threads, struct console *console);

/*
 * Waits until every earlier job is printed, then prints what this one has so far. From then until
 * the job ends, the console is its own.
 */
struct console *job_take_turn(struct job *job);

/* Keeps a job that prints without end from holding it all. */
void job_limit_text(struct job *job);

#endif
