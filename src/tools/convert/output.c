#include "convert/output.h"

#include "convert/file_names.h"
#include "convert/png_writer.h"
#include "convert/rle_dib_codec.h"

#include <errno.h>

#define DEFAULT_MAX_OUTPUTS (UINT64_C(64) << 10)
#define DEFAULT_MAX_OUTPUT_BYTES (UINT64_C(4) << 30)

enum {
    MAX_HELD_BYTES = 32 * 1024 * 1024
};

static void cannot_write(struct converter *converter, const char *path, const char *reason)
{
    fail_input(converter, STATUS_OUTPUT_FAILED, "cannot write ");
    put_format(&converter->checker->outcome.failure_message, "%s: %s", path, reason);
}

/* The defaults protect a disk, or the client of --framed, so they do not apply to -o -. */
static uint64_t limit_in_force(const struct converter *converter, struct limit limit,
                               uint64_t default_value)
{
    if (limit.given)
        return limit.value;
    return converter->delivery != DELIVER_TO_STREAM ? default_value : UINT64_MAX;
}

/*
 * No limit on pixels bounds what --extract writes, so its defaults follow the input's size. The
 * bytes leave room for every region, and for as many members as the default of --max-work admits.
 */
static uint64_t default_limit(const struct converter *converter, uint64_t usual, uint64_t by_size)
{
    return converter->options->extract && by_size < usual ? by_size : usual;
}

static uint64_t max_output_bytes(const struct converter *converter)
{
    const uint64_t by_size = 5 * (uint64_t)converter->checker->input.size + (1 << 20);
    return limit_in_force(converter, converter->options->max_output_bytes,
                          default_limit(converter, DEFAULT_MAX_OUTPUT_BYTES, by_size));
}

uint64_t output_bytes_left(const struct converter *converter)
{
    const uint64_t limit = max_output_bytes(converter);
    return limit > converter->total_bytes ? limit - converter->total_bytes : 0;
}

bool refuse_output_bytes(struct converter *converter)
{
    outcome_add_stop(&converter->checker->outcome, converter->options, RLG_LIMIT_OUTPUT_BYTES,
                     max_output_bytes(converter), RLG_NONE);
    return false;
}

bool outputs_within_limits(struct converter *converter, uint64_t outputs, uint64_t bytes)
{
    const struct options *options = converter->options;
    const uint64_t by_size = converter->checker->input.size / 64 + 1024;
    const uint64_t max_outputs = limit_in_force(
        converter, options->max_outputs, default_limit(converter, DEFAULT_MAX_OUTPUTS, by_size));
    if (outputs <= max_outputs)
        return bytes <= max_output_bytes(converter) || refuse_output_bytes(converter);
    outcome_add_stop(&converter->checker->outcome, options, RLG_LIMIT_OUTPUTS, max_outputs,
                     outputs);
    return false;
}

/* Sets `*name` to the offset of the file's own name. Returns false if there is no memory. */
static bool put_output_path(struct buffer *path, struct converter *converter, size_t *name)
{
    static const char *const extensions[] = {
        [TO_OWN_FORMAT] = "", [TO_PNG] = ".png", [TO_RGBA] = ".rgba", [TO_RLE_DIB] = ".bin"};
    const struct destination *destination = &converter->destination;
    const struct substring folder = destination->folder;
    put_bytes(path, folder.text, folder.size);
    if (folder.size > 0 && folder.text[folder.size - 1] != '/')
        put_char(path, '/');
    put_bytes(path, destination->subfolder.text, destination->subfolder.size);
    *name = path->size;
    put_bytes(path, destination->stem.text, destination->stem.size);
    put_bytes(path, converter->suffix.data, converter->suffix.size);
    const char *extension =
        converter->extension != NULL ? converter->extension : extensions[converter->options->to];
    return !converter->suffix.failed &&
           finish_file_name(path, *name, extension, destination->name_max, &converter->used_names);
}

