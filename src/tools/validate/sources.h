/* The inputs of a run, in order: the arguments, then the list, each with its directories. */
#ifndef RLG_TOOLS_SOURCES_H
#define RLG_TOOLS_SOURCES_H

#include "core/options.h"
#include "core/path_list.h"
#include "validate/tree.h"

struct sources {
    const struct options *options;
    size_t next_argument;
    struct tree tree;

    int list_fd;    /* -1 if there is no list, or no more of it */
    int list_error; /* an errno that is still to be reported */
    bool list_is_stream;
    struct path_list list;
    uint8_t chunk[16 * 1024];
    size_t chunk_size;
    size_t chunk_used;
};

void sources_open(struct sources *sources, const struct options *options);

/* False at the end, by when everything is closed. Whatever goes wrong is an unreadable item. */
bool sources_next(struct sources *sources, struct item *item);

#endif
