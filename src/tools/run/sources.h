/* The inputs of a run, in order: the arguments, then the list, each with its directories. */
#ifndef RLG_TOOLS_SOURCES_H
#define RLG_TOOLS_SOURCES_H

#include "run/tree.h"
#include "text/options.h"
#include "text/path_list.h"

struct sources {
    const struct options *options;
    size_t argument; /* as in struct item */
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

/* Returns false at the end, with everything closed. Any error is reported as an unreadable item. */
bool sources_next(struct sources *sources, struct item *item);

/*
 * Before the first sources_next, shows `visit` the items that are to come, but for those of a piped
 * list, and tells whether a search passed over the folder of -o. Returns false if `visit` does, or
 * if the list cannot be read twice.
 */
bool sources_preview(const struct sources *sources, bool (*visit)(void *user, struct item *item),
                     void *user, bool *met_output_folder);

#endif
