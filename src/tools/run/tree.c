#include "run/tree.h"

#include "run/globs.h"
#include "system/input.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static int compare_entries(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a + 1, *(const char *const *)b + 1);
}

/* Returns 0 or an errno. */
static int list_entries(struct level *level)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(level->directory);
        if (entry == NULL)
            break;
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        put_bytes(&level->names, &entry->d_type, 1);
        put_bytes(&level->names, entry->d_name, strlen(entry->d_name) + 1);
        level->count++;
    }
    if (errno != 0)
        return errno;
    level->sorted = calloc(level->count + 1, sizeof *level->sorted);
    if (level->sorted == NULL || level->names.failed)
        return ENOMEM;
    const char *entry = level->names.data;
    for (size_t i = 0; i < level->count; i++, entry += strlen(entry + 1) + 2)
        level->sorted[i] = entry;
    qsort(level->sorted, level->count, sizeof *level->sorted, compare_entries);
    return 0;
}

static void leave(struct tree *tree)
{
    struct level *level = &tree->levels[--tree->depth];
    (void)closedir(level->directory);
    buffer_free(&level->names);
    free(level->sorted);
    if (tree->depth == 0)
        buffer_free(&tree->path);
}

bool tree_enter(struct tree *tree, int fd, struct item *item)
{
    DIR *directory = fdopendir(fd);
    if (directory == NULL) {
        item->error = errno;
        (void)close(fd);
        return false;
    }
    tree->path.size = 0;
    put_bytes(&tree->path, item->path.data, item->path.size);
    const struct globs *includes = &tree->options->includes;
    const bool is_included = tree->depth == 0 ? globs_match_root(includes, &item->path)
                                              : tree->levels[tree->depth - 1].is_included ||
                                                    globs_match(includes, item, NULL, true);
    struct level *level = &tree->levels[tree->depth++];
    *level = (struct level){
        .directory = directory, .path_size = tree->path.size, .is_included = is_included};
    item->error = item->path.failed || tree->path.failed ? ENOMEM : list_entries(level);
    if (item->error != 0)
        leave(tree);
    return item->error == 0;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* These keep plain copies of pictures under their digests, which a fix would make wrong. */
static bool is_version_control_folder(const char *name)
{
    return strcmp(name, ".git") == 0 || strcmp(name, ".hg") == 0 || strcmp(name, ".svn") == 0;
}

static bool enter_unless_excluded(struct tree *tree, int fd, struct item *item)
{
    struct stat status;
    if (!tree->has_excluded || fstat(fd, &status) != 0 || !is_same_file(&status, &tree->excluded))
        return tree_enter(tree, fd, item);
    tree->met_excluded = true;
    (void)close(fd);
    return true;
}

/* Every directory that is not excluded is entered, since it may hold an included file. */
static bool is_chosen(const struct tree *tree, const char *name, bool is_directory,
                      struct item *item)
{
    const struct globs *includes = &tree->options->includes;
    /* rle-validate passes over no name, or an uploader could hide a file by choosing it. */
    if (tree->options->tool == TOOL_CONVERT &&
        fnmatch(TEMPORARY_PREFIX "[0-9a-f]*-[0-9]*" TEMPORARY_SUFFIX, name, 0) == 0)
        return false;
    if (tree->options->fix && is_version_control_folder(name))
        return false;
    if (globs_match(&tree->options->excludes, item, name, is_directory))
        return false;
    return is_directory || includes->count == 0 || tree->levels[tree->depth - 1].is_included ||
           globs_match(includes, item, name, false) || item->path.failed;
}

/* Tells whether `child` has an excluded name in the directory `path`, or if that is unknown. */
static bool has_excluded_name(const struct tree *tree, int parent, const char *path,
                              const struct stat *child)
{
    const int fd = open_untrusted(parent, path, O_DIRECTORY);
    DIR *directory = fd >= 0 ? fdopendir(fd) : NULL;
    if (directory == NULL) {
        if (fd >= 0)
            (void)close(fd);
        return true;
    }
    bool is_excluded = false;
    for (const struct dirent *entry; !is_excluded && (entry = readdir(directory)) != NULL;) {
        struct stat status;
        is_excluded = globs_match_name(&tree->options->excludes, entry->d_name) &&
                      fstatat(fd, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
                      is_same_file(&status, child);
    }
    (void)closedir(directory);
    return is_excluded;
}

/*
 * Tells whether the search is sure to take every file below a linked directory by its own path. So
 * the link must lead to the search's start or below it, and through no excluded directory. A glob
 * with a "/" could choose a file by the link's path alone.
 */
static bool is_searched_anyway(const struct tree *tree, int parent, const char *link)
{
    struct stat root;
    struct stat above;
    if (globs_have_path(&tree->options->includes) || globs_have_path(&tree->options->excludes) ||
        fstat(dirfd(tree->levels[0].directory), &root) != 0)
        return false;
    struct buffer path = {0};
    bool is_inside = false;
    put_string(&path, link);
    for (size_t depth = 0; depth < MAX_TREE_DEPTH; depth++) {
        if (fstatat(parent, buffer_string(&path), &above, 0) != 0)
            break;
        is_inside = is_same_file(&above, &root);
        put_string(&path, "/..");
        if (is_inside || has_excluded_name(tree, parent, buffer_string(&path), &above))
            break;
    }
    buffer_free(&path);
    return is_inside;
}

/* Opens a regular file, or enters a directory. Returns true if the item needs a report. */
static bool visit(struct tree *tree, int parent, const char *entry, struct item *item)
{
    const char *name = entry + 1;
    struct stat status = {.st_mode = (mode_t)DTTOIF((uint8_t)entry[0])};
    if (entry[0] == DT_UNKNOWN && fstatat(parent, name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        item->error = errno;
        return true;
    }
    const bool is_link = S_ISLNK(status.st_mode);
    /* A file can be fixed only under its own name. */
    if (is_link && tree->options->fix)
        return false;
    /* To the globs, a link to a directory is a directory: it may hold files that they include. */
    const int link_error = is_link && fstatat(parent, name, &status, 0) != 0 ? errno : 0;
    const bool is_directory = S_ISDIR(status.st_mode);
    if (!is_chosen(tree, name, is_directory, item))
        return false;
    if (is_link && !tree->options->follow_links)
        item->problem = describe_non_file(S_IFLNK);
    else if (link_error != 0)
        item->error = link_error;
    else if (is_link && is_directory && is_searched_anyway(tree, parent, name))
        return false;
    else if (is_link && is_directory)
        item->problem = "a link to a directory; exclude it, and name it too to take its files";
    else if (!is_directory && !S_ISREG(status.st_mode))
        item->problem = describe_non_file(status.st_mode);
    else if (is_directory && tree->depth == MAX_TREE_DEPTH)
        item->problem = "the directories are nested too deeply";
    if (item->problem != NULL || item->error != 0)
        return true;

    /* The entry may have become a link or a pipe since it was listed. */
    const int fd =
        open_untrusted(parent, name, (is_link ? 0 : O_NOFOLLOW) | (is_directory ? O_DIRECTORY : 0));
    if (fd < 0)
        item->error = errno;
    else if (is_directory)
        return !enter_unless_excluded(tree, fd, item);
    item->fd = fd;
    return true;
}

bool tree_next(struct tree *tree, struct item *item)
{
    while (tree->depth > 0) {
        struct level *level = &tree->levels[tree->depth - 1];
        if (level->next == level->count) {
            leave(tree);
            continue;
        }
        const char *entry = level->sorted[level->next++];
        item_start(item, FROM_DIRECTORY, tree->path.data, level->path_size);
        item->root_size = tree->levels[0].path_size;
        if (tree->path.data[level->path_size - 1] != '/')
            put_char(&item->path, '/');
        put_string(&item->path, entry + 1);
        if (visit(tree, dirfd(level->directory), entry, item))
            return true;
    }
    return false;
}
