/* Making a context, setting its options and reading its report. */
#include "api/context.h"

enum {
    CONTEXT_ALIGNMENT = 64 /* a cache line, which is enough for every member */
};

struct option_rule {
    uint64_t initial;
    uint64_t greatest;
};

/* RLG_FORMATS is a set of bits, which is_allowed() checks against rlg_every_format(). */
static const struct option_rule option_rules[] = {
    [RLG_MAX_BYTES] = {UINT64_C(512) << 20, UINT64_MAX},
    [RLG_MAX_PIXELS] = {UINT64_C(1) << 26, UINT64_MAX},
    [RLG_MAX_SIDE] = {65535, UINT64_MAX},
    [RLG_MAX_TOTAL_PIXELS] = {RLG_PIXELS_BY_SIZE, UINT64_MAX},
    [RLG_MAX_IMAGES] = {UINT64_C(1) << 20, UINT64_MAX},
    [RLG_MAX_WORK] = {RLG_WORK_BY_SIZE, UINT64_MAX},
    [RLG_STRICT] = {0, 1},
    [RLG_ARCHIVES] = {0, 1},
    [RLG_FORMATS] = {0, UINT64_MAX},
    [RLG_STRAIGHT_ALPHA] = {0, 1},
    [RLG_PLAIN_CODE] = {0, 1},
    [RLG_MAX_UNCHECKED] = {UINT64_MAX, UINT64_MAX},
    [RLG_ALL_BITMAPS] = {0, 1},
    [RLG_SALVAGE] = {0, 1},
    [RLG_TINT_ONLY] = {0, 1},
    [RLG_VECTOR_CHECKS] = {0, 1},
};

_Static_assert(COUNT_OF(option_rules) == OPTION_SLOTS, "every option has a rule");

const char *rlg_version(void)
{
    return RLG_VERSION;
}

size_t rlg_context_size(void)
{
    return sizeof(rlg_context) + CONTEXT_ALIGNMENT - 1;
}

void rlg_reset_context(rlg_context *context)
{
    context->options = (struct options){0};
    //@ loop assigns option, context->options.value[..]; loop variant OPTION_SLOTS - option;
    for (size_t option = 0; option < OPTION_SLOTS; option++)
        context->options.value[option] = option_rules[option].initial;
    context->has_asked_cpu = false;
    context->cpu_has_avx2 = false;
    context->stage = STAGE_CLOSED;
    context->walk.workspace = (struct workspace){0};
    rlg_walk_start(&context->walk, &context->options, 0);
}

rlg_context *rlg_context_init(void *memory, size_t size)
{
    if (memory == NULL || size < rlg_context_size())
        return NULL;
    rlg_context *context = aligned_start(memory, CONTEXT_ALIGNMENT);
    rlg_reset_context(context);
    return context;
}

static bool is_option(rlg_option option)
{
    return option > 0 && (unsigned)option < OPTION_SLOTS;
}

static bool is_allowed(rlg_option option, uint64_t value)
{
    if (option == RLG_FORMATS)
        return (value & ~rlg_every_format()) == 0;
    return value <= option_rules[option].greatest;
}

rlg_result rlg_set_option(rlg_context *context, rlg_option option, uint64_t value)
{
    if (context == NULL || !is_option(option) || !is_allowed(option, value))
        return RLG_MISUSE;
    context->options.value[option] = value;
    if (context->options.value[RLG_VECTOR_CHECKS])
        ask_cpu(context);
    return RLG_OK;
}

rlg_result rlg_get_option(const rlg_context *context, rlg_option option, uint64_t *value)
{
    if (context == NULL || !is_option(option) || value == NULL)
        return RLG_MISUSE;
    *value = context->options.value[option];
    return RLG_OK;
}

rlg_result rlg_set_policy(rlg_context *context, rlg_code code, rlg_policy policy)
{
    if (context == NULL || rlg_describe(code) == NULL || (unsigned)policy > RLG_DENY)
        return RLG_MISUSE;
    if (policy == RLG_ALLOW && rlg_code_row(code)->verdict != RLG_VALID)
        return RLG_MISUSE;
    context->options.policy[code] = (uint8_t)policy;
    return RLG_OK;
}

rlg_result rlg_set_palette(rlg_context *context, const void *rgb, size_t size)
{
    if (context == NULL || (rgb == NULL && size > 0))
        return RLG_MISUSE;
    context->options.palette = rgb;
    context->options.palette_size = size;
    return RLG_OK;
}

rlg_result rlg_set_trace(rlg_context *context, rlg_trace_function *function, void *user)
{
    if (context == NULL)
        return RLG_MISUSE;
    context->options.trace = function;
    context->options.trace_user = user;
    return RLG_OK;
}

rlg_result rlg_set_map(rlg_context *context, rlg_region_function *function, void *user)
{
    if (context == NULL)
        return RLG_MISUSE;
    context->options.map = function;
    context->options.map_user = user;
    return RLG_OK;
}

rlg_result rlg_set_progress(rlg_context *context, rlg_progress_function *function, void *user)
{
    if (context == NULL)
        return RLG_MISUSE;
    context->options.progress = function;
    context->options.progress_user = user;
    return RLG_OK;
}

size_t rlg_workspace_size(const rlg_context *context)
{
    return context != NULL ? context->walk.workspace.needed : 0;
}

rlg_result rlg_set_workspace(rlg_context *context, void *memory, size_t size)
{
    if (context == NULL || (memory == NULL && size > 0))
        return RLG_MISUSE;
    struct workspace *workspace = &context->walk.workspace;
    workspace->memory = memory;
    workspace->size = size;
    workspace->intact = false;
    return RLG_OK;
}

const rlg_report *rlg_get_report(const rlg_context *context)
{
    return context != NULL ? &context->walk.report : NULL;
}

const rlg_finding *rlg_get_finding(const rlg_context *context, size_t index)
{
    if (context == NULL || index >= context->walk.report.findings)
        return NULL;
    return &context->walk.findings[index].finding;
}

const rlg_finding *rlg_get_reason(const rlg_context *context)
{
    if (context == NULL || context->stage != STAGE_ENDED)
        return NULL;
    /* The first finding of a code is always kept. */
    const rlg_finding *finding = rlg_get_finding(context, 0);
    for (size_t i = 1; finding != NULL && finding->code != context->walk.reason; i++)
        finding = rlg_get_finding(context, i);
    return finding;
}
