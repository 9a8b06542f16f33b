/* rle-validate: checks each input and reports on it. */
#include "run/worker.h"
#include "text/escape.h"
#include "text/sarif_report.h"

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

static void validate_input(struct worker *worker)
{
    struct checker *checker = &worker->checker;
    const struct outcome *outcome = &checker->outcome;
    if (checker->options->dump && rlg_set_trace(checker->context, print_trace, worker) == RLG_OK) {
        put_escaped(&worker->job->out, outcome->path.data, outcome->path.size);
        put_string(&worker->job->out, ":\n");
    }
    checker_validate(checker);
    /* A later walk, which tries a fix, is no part of the dump. */
    worker->job->out.failed |= rlg_set_trace(checker->context, NULL, NULL) != RLG_OK;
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
    struct sandbox sandbox;
    session_prepare_sandbox(session, &sandbox);
    const enum status status = session_enter_sandbox(session, &sandbox);
    if (status != STATUS_VALID)
        return status;
    const struct tool_steps steps = {.process = validate_input};
    return session->options.sarif ? process_into_sarif(session, &steps)
                                  : process_inputs(session, &steps);
}

int main(int argc, char **argv)
{
    return run_tool(TOOL_VALIDATE, argc, argv, validate);
}
