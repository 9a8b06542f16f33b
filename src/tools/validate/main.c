/* rle-validate: checks each input and reports on it. */
#include "core/escape.h"
#include "core/json_report.h"
#include "core/text_report.h"
#include "system/checker.h"
#include "system/input.h"
#include "system/pool.h"
#include "validate/sources.h"

#include <errno.h>
#include <stdlib.h>

#if RLG_SHA256
#include <nettle/sha2.h>
#include <nettle/version.h>
#endif

enum {
    KEPT_COMMENT_BYTES = 4096 /* of all the comments in one file */
};

struct run {
    const struct session *session;
    struct text_style style;
    struct sources sources;
};

struct worker {
    struct run *run;
    struct checker checker;
    struct item item;
    struct job *job;
    char comments[KEPT_COMMENT_BYTES + 1];
};

/* A line of --dump. */
static void print_trace(void *user, uint64_t offset, unsigned bit, const char *text)
{
    struct worker *worker = user;
    struct buffer *out = &worker->job->out;
    put_hex(out, offset, 8);
    put_char(out, '.');
    put_number(out, bit);
    put_string(out, "  ");
    put_name(out, text);
    put_char(out, '\n');
    job_limit_text(worker->job);
}

static void free_worker(void *state)
{
    struct worker *worker = state;
    checker_free(&worker->checker);
    buffer_free(&worker->item.path);
    free(worker);
}

static void *new_worker(void *shared)
{
    struct run *run = shared;
    struct worker *worker = calloc(1, sizeof *worker);
    if (worker == NULL || !checker_init(&worker->checker, run->session)) {
        free(worker);
        return NULL;
    }
    worker->run = run;
    rlg_trace_function *trace = run->session->options.dump ? print_trace : NULL;
    if (rlg_set_trace(worker->checker.context, trace, worker) == RLG_OK)
        return worker;
    free_worker(worker);
    return NULL;
}

static bool take_item(void *state)
{
    struct worker *worker = state;
    return sources_next(&worker->run->sources, &worker->item);
}

static bool read_item(struct checker *checker, struct item *item)
{
    const char *path = buffer_string(&item->path);
    outcome_start(&checker->outcome, path, item->path.failed ? 0 : item->path.size);
    if (item->fault != NULL) {
        outcome_unreadable(&checker->outcome, item->fault);
        return false;
    }
    if (item->error == 0 && item->origin == FROM_ARGUMENT) {
        item->fd = open_argument(path);
        item->error = item->fd < 0 ? errno : 0;
    }
    if (item->error == 0)
        return checker_read(checker, item->fd, item->origin == FROM_ARGUMENT);
    checker_cannot_open(checker, item->error);
    return false;
}

static void add_digest(struct outcome *outcome)
{
#if RLG_SHA256
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, (size_t)outcome->size, (const uint8_t *)outcome->data);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&hash, outcome->sha256);
#else
    sha256_digest(&hash, sizeof outcome->sha256, outcome->sha256);
#endif
    outcome->has_sha256 = true;
#else
    (void)outcome;
#endif
}

static void keep_comments(struct worker *worker, const rlg_image *image)
{
    struct outcome *outcome = &worker->checker.outcome;
    if (image->comments_size == 0 || outcome->comments_size >= KEPT_COMMENT_BYTES)
        return;
    const size_t room = KEPT_COMMENT_BYTES - outcome->comments_size;
    const size_t size = image->comments_size < room ? image->comments_size : room;
    memcpy(worker->comments + outcome->comments_size, image->comments, size);
    outcome->comments = worker->comments;
    outcome->comments_size += size;
    if (worker->comments[outcome->comments_size - 1] != '\0')
        worker->comments[outcome->comments_size++] = '\0';
}

static void check_bytes(struct worker *worker)
{
    struct checker *checker = &worker->checker;
    if (checker->options->sha256)
        add_digest(&checker->outcome);
    if (checker->options->dump) {
        put_escaped(&worker->job->out, checker->outcome.path, checker->outcome.path_size);
        put_string(&worker->job->out, ":\n");
    }
    if (!checker_open(checker))
        return;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;)
        keep_comments(worker, image);
}

static void check_item(void *state, struct job *job)
{
    struct worker *worker = state;
    const struct options *options = worker->checker.options;
    struct outcome *outcome = &worker->checker.outcome;
    worker->job = job;
    if (read_item(&worker->checker, &worker->item))
        check_bytes(worker);

    job->status = outcome_status(outcome);
    job->skipped = outcome->skipped =
        options->skip_unsupported && job->status == STATUS_UNSUPPORTED;
    if (options->json)
        put_json_report(&job->out, outcome, worker->run->session->sandbox);
    else if (!options->quiet || (job->status != STATUS_VALID && !job->skipped))
        put_text_report(&job->out, outcome, worker->run->style);
    job_limit_text(job);
    checker_rest(&worker->checker);
}

static enum status validate(struct session *session)
{
    const struct options *options = &session->options;
    if (options->sha256 && !RLG_SHA256) {
        complain(TOOL_VALIDATE, NULL, "this build has no --sha256 (RLG_SHA256 was off)");
        return STATUS_USAGE;
    }
    struct sandbox sandbox;
    sandbox_prepare(&sandbox, options->sandbox != SANDBOX_OFF);
    if (!session_confine(session, &sandbox))
        return STATUS_OUTPUT_FAILED;

    struct run run = {.session = session,
                      .style = {.colour = session->console.colour_out,
                                .bytes = options->verbose,
                                .comments = options->verbose || options->dump,
                                .notes = true}};
    sources_open(&run.sources, options);
    session->console.eager |= run.sources.list_is_stream;
    const struct work work = {&run, new_worker, free_worker, take_item, check_item};
    return pool_run(&work, options->jobs, &session->console);
}

int main(int argc, char **argv)
{
    return run_tool(TOOL_VALIDATE, argc, argv, validate);
}
