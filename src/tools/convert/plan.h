/* Decides where each input's files will go, before the sandbox is entered. */
#ifndef RLG_TOOLS_PLAN_H
#define RLG_TOOLS_PLAN_H

#include "run/item.h"
#include "run/session.h"
#include "text/lookup.h"

#include <sys/types.h>

struct destination {
    const char *input;
    struct substring folder;    /* as the user wrote it; empty for the current one */
    struct substring subfolder; /* below it, for a file in a directory: "" or "a/b/" */
    struct substring stem;      /* the start of the input's file name, which is a C string */
    int error;                  /* the errno of opening the folder, or 0 */
    dev_t device;               /* with `inode`, it identifies the folder */
    ino_t inode;
    size_t name_max;  /* the most bytes that a name in the folder can have */
    bool may_collide; /* another input may want the same names, so the two commit in input order */
};

/*
 * Fills one destination for each argument and one for the list, makes the folder of -o, and allows
 * the folders in the sandbox. For any status but STATUS_VALID it has printed an error, and the run
 * must end.
 */
enum status plan_outputs(const struct options *options, struct destination *destinations,
                         struct sandbox *sandbox);

/* Completes the plan for one input. The result points into the item's path. */
struct destination destination_of_item(const struct options *options,
                                       const struct destination *destinations, struct item *item);

/* The outputs of --framed are named like those of standard input. */
struct destination destination_of_request(const struct options *options);

/* Both return a new descriptor; or -1, with errno set. The subfolder is made if need be. */
int open_top_folder(const struct destination *destination);
int descend_to_subfolder(int top_folder, const struct destination *destination);

#endif
