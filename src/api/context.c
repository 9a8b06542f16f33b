/* Making a context, setting its options and reading its report. */
#include "api/context.h"

#include "core/cpu.h"

enum {
    CONTEXT_ALIGNMENT = 64 /* a cache line, which is enough for every member */
};

const char *rlg_version(void)
{
    return RLG_VERSION;
}

size_t rlg_context_size(void)
{
    return sizeof(rlg_context) + CONTEXT_ALIGNMENT - 1;
}

rlg_context *rlg_context_init(void *memory, size_t size)
{
    if (memory == NULL || size < rlg_context_size())
        return NULL;
    rlg_context *context = aligned_start(memory, CONTEXT_ALIGNMENT);

    context->options = (struct options){.value = {
                                            [RLG_MAX_BYTES] = UINT64_C(512) << 20,
                                            [RLG_MAX_PIXELS] = UINT64_C(1) << 26,
                                            [RLG_MAX_SIDE] = 65535,
                                            [RLG_MAX_TOTAL_PIXELS] = UINT64_C(1) << 32,
                                            [RLG_MAX_IMAGES] = UINT64_C(1) << 20,
                                            [RLG_MAX_WORK] = RLG_WORK_BY_SIZE,
                                        }};
    context->cpu_has_avx2 = rlg_cpu_has_avx2();
    context->stage = STAGE_CLOSED;
    context->walk.workspace = (struct workspace){0};
    rlg_walk_start(&context->walk, &context->options, 0);
    return context;
}

static bool is_option(rlg_option option)
{
    return option > 0 && (unsigned)option < OPTION_SLOTS;
}

static bool suits(rlg_option option, uint64_t value)
{
    if (option == RLG_FORMATS)
        return (value & ~rlg_every_format()) == 0;
    return option <= RLG_MAX_WORK || value <= 1;
}

rlg_result rlg_set_option(rlg_context *context, rlg_option option, uint64_t value)
{
    if (context == NULL || !is_option(option) || !suits(option, value))
        return RLG_MISUSE;
    context->options.value[option] = value;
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
