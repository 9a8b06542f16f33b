/* Chooses the form of an input's report, and the stream that it goes to. */
#ifndef RLG_TOOLS_REPORT_H
#define RLG_TOOLS_REPORT_H

#include "run/session.h"
#include "system/pool.h"

/* Gives the job its text and its status. */
void report_outcome(struct job *job, const struct outcome *outcome, const struct session *session);

#endif
