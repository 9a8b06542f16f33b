#include "system/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    WINDOW = 2 * MAX_JOBS, /* jobs that are under way, or done and not yet printed */
    STACK_BYTES = 1024 * 1024,
    MAX_BUFFERED_TEXT = 4 * 1024,
};

struct pool {
    const struct work *work;
    struct console *console;
    uint32_t window; /* how many of `jobs` are used; one thread needs only one */

    pthread_mutex_t taking; /* guards the next five, and is held through work->take */
    bool exhausted;
    uint64_t taken;
    uint32_t threads_wanted;
    uint32_t threads_started;
    pthread_t threads[MAX_JOBS];

    pthread_mutex_t printing; /* guards `printed`, each job's `done`, and the console */
    pthread_cond_t advanced;
    uint64_t printed;
    struct job jobs[WINDOW];
};

static uint32_t count_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 0 ? (uint32_t)cores : 1;
}

/* Waits until at most `ahead` of the jobs before `number` are not yet printed. */
static void wait_for_printing(struct pool *pool, uint64_t number, uint64_t ahead)
{
    pthread_mutex_lock(&pool->printing);
    while (number - pool->printed > ahead)
        pthread_cond_wait(&pool->advanced, &pool->printing);
    pthread_mutex_unlock(&pool->printing);
}

static void print_text(struct pool *pool, struct job *job)
{
    console_print(pool->console, &job->out);
    console_print_error(pool->console, &job->err);
}

struct console *job_wait_for_console(struct job *job)
{
    wait_for_printing(job->pool, job->number, 0);
    print_text(job->pool, job);
    return job->pool->console;
}

void job_flush_if_large(struct job *job)
{
    if (job->out.size > MAX_BUFFERED_TEXT)
        job_wait_for_console(job);
}

/* The thread that ends the oldest job prints it, and the finished jobs that follow it. */
static void end_job(struct pool *pool, struct job *job)
{
    pthread_mutex_lock(&pool->printing);
    job->done = true;
    if (job->number == pool->printed) {
        for (; job->done; job = &pool->jobs[++pool->printed % pool->window]) {
            print_text(pool, job);
            summary_add(&pool->console->summary, &job->result);
            job->done = false;
        }
        console_idle(pool->console);
        pthread_cond_broadcast(&pool->advanced);
    }
    pthread_mutex_unlock(&pool->printing);
}

static void *work_until_done(void *argument);

/* One thread starts for each job taken, so a short run starts few. A failure only costs speed. */
static void start_thread(struct pool *pool)
{
    pthread_attr_t attributes;
    if (pool->threads_started == pool->threads_wanted || pthread_attr_init(&attributes) != 0)
        return;
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_t *thread = &pool->threads[pool->threads_started];
    if (pthread_create(thread, &attributes, work_until_done, pool) == 0)
        pool->threads_started++;
    else
        pool->threads_wanted = pool->threads_started;
    pthread_attr_destroy(&attributes);
}

static struct job *take_job(struct pool *pool, void *worker)
{
    struct job *job = NULL;
    pthread_mutex_lock(&pool->taking);
    pool->exhausted = pool->exhausted || !pool->work->take(worker);
    if (!pool->exhausted) {
        wait_for_printing(pool, pool->taken, pool->window - 1);
        job = &pool->jobs[pool->taken % pool->window];
        job->pool = pool;
        job->number = pool->taken++;
        job->result = (struct result){.status = STATUS_INVALID}; /* until the job says otherwise */
        start_thread(pool);
    }
    pthread_mutex_unlock(&pool->taking);
    return job;
}

static void *work_until_done(void *argument)
{
    struct pool *pool = argument;
    void *worker = pool->work->new_worker(pool->work->shared);
    if (worker == NULL)
        return NULL;
    for (struct job *job; (job = take_job(pool, worker)) != NULL;) {
        pool->work->run(worker, job);
        end_job(pool, job);
    }
    pool->work->free_worker(worker);
    return NULL;
}

bool pool_run(const struct work *work, uint32_t jobs, struct console *console)
{
    if (jobs == 0)
        jobs = count_cores();
    struct pool pool = {.work = work,
                        .console = console,
                        .window = jobs > 1 ? WINDOW : 1,
                        .taking = PTHREAD_MUTEX_INITIALIZER,
                        .printing = PTHREAD_MUTEX_INITIALIZER,
                        .advanced = PTHREAD_COND_INITIALIZER,
                        .threads_wanted = (jobs < MAX_JOBS ? jobs : MAX_JOBS) - 1};
    work_until_done(&pool);
    for (uint32_t i = 0; i < pool.threads_started; i++)
        pthread_join(pool.threads[i], NULL);
    for (size_t i = 0; i < WINDOW; i++) {
        buffer_free(&pool.jobs[i].out);
        buffer_free(&pool.jobs[i].err);
    }
    return pool.exhausted;
}

bool start_watcher(void *(*watch)(void *unused))
{
    const size_t stack_bytes = (size_t)256 * 1024;
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    (void)pthread_attr_setstacksize(&attributes, stack_bytes);
    (void)pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    const bool started = pthread_create(&thread, &attributes, watch, NULL) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}
