/* Where each input's files will go. This is settled before the sandbox closes. */
#ifndef RLG_TOOLS_PLAN_H
#define RLG_TOOLS_PLAN_H

#include "convert/protected_files.h"
#include "core/words.h"
#include "system/session.h"

struct destination {
    const char *input;
    struct word folder; /* as the user wrote it; empty for the current one */
    struct word stem;   /* the file's name goes on after it, to its 0 */
    int error;          /* the errno of opening the folder, or 0 */
    dev_t device;       /* the folder's */
    ino_t inode;
    size_t name_max;  /* the most bytes that a name in the folder can have */
    bool may_collide; /* with the names of another input, so the two must write in their order */
};

/*
 * Fills one destination for each input, makes the folder of -o, and opens the sandbox to the
 * folders. Any other status than STATUS_VALID comes with a complaint, and ends the run.
 */
enum status plan_outputs(const struct options *options, struct destination *destinations,
                         struct protected_files *protected_files, struct sandbox *sandbox);

/* A descriptor; or -1, with errno. */
int open_folder(const struct destination *destination);

#endif
