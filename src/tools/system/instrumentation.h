/* Lets sanitizer and coverage builds run in the very sandbox that a release build has. */
#ifndef RLG_TOOLS_INSTRUMENTATION_H
#define RLG_TOOLS_INSTRUMENTATION_H

/* Does now what their run-time libraries would do at exit, when it is forbidden. */
void settle_instrumentation(void);

#endif
