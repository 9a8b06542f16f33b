#include "convert/plan.h"

#include "convert/new_files.h"
#include "text/escape.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Takes over `parent`. No link is followed, so an output cannot be led out of its folder. */
static int enter_subfolder(int parent, const char *name)
{
    const int making_error = make_folder(parent, name, 0777);
    const int fd = open_folder_at(parent, name, O_NOFOLLOW);
    const int error = errno == ENOENT && making_error != 0 ? making_error : errno;
    (void)close(parent);
    errno = error;
    return fd;
}

int open_top_folder(const struct destination *destination)
{
    const struct substring folder = destination->folder;
    char *path = folder.size > 0 ? strndup(folder.text, folder.size) : strdup(".");
    const int fd = path != NULL ? open_folder_at(AT_FDCWD, path, 0) : -1;
    const int error = errno;
    free(path);
    errno = error;
    return fd;
}

int descend_to_subfolder(int top_folder, const struct destination *destination)
{
    char *below = strndup(destination->subfolder.text, destination->subfolder.size);
    int fd = below != NULL ? dup(top_folder) : -1;
    for (char *name = below, *end; fd >= 0 && (end = strchr(name, '/')) != NULL; name = end + 1) {
        *end = '\0';
        fd = enter_subfolder(fd, name);
    }
    const int error = errno;
    free(below);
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

static const char *file_name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

/*
 * The stem is that of Python's os.path.splitext: dots at the front start no extension. A cleaned or
 * fixed file keeps its whole name.
 */
static struct substring stem_of(const char *name, const struct options *options)
{
    const char *dot =
        options->clean || options->fix ? NULL : strrchr(name + strspn(name, "."), '.');
    return (struct substring){name, dot != NULL ? (size_t)(dot - name) : strlen(name)};
}

static bool is_directory(const char *argument)
{
    struct stat status;
    return !is_dash(argument) && stat(argument, &status) == 0 && S_ISDIR(status.st_mode);
}

/* `is_many` says that the input is a directory or a list, whose files get their stems later. */
static struct destination destination_of(const char *input, bool is_many,
                                         const struct options *options)
{
    const char *name = is_many ? input + strlen(input) : file_name_of(input);
    struct destination destination = {.input = input,
                                      .folder = {input, (size_t)(name - input)},
                                      .subfolder = {"", 0},
                                      .stem = stem_of(is_dash(input) ? "stdin" : name, options)};
    if (options->output != NULL && !options->framed)
        destination.folder = (struct substring){options->output, strlen(options->output)};
    return destination;
}

struct destination destination_of_request(const struct options *options)
{
    struct destination destination = destination_of("-", false, options);
    destination.name_max = NAME_MAX;
    return destination;
}

struct destination destination_of_item(const struct options *options,
                                       const struct destination *destinations, struct item *item)
{
    struct destination destination = destinations[item->argument];
    if (item->origin == FROM_ARGUMENT)
        return destination;
    const char *path = buffer_string(&item->path);
    const char *name = file_name_of(path);
    destination.stem = stem_of(name, options);
    if (item->origin == FROM_DIRECTORY && !item->path.failed) {
        const char *below = path + item->root_size + (path[item->root_size] == '/');
        destination.subfolder = (struct substring){below, (size_t)(name - below)};
    }
    return destination;
}

static void allow_folder(struct destination *destination, struct sandbox *sandbox)
{
    struct stat folder;
    const int fd = open_top_folder(destination);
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
    const size_t planned = options->input_count + (options->files_from != NULL);
    size_t count = 0;
    for (size_t i = 0; i < planned; i++) {
        struct destination *destination = &destinations[i];
        const bool is_list = i == options->input_count;
        const char *input = is_list ? options->files_from : options->inputs[i];
        const bool is_many = is_list || is_directory(input);
        *destination = destination_of(input, is_many, options);
        allow_folder(destination, sandbox);
        if (destination->error != 0 && options->output != NULL) {
            print_error(TOOL_CONVERT, options->output,
                        strerror(making_error != 0 ? making_error : destination->error));
            return STATUS_OUTPUT_FAILED;
        }
        if (destination->error == 0 && !is_many)
            sorted[count++] = destination;
    }
    /* The names in a directory or a list are not known yet, so they may collide with any other. */
    for (size_t i = 0; i < planned; i++)
        destinations[i].may_collide = count < planned;
    qsort(sorted, count, sizeof(struct destination *), compare_destinations);
    return find_collisions(sorted, count);
}

enum status plan_outputs(const struct options *options, struct destination *destinations,
                         struct sandbox *sandbox)
{
    struct destination **sorted = calloc(options->input_count + 1, sizeof(struct destination *));
    if (sorted == NULL) {
        print_error(TOOL_CONVERT, NULL, strerror(ENOMEM));
        return STATUS_OVER_LIMIT;
    }
    const enum status status = plan_into(options, destinations, sorted, sandbox);
    free(sorted);
    return status;
}
