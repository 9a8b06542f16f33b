/*
 * A run's temporary files. They wait in one hidden folder, which is all that SIGKILL can leave
 * behind. A file that cannot be moved there gets a hidden name in its own folder instead. That
 * happens on another file system, and under the Landlock of Linux before 5.19.
 *
 * Only one thread at a time may call these functions.
 */
#ifndef RLG_TOOLS_TEMPORARIES_H
#define RLG_TOOLS_TEMPORARIES_H

#include "convert/new_files.h"

/* All zeros is no file. */
struct temporary {
    int folder;
    char name[64];
};

static inline bool temporary_exists(const struct temporary *temporary)
{
    return temporary->name[0] != '\0';
}

/* Call this once, before the sandbox is entered. */
void temporaries_prepare(void);

/* Makes the hidden folder in `parent`, unless the run has one already. */
void make_hidden_folder(int parent);

/* Removes the hidden folder, if it is empty. */
void remove_hidden_folder(void);

/* Makes a file that belongs in `folder`. Returns its descriptor; or -1, with errno set. */
int make_temporary(struct temporary *temporary, int folder, struct permissions permissions);

/* Returns a name that is not in use, in the same folder as `neighbour`. */
struct temporary name_beside(const struct temporary *neighbour);

void remove_temporary(struct temporary *temporary);

#endif
