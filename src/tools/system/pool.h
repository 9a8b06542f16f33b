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
    struct result result;

    struct pool *pool;
    uint64_t number;
    bool done;
};

struct work {
    void *shared;
    /* Returns a thread's own state, or NULL if there is no memory for it. */
    void *(*new_worker)(void *shared);
    void (*free_worker)(void *worker);
    /* Gives the worker its next input, if there is one. Calls never overlap, and may block. */
    bool (*take)(void *worker);
    void (*run)(void *worker, struct job *job);
};

/* Does the work on up to `jobs` threads (0: one for each core). False means a lack of memory. */
bool pool_run(const struct work *work, uint32_t jobs, struct console *console);

/*
 * Waits until every earlier job is printed, then prints what this one has so far. From then until
 * the job ends, only this job uses the console.
 */
struct console *job_wait_for_console(struct job *job);

/* Prints the job's text so far if it has grown large, so that its memory stays bounded. */
void job_flush_if_large(struct job *job);

/* Starts a thread outside the pool, with a small stack. Nobody waits for it to end. */
bool start_watcher(void *(*watch)(void *unused));

#endif
