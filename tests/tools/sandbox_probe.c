/*
 * sandbox_probe on|no-files|off FOLDER|- ACTION TARGET
 *
 * Enters the tools' sandbox, with FOLDER as the output folder, and tries one thing on a file or
 * socket that the test made. Prints the layers that apply, and exits with 0 if the attempt worked.
 */
#include "system/sandbox.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>
#include <sys/un.h>
#include <unistd.h>

static bool connect_to(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    const int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    return fd >= 0 && connect(fd, (const struct sockaddr *)&address, sizeof address) == 0;
}

static bool start_process(void)
{
    const pid_t child = fork();
    if (child == 0)
        _exit(0);
    return child > 0;
}

static bool attempt(const char *action, const char *target)
{
    if (strcmp(action, "read") == 0)
        return open(target, O_RDONLY) >= 0;
    if (strcmp(action, "open-path") == 0)
        return open(target, O_PATH) >= 0;
    if (strcmp(action, "stat") == 0)
        return stat(target, &(struct stat){0}) == 0;
    if (strcmp(action, "read-descriptor") == 0)
        return read((int)strtol(target, NULL, 10), &(char){0}, 1) == 1;
    if (strcmp(action, "make-folder") == 0)
        return mkdirat(AT_FDCWD, target, 0700) == 0;
    if (strcmp(action, "create") == 0)
        return open(target, O_WRONLY | O_CREAT | O_EXCL, 0600) >= 0;
    if (strcmp(action, "create-set-uid") == 0)
        return open(target, O_WRONLY | O_CREAT | O_EXCL, S_ISUID | 0600) >= 0;
    if (strcmp(action, "create-set-gid") == 0)
        return open(target, O_WRONLY | O_CREAT | O_EXCL, S_ISGID | 0600) >= 0;
    if (strcmp(action, "create-unnamed-set-uid") == 0)
        return open(target, O_WRONLY | O_TMPFILE, S_ISUID | 0600) >= 0;
    if (strcmp(action, "write-descriptor") == 0)
        return write((int)strtol(target, NULL, 10), "!", 1) == 1;
    if (strcmp(action, "sysinfo") == 0)
        return sysinfo(&(struct sysinfo){0}) == 0;
    if (strcmp(action, "overwrite") == 0)
        return write(open(target, O_WRONLY), "!", 1) == 1;
    if (strcmp(action, "truncate") == 0)
        return open(target, O_RDONLY | O_TRUNC) >= 0;
    if (strcmp(action, "remove") == 0)
        return unlinkat(AT_FDCWD, target, 0) == 0;
    if (strcmp(action, "chmod") == 0)
        return chmod(target, 0700) == 0;
    if (strcmp(action, "chmod-descriptor") == 0)
        return fchmod(open(target, O_RDONLY), 0700) == 0;
    if (strcmp(action, "chown-descriptor") == 0)
        return fchown(open(target, O_RDONLY), (uid_t)-1, (gid_t)-1) == 0;
    if (strcmp(action, "move-in") == 0)
        return renameat(AT_FDCWD, target, AT_FDCWD, "out/moved") == 0;
    if (strcmp(action, "connect") == 0)
        return connect_to(target);
    if (strcmp(action, "execute") == 0)
        return execl(target, target, (char *)NULL) == 0;
    if (strcmp(action, "map-code") == 0)
        return mmap(NULL, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) !=
               MAP_FAILED;
    return strcmp(action, "fork") == 0 && start_process();
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    struct sandbox sandbox;
    sandbox_prepare(&sandbox, strcmp(argv[1], "off") != 0, strcmp(argv[1], "no-files") != 0);
    if (strcmp(argv[2], "-") != 0)
        sandbox_allow_folder(&sandbox, open(argv[2], O_RDONLY | O_DIRECTORY));
    if (printf("%u\n", sandbox_enter(&sandbox)) < 0 || fflush(stdout) != 0)
        return 2;
    return attempt(argv[3], argv[4]) ? 0 : 1;
}
