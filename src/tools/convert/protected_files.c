#include "convert/protected_files.h"

#include "text/options.h"

#include <errno.h>
#include <unistd.h>

static struct table_key key_of(const struct stat *file)
{
    return (struct table_key){(uint64_t)file->st_dev, (uint64_t)file->st_ino};
}

void protected_files_free(struct protected_files *files)
{
    table_free(&files->records_by_inode);
    buffer_free(&files->records);
}

static bool protect(struct protected_files *files, const char *path, const struct stat *file,
                    enum file_role role)
{
    const size_t size = strlen(path) + 1;
    if (!buffer_reserve(&files->records, 1 + size))
        return false;
    put_char(&files->records, (char)role);
    put_bytes(&files->records, path, size);
    return table_set(&files->records_by_inode, key_of(file), files->records.size - size);
}

bool protect_input(struct protected_files *files, const char *path, int fd)
{
    struct stat file;
    /* Standard input stays open, so its inode cannot be reused and it needs no path. */
    if (is_dash(path) && fstat(STDIN_FILENO, &file) == 0 && !protect(files, "", &file, ROLE_INPUT))
        return false;
    /* A file deep in a directory can have a path that is too long to look up. */
    if (lstat(path, &file) != 0 && (fd < 0 || fstat(fd, &file) != 0))
        return true;
    if (!protect(files, path, &file, ROLE_INPUT))
        return false;
    /* The file that a link leads to is protected too. */
    return !S_ISLNK(file.st_mode) || stat(path, &file) != 0 ||
           protect(files, path, &file, ROLE_INPUT);
}

bool protect_output(struct protected_files *files, const char *path, const struct stat *file)
{
    return protect(files, path, file, ROLE_OUTPUT);
}

/* If the path cannot be examined, the file stays protected. */
static bool path_still_names(const char *path, const struct stat *file)
{
    struct stat now;
    if ((S_ISLNK(file->st_mode) ? lstat(path, &now) : stat(path, &now)) != 0)
        return errno != ENOENT;
    return now.st_dev == file->st_dev && now.st_ino == file->st_ino;
}

enum file_role role_of(const struct protected_files *files, const struct stat *file)
{
    const uint64_t offset = table_get(&files->records_by_inode, key_of(file));
    if (offset == 0)
        return ROLE_NONE;
    /* If another process has replaced our file, an unrelated one may now have its inode number. */
    const char *path = files->records.data + offset;
    return path[0] == '\0' || path_still_names(path, file) ? (enum file_role)path[-1] : ROLE_NONE;
}
