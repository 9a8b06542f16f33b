/* Hands a finished picture to standard output or to its file, and tells the user. */
#include "convert/converter.h"

#include "convert/file_names.h"
#include "convert/png_codec.h"
#include "core/escape.h"

#include <errno.h>

#define DEFAULT_MAX_OUTPUTS (UINT64_C(64) << 10)
#define DEFAULT_MAX_OUTPUT_BYTES (UINT64_C(4) << 30)

static void start_error(struct converter *converter, enum status status)
{
    struct job *job = converter->job;
    converter->failed = true;
    job->status = graver_status(job->status, status);
    put_name(&job->err, converter->path);
    put_string(&job->err, ": error: ");
}

bool refuse(struct converter *converter, enum status status, const char *reason)
{
    start_error(converter, status);
    put_name(&converter->job->err, reason);
    put_char(&converter->job->err, '\n');
    return false;
}

static bool cannot_write(struct converter *converter, const char *path, const char *reason)
{
    start_error(converter, STATUS_OUTPUT_FAILED);
    put_string(&converter->job->err, "cannot write ");
    put_name(&converter->job->err, path);
    put_format(&converter->job->err, ": %s\n", reason);
    return false;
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
    struct outcome *outcome = &converter->checker.outcome;
    const uint64_t max_outputs =
        limit_in_force(converter, options->max_outputs, DEFAULT_MAX_OUTPUTS);
    const uint64_t max_bytes =
        limit_in_force(converter, options->max_output_bytes, DEFAULT_MAX_OUTPUT_BYTES);
    if (outputs > max_outputs)
        outcome_stop(outcome, options, RLG_LIMIT_OUTPUTS, max_outputs, outputs);
    else if (bytes > max_bytes)
        outcome_stop(outcome, options, RLG_LIMIT_OUTPUT_BYTES, max_bytes, RLG_NONE);
    return outputs <= max_outputs && bytes <= max_bytes;
}

/* Sets `*name` to the offset of the file's own name. Returns false if there is no memory. */
static bool put_output_path(struct buffer *path, struct converter *converter, size_t *name)
{
    static const char *const extensions[] = {
        [TO_PNG] = ".png", [TO_RGBA] = ".rgba", [TO_RLE_DIB] = ".bin"};
    const struct destination *destination = converter->destination;
    const struct word folder = destination->folder;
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

static void log_file(struct job *job, const struct batch *batch, const struct batch_file *file)
{
    put_string(&job->out, "Wrote ");
    put_name(&job->out, batch_path(batch, file));
    if (file->width > 0)
        put_format(&job->out, " (%ux%u)", (unsigned)file->width, (unsigned)file->height);
    put_char(&job->out, '\n');
    job_limit_text(job);
}

static void commit_files(struct converter *converter)
{
    struct batch *batch = &converter->batch;
    if (converter->destination->may_collide)
        job_take_turn(converter->job);
    const struct batch_file *culprit = NULL;
    const char *failure = batch_commit(batch, converter->protected_files, &culprit);
    if (failure != NULL) {
        cannot_write(converter, batch_path(batch, culprit), failure);
        return;
    }
    for (size_t i = 0; i < batch_count(batch) && !converter->options->quiet; i++)
        log_file(converter->job, batch, batch_file(batch, i));
}

void finish_delivery(struct converter *converter)
{
    if (batch_count(&converter->batch) > 0 && !converter->failed &&
        converter->checker.outcome.stop.code == 0)
        commit_files(converter);
    batch_clear(&converter->batch);
    table_free(&converter->used_names);
    converter->output_bytes = 0;
    converter->failed = false;
}

bool deliver_bytes(struct converter *converter, const void *bytes, size_t size,
                   struct picture picture)
{
    converter->output_bytes += size;
    if (!outputs_within_limits(converter, 1, converter->output_bytes))
        return false;
    if (converter->dry_run)
        return true;
    if (converter->destination != NULL)
        return add_file(converter, bytes, size, picture);
    console_write(job_take_turn(converter->job), bytes, size);
    return true;
}

bool deliver_picture(struct converter *converter, struct picture picture)
{
    struct buffer *encoded = &converter->encoded;
    if (converter->options->to == TO_RGBA)
        return deliver_bytes(converter, converter->pixels.data, (size_t)bytes_of(picture), picture);
    buffer_reset(encoded, SIZE_MAX);
#if RLG_PNG
    struct png_problem problem;
    if (converter->options->to == TO_PNG &&
        !encode_png(converter->pixels.data, picture.width, picture.height, encoded, &problem))
        return refuse(converter, STATUS_OUTPUT_FAILED, problem.text);
#endif
    if (converter->options->to == TO_RLE_DIB && !encode_rle_dib(converter, picture))
        return false;
    return deliver_bytes(converter, encoded->data, encoded->size, picture);
}
