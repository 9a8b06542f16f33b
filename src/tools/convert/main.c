/* rle-convert: writes the pictures of each valid input. */
#include "convert/converter.h"

#include "convert/signals.h"
#include "core/text_report.h"
#include "system/input.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

struct run {
    const struct session *session;
    struct text_style style;
    struct destination *destinations; /* one for each input; NULL with -o - */
    struct protected_files protected_files;
    size_t next_input;
};

static void free_converter(void *state)
{
    struct converter *converter = state;
    checker_free(&converter->checker);
    batch_free(&converter->batch);
    free(converter->encoder_memory);
    buffer_free(&converter->pixels);
    buffer_free(&converter->encoded);
    buffer_free(&converter->suffix);
    buffer_free(&converter->several);
    free(converter);
}

static void *new_converter(void *shared)
{
    struct run *run = shared;
    struct converter *converter = calloc(1, sizeof *converter);
    if (converter == NULL || !checker_init(&converter->checker, run->session)) {
        free(converter);
        return NULL;
    }
    converter->run = run;
    converter->options = &run->session->options;
    converter->protected_files = &run->protected_files;
    batch_init(&converter->batch);
    if (converter->options->to != TO_RLE_DIB || configure_encoder(converter))
        return converter;
    free_converter(converter);
    return NULL;
}

static bool take_input(void *state)
{
    struct converter *converter = state;
    struct run *run = converter->run;
    if (run->next_input == converter->options->input_count)
        return false;
    converter->destination = run->destinations != NULL ? &run->destinations[run->next_input] : NULL;
    converter->path = converter->options->inputs[run->next_input++];
    return true;
}

static void report(struct converter *converter)
{
    const struct outcome *outcome = &converter->checker.outcome;
    struct job *job = converter->job;
    if (outcome->context == NULL && outcome->error == NULL && outcome->stop.code == 0)
        return; /* a PNG, of which all is said */
    const enum status status = outcome_status(outcome);
    job->status = graver_status(job->status, status);
    if (status != STATUS_VALID)
        put_text_report(&job->err, outcome, converter->run->style);
    else if (!converter->options->quiet)
        put_text_findings(&job->err, outcome, converter->run->style);
}

static void convert_input(void *state, struct job *job)
{
    struct converter *converter = state;
    struct checker *checker = &converter->checker;
    converter->job = job;
    job->status = STATUS_VALID;
    outcome_start(&checker->outcome, converter->path, strlen(converter->path));
    const int fd = open_argument(converter->path);
    if (fd < 0)
        checker_cannot_open(checker, errno);
    else if (checker_read(checker, fd, true) &&
             (converter->options->to != TO_RLE_DIB || !convert_whole_file(converter)))
        convert_pictures(converter);
    finish_delivery(converter);
    report(converter);

    checker_rest(checker);
    buffer_reset(&converter->pixels, KEPT_BYTES);
    buffer_reset(&converter->encoded, KEPT_BYTES);
    buffer_reset(&converter->suffix, KEPT_BYTES);
    buffer_reset(&converter->several, KEPT_BYTES);
}

/* Wrong usage that the command line alone does not show, or NULL. */
static const char *find_obstacle(const struct options *options)
{
    if (options->to == TO_PNG && !RLG_PNG)
        return "this build cannot write PNG (RLG_PNG was off); use --to rgba";
    if (is_dash(options->output) && isatty(STDOUT_FILENO))
        return "-o - would write pixels to a terminal; redirect standard output";
    if (options->to != TO_RLE_DIB)
        return NULL;
    struct converter trial = {.options = options};
    const bool bad_dpi =
        configure_encoder(&trial) && rlg_check_fit(trial.encoder, 1, 1) == RLG_UNFIT_DPI;
    free(trial.encoder_memory);
    return bad_dpi ? rlg_describe_fit(RLG_UNFIT_DPI) : NULL;
}

static enum status plan_and_convert(struct session *session, struct run *run)
{
    const struct options *options = &session->options;
    struct sandbox sandbox;
    sandbox_prepare(&sandbox, options->sandbox != SANDBOX_OFF);
    if (run->destinations != NULL) {
        const enum status status =
            plan_outputs(options, run->destinations, &run->protected_files, &sandbox);
        if (status != STATUS_VALID)
            return status;
    }
    if (!session_confine(session, &sandbox))
        return STATUS_OUTPUT_FAILED;
    if (run->destinations != NULL) {
        clean_up_on_signals(batches_abandon);
        session->console.clean_up = batches_abandon;
    }
    const struct work work = {run, new_converter, free_converter, take_input, convert_input};
    return pool_run(&work, options->jobs, &session->console);
}

static enum status convert(struct session *session)
{
    const struct options *options = &session->options;
    const char *obstacle = find_obstacle(options);
    if (obstacle != NULL) {
        complain(TOOL_CONVERT, NULL, obstacle);
        return STATUS_USAGE;
    }
    struct run run = {.session = session, .style = {.colour = session->console.colour_err}};
    if (!is_dash(options->output)) {
        run.destinations = calloc(options->input_count, sizeof *run.destinations);
        if (run.destinations == NULL) {
            complain(TOOL_CONVERT, NULL, strerror(ENOMEM));
            return STATUS_OVER_LIMIT;
        }
    }
    batches_prepare();
    const enum status status = plan_and_convert(session, &run);
    protected_files_free(&run.protected_files);
    free(run.destinations);
    return status;
}

int main(int argc, char **argv)
{
    return run_tool(TOOL_CONVERT, argc, argv, convert);
}
