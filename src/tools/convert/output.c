#include "convert/output.h"

#include "convert/file_names.h"
#include "convert/png_codec.h"
#include "convert/rle_dib_codec.h"

#include <errno.h>

#define DEFAULT_MAX_OUTPUTS (UINT64_C(64) << 10)
#define DEFAULT_MAX_OUTPUT_BYTES (UINT64_C(4) << 30)

static void cannot_write(struct converter *converter, const char *path, const char *reason)
{
    fail_input(converter, STATUS_OUTPUT_FAILED, "cannot write ");
    put_format(&converter->checker->outcome.failure_message, "%s: %s", path, reason);
}

/* The defaults protect a disk, so they do not apply to standard output. */
static uint64_t limit_in_force(const struct converter *converter, struct limit limit,
                               uint64_t default_value)
{
    if (limit.given)
        return limit.value;
    return converter->destination != NULL ? default_value : UINT64_MAX;
}

bool outputs_within_limits(struct converter *converter, uint64_t outputs, uint64_t bytes)
{
    const struct options *options = converter->options;
    struct outcome *outcome = &converter->checker->outcome;
    const uint64_t max_outputs =
        limit_in_force(converter, options->max_outputs, DEFAULT_MAX_OUTPUTS);
    const uint64_t max_bytes =
        limit_in_force(converter, options->max_output_bytes, DEFAULT_MAX_OUTPUT_BYTES);
    if (outputs > max_outputs)
        outcome_add_stop(outcome, options, RLG_LIMIT_OUTPUTS, max_outputs, outputs);
    else if (bytes > max_bytes)
        outcome_add_stop(outcome, options, RLG_LIMIT_OUTPUT_BYTES, max_bytes, RLG_NONE);
    return outputs <= max_outputs && bytes <= max_bytes;
}

/* Sets `*name` to the offset of the file's own name. Returns false if there is no memory. */
static bool put_output_path(struct buffer *path, struct converter *converter, size_t *name)
{
    static const char *const extensions[] = {
        [TO_PNG] = ".png", [TO_RGBA] = ".rgba", [TO_RLE_DIB] = ".bin"};
    const struct destination *destination = converter->destination;
    const struct substring folder = destination->folder;
    put_bytes(path, folder.text, folder.size);
    if (folder.size > 0 && folder.text[folder.size - 1] != '/')
        put_char(path, '/');
    *name = path->size;
    put_bytes(path, destination->stem.text, destination->stem.size);
    put_bytes(path, converter->suffix.data, converter->suffix.size);
    return !converter->suffix.failed &&
           finish_file_name(path, *name, extensions[converter->options->to], destination->name_max,
                            &converter->used_names);
}

static bool add_file(struct converter *converter, const void *bytes, size_t size,
                     struct picture picture)
{
    struct batch *batch = &converter->batch;
    struct buffer buffer = {0};
    size_t name;
    const bool is_named = put_output_path(&buffer, converter, &name);
    const char *path = buffer_string(&buffer);
    int error = is_named && !buffer.failed ? 0 : ENOMEM;
    if (error == 0 && batch->folder < 0) {
        batch->folder = open_folder(converter->destination);
        error = batch->folder < 0 ? errno : 0;
    }
    if (error == 0)
        error = batch_add(batch, path, name, picture.width, picture.height, bytes, size);
    if (error != 0)
        cannot_write(converter, path, strerror(error));
    buffer_free(&buffer);
    return error == 0;
}

static void commit_files(struct converter *converter)
{
    struct batch *batch = &converter->batch;
    if (converter->destination->may_collide)
        job_wait_for_console(converter->job);
    const struct batch_file *failed_file = NULL;
    const char *failure = batch_commit(batch, converter->protected_files, &failed_file);
    if (failure != NULL) {
        cannot_write(converter, batch_path(batch, failed_file), failure);
        return;
    }
    for (size_t i = 0; i < batch_count(batch); i++) {
        const struct batch_file *file = batch_file(batch, i);
        outcome_add_output(&converter->checker->outcome, batch_path(batch, file), file->width,
                           file->height);
    }
}

void finish_output(struct converter *converter)
{
    const struct outcome *outcome = &converter->checker->outcome;
    if (batch_count(&converter->batch) > 0 && !converter->incomplete &&
        outcome->failure == STATUS_VALID && outcome->stop.details.code == 0)
        commit_files(converter);
    batch_clear(&converter->batch);
    table_free(&converter->used_names);
    converter->total_bytes = 0;
    converter->incomplete = false;
}

bool output_bytes(struct converter *converter, const void *bytes, size_t size,
                  struct picture picture)
{
    converter->total_bytes += size;
    if (!outputs_within_limits(converter, 1, converter->total_bytes))
        return false;
    if (converter->dry_run)
        return true;
    if (converter->destination != NULL)
        return add_file(converter, bytes, size, picture);
    console_write(job_wait_for_console(converter->job), bytes, size);
    return true;
}

bool output_picture(struct converter *converter, struct picture picture)
{
    struct buffer *encoded = &converter->encoded;
    if (converter->options->to == TO_RGBA)
        return output_bytes(converter, converter->pixels.data, (size_t)rgba_size(picture), picture);
    buffer_reset(encoded, SIZE_MAX);
#if RLG_PNG
    struct png_error_text problem;
    if (converter->options->to == TO_PNG &&
        !encode_png(converter->pixels.data, picture.width, picture.height, encoded, &problem))
        return fail_input(converter, STATUS_OUTPUT_FAILED, problem.text);
#endif
    if (converter->options->to == TO_RLE_DIB && !encode_rle_dib(converter, picture))
        return false;
    return output_bytes(converter, encoded->data, encoded->size, picture);
}
