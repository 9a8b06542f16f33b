/* One input that has been found, and not yet read. */
#ifndef RLG_TOOLS_ITEM_H
#define RLG_TOOLS_ITEM_H

#include "text/buffer.h"

enum origin {
    FROM_ARGUMENT, /* may be a pipe or a device, so the thread that checks it opens it */
    FROM_LIST,
    FROM_DIRECTORY,
};

struct item {
    struct buffer path;
    enum origin origin;
    size_t argument;     /* the index of the argument that led to it; past the last for the list */
    size_t root_size;    /* with FROM_DIRECTORY, how much of the path names the search's start */
    int fd;              /* or -1 */
    int error;           /* an errno that makes it unreadable, or 0 */
    const char *problem; /* a reason for that which has no errno, or NULL */
};

static inline void item_start(struct item *item, enum origin origin, const char *path, size_t size)
{
    buffer_reset(&item->path, SIZE_MAX);
    put_bytes(&item->path, path, size);
    *item = (struct item){.path = item->path, .origin = origin, .fd = -1};
}

#endif
