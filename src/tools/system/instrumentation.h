/* Lets sanitizer and coverage builds run in the same sandbox as a release build. */
#ifndef RLG_TOOLS_INSTRUMENTATION_H
#define RLG_TOOLS_INSTRUMENTATION_H

/* Does now what their run-time libraries would do at exit, when the sandbox forbids it. */
void prepare_instrumentation(void);

#endif
