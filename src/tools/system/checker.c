#include "system/checker.h"

#include "system/bulk.h"
#include "system/input.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>

static bool set(rlg_context *context, rlg_option option, uint64_t value)
{
    return rlg_set_option(context, option, value) == RLG_OK;
}

static bool configure(rlg_context *context, const struct session *session)
{
    const struct options *options = &session->options;
    for (unsigned limit = RLG_MAX_BYTES; limit < COUNT_OF(options->limits); limit++) {
        if (options->limits[limit].given && !set(context, limit, options->limits[limit].value))
            return false;
    }
    for (unsigned code = 1; code < POLICY_SLOTS; code++) {
        if (rlg_set_policy(context, code, options->policy[code]) != RLG_OK)
            return false;
    }
    return set(context, RLG_STRICT, options->strict) &&
           set(context, RLG_ARCHIVES, options->archives || options->tool == TOOL_CONVERT) &&
           set(context, RLG_FORMATS, options->formats) &&
           set(context, RLG_STRAIGHT_ALPHA, options->straight_alpha) &&
           rlg_set_palette(context, session->palette.data, session->palette.size) == RLG_OK;
}

bool checker_init(struct checker *checker, const struct session *session)
{
    *checker = (struct checker){.options = &session->options,
                                .has_landlock = session->has_landlock,
                                .memory = malloc(rlg_context_size())};
    checker->context = rlg_context_init(checker->memory, rlg_context_size());
    if (checker->context != NULL && configure(checker->context, session))
        return true;
    free(checker->memory);
    return false;
}

void checker_free(struct checker *checker)
{
    free(checker->memory);
    buffer_free(&checker->input);
    buffer_free(&checker->workspace);
}

uint64_t checker_limit(const struct checker *checker, rlg_option limit)
{
    uint64_t value;
    return rlg_get_option(checker->context, limit, &value) == RLG_OK ? value : 0;
}

void checker_cannot_open(struct checker *checker, int error)
{
    struct outcome *outcome = &checker->outcome;
    /* Landlock lets no process look into one that is outside its sandbox. */
    if (error == EACCES && checker->has_landlock &&
        fnmatch("/proc/[0-9]*/fd/*", outcome->path, 0) == 0)
        outcome_unreadable(outcome, "the sandbox refuses another process's /proc/PID/fd/N; "
                                    "pass the descriptor on and name it /dev/fd/N");
    else
        outcome_errno(outcome, error);
}

bool checker_read(struct checker *checker, int fd, bool streams)
{
    return read_input(fd, streams, checker_limit(checker, RLG_MAX_BYTES), checker->options,
                      &checker->input, &checker->outcome);
}

bool checker_reserve(struct checker *checker, struct buffer *buffer, uint64_t more)
{
    if (reserve_bulk(buffer, more))
        return true;
    outcome_stop(&checker->outcome, checker->options, RLG_OUT_OF_MEMORY, RLG_NONE, RLG_NONE);
    return false;
}

static bool lend(struct checker *checker)
{
    const struct buffer *workspace = &checker->workspace;
    return rlg_set_workspace(checker->context, workspace->data, workspace->capacity) == RLG_OK;
}

/* Only when it must grow: lending it again makes an AVI repaint its frames. */
bool checker_lend_workspace(struct checker *checker, size_t needed)
{
    if (needed <= checker->workspace.capacity)
        return true;
    return checker_reserve(checker, &checker->workspace, needed) && lend(checker);
}

bool checker_open(struct checker *checker)
{
    rlg_open(checker->context, checker->input.data, checker->input.size);
    checker->outcome.context = checker->context;
    return checker_lend_workspace(checker, rlg_workspace_size(checker->context));
}

void checker_rest(struct checker *checker)
{
    buffer_reset(&checker->input, KEPT_BYTES);
    buffer_reset(&checker->workspace, KEPT_BYTES);
    lend(checker);
}
