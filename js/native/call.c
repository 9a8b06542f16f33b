/* The start and the end of a call: its memory, its input and its report. */
#include "glue.h"

#include "system/pages.h"
#include "text/json_report.h"
#include "text/lookup.h"

#include <stdlib.h>

__attribute__((import_module("clock"), import_name("is_late"))) bool is_late(void);

enum {
    MAX_STRING_BYTES = 500 * 1000 * 1000 /* V8 can make no string that is much longer */
};

struct call call;

/* The checker calls this for large buffers. WebAssembly has no huge pages to ask for. */
bool reserve_pages(struct buffer *buffer, uint64_t more)
{
    return buffer_reserve(buffer, more);
}

/* These are small allocations. A trap refuses the file if there is no room even for them. */
void *allocate(size_t size)
{
    void *memory = malloc(size);
    if (memory == NULL)
        abort();
    return memory;
}

void release(void *memory)
{
    free(memory);
}

struct buffer *new_text(void)
{
    buffer_reset(&call.text, SIZE_MAX);
    return &call.text;
}

const char *text_data(void)
{
    return call.text.data;
}

size_t text_size(void)
{
    if (call.text.failed)
        abort();
    return call.text.size;
}

const char *output_data(void)
{
    return call.output.data;
}

size_t output_size(void)
{
    return call.output.size;
}

const struct description *image_description(void)
{
    return &call.image;
}

const char *format_name(rlg_format format)
{
    return rlg_format_name(format);
}

void begin(bool cleans)
{
    checker_free(&call.checker);
    buffer_free(&call.text);
    buffer_free(&call.output);
    call = (struct call){
        .session.options = {.tool = cleans ? TOOL_CONVERT : TOOL_VALIDATE, .clean = cleans}};
}

static rlg_result watch_clock(void *user)
{
    (void)user;
    return is_late() ? RLG_FAILED : RLG_OK;
}

char *reserve_input(double size)
{
    struct checker *checker = &call.checker;
    struct options *options = &call.session.options;
    options->straight_alpha = !options->clean && !options->premultiplied;
    if (!checker_init(checker, &call.session) ||
        rlg_set_progress(checker->context, watch_clock, NULL) != RLG_OK)
        abort();
    outcome_start(&checker->outcome, "-", 1);
    checker->outcome.size = (uint64_t)size;
    if (!checker_reserve_input(checker, checker->outcome.size))
        return NULL;
    checker->input.size = (size_t)size;
    return checker->input.data;
}

bool wants_digest(void)
{
    return call.session.options.sha256;
}

void set_digest(const uint8_t *sha256)
{
    memcpy(call.checker.outcome.sha256, sha256, SHA256_SIZE);
    call.checker.outcome.has_sha256 = true;
}

void cancel(void)
{
    checker_update_outcome(&call.checker);
    outcome_add_stop(&call.checker.outcome, &call.session.options, RLG_CANCELLED, RLG_NONE,
                     RLG_NONE);
}

void write_report(void)
{
    struct checker *checker = &call.checker;
    checker->outcome.is_fixable = checker_is_fixable(checker);
    const struct json_run run = {.tool = TOOL_VALIDATE,
                                 .sandbox = "none",
                                 .cleans = call.session.options.tool == TOOL_CONVERT};
    put_json_report(new_text(), &checker->outcome, run);
    /* Only a map can be this long. */
    if (call.text.failed || call.text.size > MAX_STRING_BYTES) {
        map_free(&checker->outcome.map);
        checker_out_of_memory(checker);
        put_json_report(new_text(), &checker->outcome, run);
    }
}

static const char *code_name(unsigned number)
{
    const rlg_code_info *info = rlg_describe((rlg_code)number);
    return info != NULL ? info->name : NULL;
}

bool explain(const char *code)
{
    struct buffer *text = new_text();
    const struct name_list codes = {"code", code_name};
    const rlg_code_info *info =
        rlg_describe((rlg_code)look_up(&codes, (struct substring){code, strlen(code)}, text));
    if (info != NULL)
        put_string(text, info->explanation);
    return info != NULL;
}
