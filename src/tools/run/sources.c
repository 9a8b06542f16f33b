#include "run/sources.h"

#include "system/input.h"
#include "system/io.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

void sources_open(struct sources *sources, const struct options *options)
{
    *sources = (struct sources){.options = options, .tree.options = options, .list_fd = -1};
    /* The folder of -o holds outputs, also those of earlier runs. */
    sources->tree.has_excluded = options->output != NULL && !is_dash(options->output) &&
                                 stat(options->output, &sources->tree.excluded) == 0;
    if (options->files_from == NULL)
        return;
    path_list_start(&sources->list, options->null);
    sources->list_fd = open_argument(options->files_from);
    struct stat status;
    if (sources->list_fd < 0)
        sources->list_error = errno;
    else
        sources->list_is_stream = fstat(sources->list_fd, &status) != 0 || !S_ISREG(status.st_mode);
}

/* Returns false if the argument is a directory, whose search has then begun. */
static bool take_argument(struct sources *sources, struct item *item)
{
    sources->argument = sources->next_argument++;
    const char *path = sources->options->inputs[sources->argument];
    item_start(item, FROM_ARGUMENT, path, strlen(path));
    if (is_dash(path))
        return true;
    const int fd = open_untrusted(AT_FDCWD, path, O_DIRECTORY);
    if (fd >= 0)
        return !tree_enter(&sources->tree, fd, item);
    if (errno != ENOTDIR)
        item->error = errno;
    return true;
}

/* Reads only when no whole entry is left, so that a co-process never waits for more than one. */
static bool next_entry(struct sources *sources)
{
    while (sources->list_fd >= 0) {
        while (sources->chunk_used < sources->chunk_size) {
            if (path_list_feed(&sources->list, sources->chunk[sources->chunk_used++]))
                return true;
        }
        const ssize_t count = read_some(sources->list_fd, sources->chunk, sizeof sources->chunk);
        if (count <= 0) {
            sources->list_error = count < 0 ? errno : 0;
            (void)close(sources->list_fd);
            sources->list_fd = -1;
            return count == 0 && path_list_end(&sources->list);
        }
        sources->chunk_size = (size_t)count;
        sources->chunk_used = 0;
    }
    return false;
}

/*
 * Tells whether a line names no file and has spaces, quotes or a CR that an editor may have added.
 * Lines are never trimmed, because that would check "a" in place of "a ".
 */
static bool has_stray_characters(const struct path_list *list)
{
    static const char strays[] = " \t\"";
    struct stat status;
    if (list->null_separated || list->problem != NULL)
        return false;
    return (strchr(strays, list->path[0]) || strchr(strays, list->path[list->size - 1]) ||
            strchr(list->path, '\r')) &&
           lstat(list->path, &status) != 0 && errno == ENOENT;
}

/*
 * Returns false if the entry is a directory, whose search has then begun. A piped list has no
 * searches, because its writer may be waiting for exactly one answer to each entry.
 */
static bool open_entry(struct sources *sources, struct item *item)
{
    /* Look before opening: to open and close a FIFO would kill its waiting writer with SIGPIPE. */
    struct stat status;
    if (stat(sources->list.path, &status) != 0) {
        item->error = errno;
        return true;
    }
    const bool is_directory = S_ISDIR(status.st_mode);
    if (!is_directory && !S_ISREG(status.st_mode))
        item->problem = describe_non_file(status.st_mode);
    else if (is_directory && sources->list_is_stream)
        item->problem = "a directory, which is not searched when the list comes through a pipe";
    if (item->problem != NULL)
        return true;

    const int fd = open_untrusted(AT_FDCWD, sources->list.path, is_directory ? O_DIRECTORY : 0);
    if (fd < 0)
        item->error = errno;
    else if (is_directory)
        return !tree_enter(&sources->tree, fd, item);
    item->fd = fd;
    return true;
}

static bool take_listed(struct sources *sources, struct item *item)
{
    const struct path_list *list = &sources->list;
    sources->argument = sources->options->input_count;
    while (next_entry(sources)) {
        const bool has_strays = has_stray_characters(list);
        if (has_strays && strspn(list->path, " \t") == list->size)
            continue;
        item_start(item, FROM_LIST, list->path, list->size);
        item->problem = has_strays
                            ? "no such file; in a list, spaces, quotes and a lone CR are part of "
                              "the name"
                            : list->problem;
        if (item->problem != NULL || open_entry(sources, item) || tree_next(&sources->tree, item))
            return true;
    }
    if (sources->list_error == 0)
        return false;
    item_start(item, FROM_LIST, sources->options->files_from, strlen(sources->options->files_from));
    item->error = sources->list_error;
    sources->list_error = 0;
    return true;
}

static bool find_next(struct sources *sources, struct item *item)
{
    while (!tree_next(&sources->tree, item)) {
        if (sources->next_argument == sources->options->input_count)
            return take_listed(sources, item);
        if (take_argument(sources, item))
            break;
    }
    return true;
}

bool sources_next(struct sources *sources, struct item *item)
{
    const bool found = find_next(sources, item);
    item->argument = sources->argument;
    return found;
}

bool sources_preview(const struct sources *sources, bool (*visit)(void *user, struct item *item),
                     void *user, bool *met_output_folder)
{
    const bool has_saved_list = sources->list_fd >= 0 && !sources->list_is_stream;
    const off_t start = has_saved_list ? lseek(sources->list_fd, 0, SEEK_CUR) : 0;
    struct sources copy = *sources;
    copy.list_fd = has_saved_list ? dup(sources->list_fd) : -1;
    bool succeeded = !has_saved_list || copy.list_fd >= 0;
    struct item item = {0};
    while (sources_next(&copy, &item)) {
        succeeded = succeeded && visit(user, &item);
        if (item.fd >= 0)
            (void)close(item.fd);
    }
    buffer_free(&item.path);
    *met_output_folder = copy.tree.met_excluded;
    return succeeded && (!has_saved_list || lseek(sources->list_fd, start, SEEK_SET) >= 0);
}
