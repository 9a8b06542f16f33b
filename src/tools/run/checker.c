#include "run/checker.h"

#include "system/input.h"
#include "system/pages.h"

#include <rleguard/fix.h>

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
        const rlg_policy policy = options->policy[code];
        if (policy != RLG_BY_SEVERITY && rlg_set_policy(context, code, policy) != RLG_OK)
            return false;
    }
    return set(context, RLG_STRICT, options->strict) &&
           set(context, RLG_VECTOR_CHECKS, options->vector) &&
           set(context, RLG_ARCHIVES, options->archives) &&
           set(context, RLG_ALL_BITMAPS, options->all_bitmaps) &&
           set(context, RLG_SALVAGE, options->salvage) &&
           set(context, RLG_TINT_ONLY, options->has_tint) &&
           set(context, RLG_FORMATS, options->formats) &&
           set(context, RLG_STRAIGHT_ALPHA, options->straight_alpha) &&
           rlg_set_palette(context, session->palette.data, session->palette.size) == RLG_OK;
}

bool checker_init(struct checker *checker, const struct session *session)
{
    *checker = (struct checker){.options = &session->options, .memory = malloc(rlg_context_size())};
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
    outcome_free(&checker->outcome);
}

static uint64_t checker_limit(const struct checker *checker, rlg_option limit)
{
    uint64_t value;
    if (rlg_get_option(checker->context, limit, &value) != RLG_OK)
        return 0;
    if (limit != RLG_MAX_TOTAL_PIXELS || value != RLG_PIXELS_BY_SIZE)
        return value;
    /* This is the rule that rleguard.h gives, for the PNGs that the library never sees. */
    const uint64_t by_size = (UINT64_C(1) << 24) + 256 * (uint64_t)checker->input.size;
    return by_size < UINT64_C(1) << 32 ? by_size : UINT64_C(1) << 32;
}

bool checker_within_limits(struct checker *checker, struct demand demand)
{
    const struct {
        rlg_option limit;
        rlg_code code;
        uint64_t actual;
    } checks[] = {{RLG_MAX_IMAGES, RLG_LIMIT_IMAGES, demand.images},
                  {RLG_MAX_PIXELS, RLG_LIMIT_PIXELS, demand.pixels},
                  {RLG_MAX_SIDE, RLG_LIMIT_SIDE, demand.side},
                  {RLG_MAX_TOTAL_PIXELS, RLG_LIMIT_TOTAL_PIXELS, demand.total_pixels},
                  {RLG_MAX_WORK, RLG_LIMIT_WORK, demand.work}};
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        const uint64_t limit = checker_limit(checker, checks[i].limit);
        if (checks[i].actual > limit) {
            outcome_add_stop(&checker->outcome, checker->options, checks[i].code, limit,
                             checks[i].actual);
            return false;
        }
    }
    return true;
}

bool checker_read(struct checker *checker, int fd, bool allow_streams)
{
    return read_input(fd, allow_streams, checker_limit(checker, RLG_MAX_BYTES), checker->options,
                      &checker->input, &checker->outcome);
}

bool checker_out_of_memory(struct checker *checker)
{
    outcome_add_stop(&checker->outcome, checker->options, RLG_OUT_OF_MEMORY, RLG_NONE, RLG_NONE);
    return false;
}

bool checker_reserve(struct checker *checker, struct buffer *buffer, uint64_t more)
{
    return reserve_pages(buffer, more) || checker_out_of_memory(checker);
}

bool checker_reserve_input(struct checker *checker, uint64_t size)
{
    const uint64_t limit = checker_limit(checker, RLG_MAX_BYTES);
    if (size <= limit) /* Even an empty input needs an address. */
        return checker_reserve(checker, &checker->input, size > 0 ? size : 1);
    outcome_add_stop(&checker->outcome, checker->options, RLG_LIMIT_BYTES, limit, size);
    return false;
}

static bool set_workspace(struct checker *checker)
{
    const struct buffer *workspace = &checker->workspace;
    return rlg_set_workspace(checker->context, workspace->data, workspace->capacity) == RLG_OK;
}

/* The workspace is set only when it must grow, because that makes an AVI repaint its frames. */
bool checker_reserve_workspace(struct checker *checker, size_t needed)
{
    if (needed <= checker->workspace.capacity)
        return true;
    return checker_reserve(checker, &checker->workspace, needed) && set_workspace(checker);
}

bool checker_open(struct checker *checker)
{
    rlg_open(checker->context, checker->input.data, checker->input.size);
    checker->is_open = true;
    return checker_reserve_workspace(checker, rlg_workspace_size(checker->context));
}

static bool walk_input(struct checker *checker)
{
    if (!checker_open(checker))
        return false;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;) {
        outcome_add_comments(&checker->outcome, image);
        map_add_image(&checker->outcome.map, image);
    }
    return true;
}

bool checker_validate(struct checker *checker)
{
    if (!checker->options->map)
        return walk_input(checker);
    struct map *map = &checker->outcome.map;
    map_free(map);
    const bool is_walked =
        rlg_set_map(checker->context, map_add, map) == RLG_OK && walk_input(checker);
    /* A later walk, which tries a fix, is no part of the map. */
    if (rlg_set_map(checker->context, NULL, NULL) != RLG_OK || !is_walked)
        return false;
    return map_finish(map, checker->input.data, checker->input.size) ||
           checker_out_of_memory(checker);
}

/* No fix removes an error or a stop, so most refused inputs cost no second buffer. */
static bool has_only_harmless_findings(const struct outcome *outcome)
{
    struct finding finding;
    for (size_t i = 0; outcome_finding(outcome, i, &finding); i++) {
        const rlg_severity severity = finding.details.severity;
        if (severity == RLG_SEVERITY_ERROR || severity == RLG_SEVERITY_STOP)
            return false;
    }
    return outcome->report.findings > 0;
}

bool checker_fix(struct checker *checker, struct buffer *fixed)
{
    const struct buffer *input = &checker->input;
    if (!has_only_harmless_findings(&checker->outcome))
        return false;
    fixed->failed = !reserve_pages(fixed, (uint64_t)input->size + RLG_FIX_GROWTH);
    return !fixed->failed && rlg_fix(checker->context, input->data, input->size, fixed->data,
                                     fixed->capacity, &fixed->size) == RLG_OK;
}

/* Only trying it tells whether a fix would be enough. */
bool checker_is_fixable(struct checker *checker)
{
    if (checker->options->fix || outcome_verdict(&checker->outcome) != STATUS_INVALID)
        return false;
    struct buffer fixed = {0};
    const bool is_valid = checker_fix(checker, &fixed);
    buffer_free(&fixed);
    return is_valid;
}

static void copy_report(struct checker *checker)
{
    if (!outcome_copy_report(&checker->outcome, checker->context, checker->input.data))
        checker_out_of_memory(checker);
}

void checker_update_outcome(struct checker *checker)
{
    if (checker->is_open)
        copy_report(checker);
}

void checker_settle_outcome(struct checker *checker)
{
    copy_report(checker);
    checker->is_open = false;
}

void checker_reset(struct checker *checker)
{
    checker->is_open = false;
    buffer_reset(&checker->input, KEPT_BYTES);
    buffer_reset(&checker->workspace, KEPT_BYTES);
    set_workspace(checker);
}
