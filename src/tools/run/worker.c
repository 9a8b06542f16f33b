#include "run/worker.h"

#include "run/digest.h"
#include "run/hang_up.h"
#include "run/report.h"
#include "run/requests.h"
#include "system/input.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

struct run {
    const struct session *session;
    const struct tool_steps *steps;
    struct sources sources;
    struct requests requests; /* with --framed, in place of the sources */
};

struct thread {
    struct run *run;
    struct worker worker;
};

static void free_thread(void *state)
{
    struct thread *thread = state;
    if (thread->run->steps->stop_worker != NULL)
        thread->run->steps->stop_worker(&thread->worker);
    checker_free(&thread->worker.checker);
    buffer_free(&thread->worker.item.path);
    free(thread);
}

static void *new_thread(void *shared)
{
    struct run *run = shared;
    struct thread *thread = calloc(1, sizeof *thread);
    if (thread == NULL || !checker_init(&thread->worker.checker, run->session)) {
        free(thread);
        return NULL;
    }
    thread->run = run;
    if (run->steps->start_worker == NULL ||
        run->steps->start_worker(&thread->worker, run->steps->shared))
        return thread;
    free_thread(thread);
    return NULL;
}

static bool take_item(void *state)
{
    struct thread *thread = state;
    struct run *run = thread->run;
    struct item *item = &thread->worker.item;
    if (run->session->options.framed)
        return requests_next(&run->requests, &thread->worker.checker);
    while (sources_next(&run->sources, item)) {
        if (run->steps->is_input == NULL || run->steps->is_input(run->steps->shared, item))
            return true;
        if (item->fd >= 0)
            (void)close(item->fd);
    }
    return false;
}

/* Landlock lets no process look into one that is outside its sandbox. */
static bool is_refused_by_landlock(const struct session *session, const char *path, int error)
{
    return error == EACCES && session->has_landlock && fnmatch("/proc/[0-9]*/fd/*", path, 0) == 0;
}

static bool read_item(const struct session *session, struct checker *checker, struct item *item)
{
    struct outcome *outcome = &checker->outcome;
    if (session->options.framed) /* A request is read when it is taken. */
        return outcome->stop.details.code == 0;
    const char *path = buffer_string(&item->path);
    outcome_start(outcome, path, item->path.failed ? 0 : item->path.size);
    if (item->problem != NULL) {
        outcome_unreadable(outcome, item->problem);
        return false;
    }
    if (item->error == 0 && item->origin == FROM_ARGUMENT) {
        item->fd = open_argument(path);
        item->error = item->fd < 0 ? errno : 0;
    }
    if (item->error == 0)
        return checker_read(checker, item->fd, item->origin == FROM_ARGUMENT);
    if (is_refused_by_landlock(session, path, item->error))
        outcome_unreadable(outcome, "the sandbox refuses another process's /proc/PID/fd/N; "
                                    "pass the descriptor on and name it /dev/fd/N");
    else
        outcome_errno(outcome, item->error);
    return false;
}

static void process_item(void *state, struct job *job)
{
    struct thread *thread = state;
    const struct session *session = thread->run->session;
    struct checker *checker = &thread->worker.checker;
    struct outcome *outcome = &checker->outcome;
    thread->worker.job = job;
    if (read_item(session, checker, &thread->worker.item)) {
        if (session->options.sha256 || session->options.baseline != NULL)
            add_digest(outcome, &checker->input);
        work_begins();
        thread->run->steps->process(&thread->worker);
        checker_update_outcome(checker);
        outcome->is_fixable = checker_is_fixable(checker);
        work_ends();
    }
    outcome->skipped =
        session->options.skip_unsupported && outcome_exit_status(outcome) == STATUS_UNSUPPORTED;
    outcome->known =
        outcome->failure == STATUS_VALID && baseline_knows(&session->baseline, outcome);
    outcome->has_sha256 &= session->options.sha256; /* It is reported only on request. */
    report_outcome(job, outcome, session);
    if (thread->run->steps->finish != NULL)
        thread->run->steps->finish(&thread->worker);
    checker_reset(checker);
}

enum status process_inputs(struct session *session, const struct tool_steps *steps)
{
    struct run run = {.session = session, .steps = steps};
    sources_open(&run.sources, &session->options);
    requests_open(&run.requests);
    if (steps->preview != NULL && !steps->preview(steps->shared, &run.sources))
        return STATUS_OVER_LIMIT;
    session->console.flush_each_result |= run.sources.list_is_stream || session->options.framed;
    if (session->options.framed)
        watch_for_hang_up(session->options.tool);
    const struct work work = {&run, new_thread, free_thread, take_item, process_item};
    if (!pool_run(&work, session->options.jobs, &session->console)) {
        print_error(session->options.tool, NULL, rlg_describe(RLG_OUT_OF_MEMORY)->summary);
        return STATUS_OVER_LIMIT;
    }
    const char *problem = requests_problem(&run.requests);
    if (problem == NULL)
        return console_summarise(&session->console);
    print_error(session->options.tool, "broken frame", problem);
    return STATUS_USAGE;
}
