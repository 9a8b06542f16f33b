/* rle-validate: checks each input and reports on it. */
#include "run/worker.h"
#include "text/escape.h"
#include "text/sarif_report.h"
#include "validate/baseline_file.h"

/* Prints a line of --dump. */
static void print_trace(void *user, uint64_t offset, unsigned bit, const char *text)
{
    struct worker *worker = user;
    struct buffer *out = &worker->job->out;
    put_hex(out, offset, 8);
    put_char(out, '.');
    put_number(out, bit);
    put_string(out, "  ");
    put_escaped_string(out, text);
    put_char(out, '\n');
    job_flush_if_large(worker->job);
}

static bool start_worker(struct worker *worker, void *shared)
{
    (void)shared;
    rlg_trace_function *trace = worker->checker.options->dump ? print_trace : NULL;
    return rlg_set_trace(worker->checker.context, trace, worker) == RLG_OK;
}

static void validate_input(struct worker *worker)
{
    struct checker *checker = &worker->checker;
    struct outcome *outcome = &checker->outcome;
    if (checker->options->dump) {
        put_escaped(&worker->job->out, outcome->path.data, outcome->path.size);
        put_string(&worker->job->out, ":\n");
    }
    if (!checker_open(checker))
        return;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;)
        outcome_add_comments(outcome, image);
}

static enum status enter_sandbox_and_read_baseline(struct session *session)
{
    const char *path = session->options.baseline;
    struct sandbox sandbox;
    session_prepare_sandbox(session, &sandbox);
    FILE *file = NULL;
    enum status status = path != NULL ? open_baseline_file(path, &file) : STATUS_VALID;
    if (!session_enter_sandbox(session, &sandbox))
        status = STATUS_OUTPUT_FAILED;
    if (file == NULL)
        return status;
    if (status == STATUS_VALID)
        status = read_baseline_file(path, file, &session->baseline);
    (void)fclose(file);
    return status;
}

static enum status process_into_sarif(struct session *session, const struct tool_steps *steps)
{
    struct buffer text = {0};
    put_sarif_start(&text);
    console_print(&session->console, &text);
    session->console.omits_next_comma = true;
    const enum status status = process_inputs(session, steps);
    session->console.omits_next_comma = false;
    put_sarif_end(&text, status);
    console_print(&session->console, &text);
    buffer_free(&text);
    return status;
}

static enum status validate(struct session *session)
{
    const enum status status = enter_sandbox_and_read_baseline(session);
    if (status != STATUS_VALID)
        return status;
    const struct tool_steps steps = {.start_worker = start_worker, .process = validate_input};
    return session->options.sarif ? process_into_sarif(session, &steps)
                                  : process_inputs(session, &steps);
}

int main(int argc, char **argv)
{
    return run_tool(TOOL_VALIDATE, argc, argv, validate);
}
