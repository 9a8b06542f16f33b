#include "convert/plan.h"

#include "text/escape.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef O_PATH /* it lets us write to a folder that we may not list */
#define O_PATH O_RDONLY
#endif

int open_folder(const struct destination *destination)
{
    const struct substring folder = destination->folder;
    char *path = folder.size > 0 ? strndup(folder.text, folder.size) : strdup(".");
    const int fd = path != NULL ? open(path, O_PATH | O_DIRECTORY | O_CLOEXEC) : -1;
    const int error = errno;
    free(path);
    errno = error;
    return fd;
}

/* Works like mkdir -p. Returns the first errno, which matters only if the folder does not open. */
static int make_folders(const char *folder)
{
    char *path = strdup(folder);
    if (path == NULL)
        return ENOMEM;
    int error = 0;
    for (size_t end = 1; folder[end - 1] != '\0'; end++) {
        if (folder[end] != '/' && folder[end] != '\0')
            continue;
        path[end] = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST && error == 0)
            error = errno;
        path[end] = folder[end];
    }
    free(path);
    return error;
}

/* The stem is that of Python's os.path.splitext: dots at the front start no extension. */
static struct destination destination_of(const char *input, const char *output)
{
    const char *slash = strrchr(input, '/');
    const char *name = slash != NULL ? slash + 1 : input;
    struct destination destination = {.input = input, .folder = {input, (size_t)(name - input)}};
    if (output != NULL)
        destination.folder = (struct substring){output, strlen(output)};
    if (is_dash(input))
        name = "stdin";
    const char *dot = strrchr(name + strspn(name, "."), '.');
    destination.stem = (struct substring){name, dot != NULL ? (size_t)(dot - name) : strlen(name)};
    return destination;
}

static void allow_folder(struct destination *destination, struct sandbox *sandbox)
{
    struct stat folder;
    const int fd = open_folder(destination);
    if (fd < 0 || fstat(fd, &folder) != 0) {
        destination->error = errno;
    } else {
        destination->device = folder.st_dev;
        destination->inode = folder.st_ino;
        const long name_max = fpathconf(fd, _PC_NAME_MAX);
        destination->name_max = name_max > 0 && name_max < NAME_MAX ? (size_t)name_max : NAME_MAX;
        sandbox_allow_folder(sandbox, fd);
    }
    if (fd >= 0)
        (void)close(fd);
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_folders(const struct destination *a, const struct destination *b)
{
    return a->device != b->device ? COMPARE(a->device, b->device) : COMPARE(a->inode, b->inode);
}

/* An output's name is its stem, then "_" or the extension. So "a" can collide with "a_img0". */
static int compare_common_part(struct substring a, struct substring b)
{
    for (size_t i = 0; i <= a.size && i <= b.size; i++) {
        const int order = COMPARE(i < a.size ? a.text[i] : '_', i < b.size ? b.text[i] : '_');
        if (order != 0)
            return order;
    }
    return 0;
}

static int compare_destinations(const void *first, const void *second)
{
    const struct destination *a = *(struct destination *const *)first;
    const struct destination *b = *(struct destination *const *)second;
    int order = compare_folders(a, b);
    if (order == 0)
        order = compare_common_part(a->stem, b->stem);
    if (order == 0)
        order = COMPARE(a->stem.size, b->stem.size);
    return order != 0 ? order : strcmp(a->stem.text, b->stem.text);
}

static enum status refuse_same_name(const struct destination *a, const struct destination *b)
{
    struct buffer reason = {0};
    put_string(&reason, "its output would have the same name as that of ");
    put_escaped_string(&reason, a->input);
    print_error(TOOL_CONVERT, b->input, buffer_string(&reason));
    buffer_free(&reason);
    return STATUS_USAGE;
}

/* After sorting, a stem is followed directly by the stems that extend it with "_". */
static enum status find_collisions(struct destination **sorted, size_t count)
{
    for (size_t i = 1, root = 0; i < count; i++) {
        if (compare_destinations(&sorted[i - 1], &sorted[i]) == 0)
            return refuse_same_name(sorted[i - 1], sorted[i]);
        if (compare_folders(sorted[root], sorted[i]) == 0 &&
            compare_common_part(sorted[root]->stem, sorted[i]->stem) == 0)
            sorted[root]->may_collide = sorted[i]->may_collide = true;
        else
            root = i;
    }
    return STATUS_VALID;
}

static enum status plan_into(const struct options *options, struct destination *destinations,
                             struct destination **sorted, struct sandbox *sandbox)
{
    const int making_error = options->output != NULL ? make_folders(options->output) : 0;
    size_t count = 0;
    for (size_t i = 0; i < options->input_count; i++) {
        struct destination *destination = &destinations[i];
        *destination = destination_of(options->inputs[i], options->output);
        allow_folder(destination, sandbox);
        if (destination->error == 0) {
            sorted[count++] = destination;
        } else if (options->output != NULL) {
            print_error(TOOL_CONVERT, options->output,
                        strerror(making_error != 0 ? making_error : destination->error));
            return STATUS_OUTPUT_FAILED;
        }
    }
    qsort(sorted, count, sizeof(struct destination *), compare_destinations);
    return find_collisions(sorted, count);
}

enum status plan_outputs(const struct options *options, struct destination *destinations,
                         struct protected_files *protected_files, struct sandbox *sandbox)
{
    struct destination **sorted = calloc(options->input_count, sizeof(struct destination *));
    bool have_memory = sorted != NULL && (options->palette == NULL ||
                                          protect_input(protected_files, options->palette));
    for (size_t i = 0; i < options->input_count && have_memory; i++)
        have_memory = protect_input(protected_files, options->inputs[i]);

    enum status status = STATUS_OVER_LIMIT;
    if (have_memory)
        status = plan_into(options, destinations, sorted, sandbox);
    else
        print_error(TOOL_CONVERT, NULL, strerror(ENOMEM));
    free(sorted);
    return status;
}
