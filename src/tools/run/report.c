#include "run/report.h"

#include "text/json_report.h"
#include "text/sarif_report.h"
#include "text/text_report.h"

static void report_validation(struct job *job, const struct outcome *outcome,
                              const struct session *session)
{
    const struct options *options = &session->options;
    const struct text_style style = {.colour = session->console.colour_out,
                                     .bytes = options->verbose,
                                     .comments = options->verbose || options->dump,
                                     .map = options->map,
                                     .notes = options->verbose || options->dump ||
                                              outcome_verdict(outcome) != STATUS_VALID};
    if (!options->quiet ||
        (job->result.status != STATUS_VALID && !outcome->skipped && !outcome->known))
        put_text_report(&job->out, outcome, style);
}

/* Standard output may carry pictures, so findings and errors go to standard error. */
static void report_conversion(struct job *job, const struct outcome *outcome,
                              const struct session *session)
{
    const struct text_style style = {.colour = session->console.colour_err};
    if (!session->options.quiet)
        put_text_outputs(&job->out, outcome);
    put_text_failure(&job->err, outcome);
    const bool is_valid = outcome_verdict(outcome) == STATUS_VALID;
    /* The line above says all that there is to say about a PNG that could not be read. */
    const bool is_explained = outcome->is_png && outcome->stop.details.code == 0;
    if ((is_valid || outcome->known) && session->options.quiet)
        return;
    if (session->options.extract && outcome_exit_status(outcome) == STATUS_VALID &&
        outcome->outputs.size == 0)
        put_text_remark(&job->err, outcome, "nothing to extract");
    if (outcome->has_sha256 || (!is_valid && !is_explained))
        put_text_report(&job->err, outcome, style);
    else
        put_text_findings(&job->err, outcome, style);
    put_text_dropped(&job->err, outcome);
    put_text_fixed(&job->err, outcome);
}

static struct json_run describe_run(const struct session *session)
{
    return (struct json_run){.tool = session->options.tool,
                             .sandbox = session->sandbox,
                             .is_without_files = session->is_without_files,
                             .cleans = session->options.clean,
                             .fixes = session->options.fix};
}

void report_outcome(struct job *job, const struct outcome *outcome, const struct session *session)
{
    job->result = result_of(outcome);
    /* A report that lacks a part for want of memory is not printed: the console ends the run. */
    if (outcome->path.failed || outcome->comments.failed || outcome->outputs.failed ||
        outcome->output_paths.failed)
        job->out.failed = true;
    else if (session->options.json)
        put_json_report(&job->out, outcome, describe_run(session));
    else if (session->options.sarif)
        put_sarif_results(&job->out, outcome, &session->options);
    else if (session->options.tool == TOOL_VALIDATE)
        report_validation(job, outcome, session);
    else
        report_conversion(job, outcome, session);
    job_flush_if_large(job);
}
