/* Hands a finished picture to standard output or to its file, and tells the user. */
#include "convert/converter.h"

#include "convert/png_codec.h"
#include "core/escape.h"

#include <errno.h>
#include <unistd.h>

static void start_error(struct converter *converter, enum status status)
{
    struct job *job = converter->job;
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

/* Returns where the file's own name starts. */
static size_t put_output_path(struct buffer *path, const struct converter *converter)
{
    static const char *const extensions[] = {
        [TO_PNG] = ".png", [TO_RGBA] = ".rgba", [TO_RLE_DIB] = ".bin"};
    const struct destination *destination = converter->destination;
    const struct word folder = destination->folder;
    put_bytes(path, folder.text, folder.size);
    if (folder.size > 0 && folder.text[folder.size - 1] != '/')
        put_char(path, '/');
    const size_t name = path->size;
    put_bytes(path, destination->stem.text, destination->stem.size);
    put_bytes(path, converter->suffix.data, converter->suffix.size);
    put_string(path, extensions[converter->options->to]);
    return name;
}

static const char *write_file(struct converter *converter, const char *name, const void *bytes,
                              size_t size)
{
    if (converter->destination->may_collide)
        job_take_turn(converter->job);
    const int folder = open_folder(converter->destination);
    if (folder < 0)
        return strerror(errno);
    const char *failure =
        write_output(converter->outputs, folder, name, bytes, size, converter->job->number);
    (void)close(folder);
    return failure;
}

static void log_file(struct job *job, const char *path, struct picture picture)
{
    put_string(&job->out, "Wrote ");
    put_name(&job->out, path);
    if (picture.width > 0)
        put_format(&job->out, " (%ux%u)", (unsigned)picture.width, (unsigned)picture.height);
    put_char(&job->out, '\n');
    job_limit_text(job);
}

bool deliver_bytes(struct converter *converter, const void *bytes, size_t size,
                   struct picture picture)
{
    struct job *job = converter->job;
    if (converter->destination == NULL) {
        console_write(job_take_turn(job), bytes, size);
        return true;
    }
    struct buffer buffer = {0};
    const size_t name = put_output_path(&buffer, converter);
    const char *path = buffer_string(&buffer);
    const char *failure = buffer.failed || converter->suffix.failed
                              ? strerror(ENOMEM)
                              : write_file(converter, path + name, bytes, size);
    if (failure != NULL) {
        start_error(converter, STATUS_OUTPUT_FAILED);
        put_string(&job->err, "cannot write ");
        put_name(&job->err, path);
        put_format(&job->err, ": %s\n", failure);
    } else if (!converter->options->quiet) {
        log_file(job, path, picture);
    }
    buffer_free(&buffer);
    return failure == NULL;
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
