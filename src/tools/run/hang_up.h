/* Ends a run of --framed whose client has gone, even in the middle of a long request. */
#ifndef RLG_TOOLS_HANG_UP_H
#define RLG_TOOLS_HANG_UP_H

#include "text/options.h"

/*
 * From now on, if nobody can read standard output while an input is being worked on, the process
 * ends as it would on writing the answer. Call this inside the sandbox.
 */
void watch_for_hang_up(enum tool tool);

/* Any thread may call these, in pairs. */
void work_begins(void);
void work_ends(void);

#endif
