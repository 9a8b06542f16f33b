/* One input, on its way from where it was named to the thread that checks it. */
#ifndef RLG_TOOLS_ITEM_H
#define RLG_TOOLS_ITEM_H

#include "core/buffer.h"

enum origin {
    FROM_ARGUMENT, /* may be a pipe or a device, so the thread that checks it opens it */
    FROM_LIST,
    FROM_DIRECTORY,
};

struct item {
    struct buffer path;
    enum origin origin;
    int fd;            /* or -1 */
    int error;         /* an errno that makes it unreadable, or 0 */
    const char *fault; /* another reason for that, or NULL */
};

static inline void item_start(struct item *item, enum origin origin, const char *path, size_t size)
{
    buffer_reset(&item->path, SIZE_MAX);
    put_bytes(&item->path, path, size);
    *item = (struct item){.path = item->path, .origin = origin, .fd = -1};
}

#endif
