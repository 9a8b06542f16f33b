#include "run/globs.h"

#include <fnmatch.h>

static const char *without_leading_dots(const char *path)
{
    while (path[0] == '.' && path[1] == '/')
        path += 1 + strspn(path + 1, "/");
    return path;
}

static bool matches(const char *glob, const char *text)
{
    return fnmatch(glob, text, FNM_PATHNAME | FNM_CASEFOLD) == 0;
}

/*
 * A glob may give the path as it is reported, or the part below the directory where the search
 * began. As in .gitignore, a "/" at its start stands for that directory.
 */
static bool matches_path(const char *glob, struct item *item)
{
    const char *path = buffer_string(&item->path);
    if (item->path.failed)
        return false;
    const char *below_root = path + item->root_size + (path[item->root_size] == '/');
    glob = without_leading_dots(glob);
    return matches(glob + (glob[0] == '/'), below_root) ||
           matches(glob, without_leading_dots(path));
}

static bool matches_directory(const char *glob, struct item *item)
{
    const size_t size = item->path.size;
    if (glob[strlen(glob) - 1] == '/')
        put_char(&item->path, '/');
    const bool is_match = matches_path(glob, item);
    item->path.size = size;
    return is_match;
}

bool globs_match(const struct globs *globs, struct item *item, const char *name, bool is_directory)
{
    for (size_t i = 0; i < globs->count; i++) {
        const char *glob = globs->patterns[i];
        if (strchr(glob, '/') == NULL) {
            if (name != NULL && matches(glob, name))
                return true;
        } else if (is_directory ? matches_directory(glob, item) : matches_path(glob, item)) {
            return true;
        }
    }
    return false;
}

bool globs_match_name(const struct globs *globs, const char *name)
{
    for (size_t i = 0; i < globs->count; i++) {
        if (matches(globs->patterns[i], name))
            return true;
    }
    return false;
}

bool globs_have_path(const struct globs *globs)
{
    for (size_t i = 0; i < globs->count; i++) {
        if (strchr(globs->patterns[i], '/') != NULL)
            return true;
    }
    return false;
}

bool globs_match_root(const struct globs *globs, const struct buffer *path)
{
    struct item directory = {0};
    bool is_match = false;
    for (size_t size = 1; size <= path->size && !is_match; size++) {
        if (size < path->size && path->data[size] != '/')
            continue;
        item_start(&directory, FROM_DIRECTORY, path->data, size);
        directory.root_size = size;
        /* Without the memory to tell, no file is left out. */
        is_match = globs_match(globs, &directory, NULL, true) || directory.path.failed;
    }
    buffer_free(&directory.path);
    return is_match;
}
