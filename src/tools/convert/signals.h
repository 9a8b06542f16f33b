/* Cleaning up when a signal such as SIGINT or SIGTERM ends the process. */
#ifndef RLG_TOOLS_SIGNALS_H
#define RLG_TOOLS_SIGNALS_H

/*
 * From now on, such a signal calls `clean_up` and then ends the process as it would have. The call
 * comes from a thread, not from a signal handler, so it may take locks. Call this inside the
 * sandbox, before any other thread starts.
 */
void clean_up_on_signals(void (*clean_up)(void));

#endif