/* Returns 0 or an errno. */
static int add_file(struct converter *converter, const char *path, size_t name,
                    struct output output, const void *bytes)
{
    struct batch *batch = &converter->batch;
    const int error = batch_open(batch, &converter->destination);
    return error != 0 ? error
                      : batch_add(batch, path, name, output, bytes, &converter->checker->input);
}

/* Once the outputs are too large to hold, `held` falls short of `total_bytes`. */
static void hold_bytes(struct converter *converter, const void *bytes, size_t size)
{
    struct buffer *held = &converter->held;
    if (converter->total_bytes <= MAX_HELD_BYTES) {
        put_bytes(held, bytes, size);
    } else if (converter->total_bytes == size && bytes == converter->encoded.data) {
        const struct buffer empty = *held; /* A large first output is held without a copy. */
        *held = converter->encoded;
        converter->encoded = empty;
    }
}

static bool add_named_output(struct converter *converter, struct output output, const void *bytes)
{
    struct buffer buffer = {0};
    size_t name;
    const bool is_named = put_output_path(&buffer, converter, &name);
    const char *path = buffer_string(&buffer);
    int error = is_named && !buffer.failed ? 0 : ENOMEM;
    if (error == 0 && converter->delivery == DELIVER_TO_FILES) {
        error = add_file(converter, path, name, output, bytes);
    } else if (error == 0) {
        outcome_add_output(&converter->checker->outcome, path, output);
        hold_bytes(converter, bytes, output.size);
    }
    if (error != 0)
        cannot_write(converter, path, strerror(error));
    buffer_free(&buffer);
    return error == 0;
}

static void commit_files(struct converter *converter)
{
    struct batch *batch = &converter->batch;
    if (converter->destination.may_collide)
        job_wait_for_console(converter->job);
    const struct batch_file *failed_file = NULL;
    const char *failure = batch_commit(batch, converter->protected_files, &failed_file);
    if (failure != NULL) {
        cannot_write(converter, batch_path(batch, failed_file), failure);
        converter->checker->outcome.dropped = 0;
        return;
    }
    for (size_t i = 0; i < batch_count(batch); i++) {
        const struct batch_file *file = batch_file(batch, i);
        outcome_add_output(&converter->checker->outcome, batch_path(batch, file), file->output);
    }
}

void finish_output(struct converter *converter)
{
    struct outcome *outcome = &converter->checker->outcome;
    if (converter->incomplete || outcome->failure != STATUS_VALID ||
        outcome->stop.details.code != 0) {
        outcome->outputs.size = 0;
        converter->total_bytes = 0;
    } else if (batch_count(&converter->batch) > 0) {
        commit_files(converter);
    }
    batch_clear(&converter->batch);
    table_free(&converter->used_names);
}

bool output_bytes(struct converter *converter, const void *bytes, size_t size,
                  struct picture picture)
{
    converter->total_bytes += size;
    if (!outputs_within_limits(converter, 1, converter->total_bytes))
        return false;
    if (converter->dry_run) {
        hold_bytes(converter, bytes, size);
        return true;
    }
    struct output output = converter->next_output;
    output.width = picture.width;
    output.height = picture.height;
    output.size = size;
    if (converter->delivery != DELIVER_TO_STREAM)
        return add_named_output(converter, output, bytes);
    console_write(job_wait_for_console(converter->job), bytes, size);
    return true;
}

bool output_picture(struct converter *converter, struct picture picture)
{
    struct buffer *encoded = &converter->encoded;
    if (converter->options->to == TO_RGBA)
        return output_bytes(converter, converter->pixels.data, (size_t)rgba_size(picture), picture);
#if RLG_PNG
    if (converter->options->to == TO_PNG)
        return encode_png(converter, picture) &&
               output_bytes(converter, encoded->data, encoded->size, picture);
#endif
    return encode_rle_dib(converter, picture) &&
           output_bytes(converter, encoded->data, encoded->size, picture);
}
