/* Runs the library without the GIL, and ends its work on Ctrl-C or when the time is up. */
#include "native.h"

#include <time.h>

/* Taking the GIL can mean waiting for another thread, so it is not done at every chance. */
static const double seconds_between_signal_checks = 0.05;

static double now(void)
{
    struct timespec time = {0};
#ifdef CLOCK_MONOTONIC
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
#else
    (void)timespec_get(&time, TIME_UTC);
#endif
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void watch_allow(struct watch *watch, double seconds)
{
    watch->deadline = now() + seconds;
}

void watch_start(struct watch *watch)
{
    watch->has_raised = false;
    watch->next_signal_check = now() + seconds_between_signal_checks;
    watch->thread = PyEval_SaveThread();
}

bool watch_stop(struct watch *watch)
{
    PyEval_RestoreThread(watch->thread);
    watch->thread = NULL;
    return !watch->has_raised;
}

rlg_result watch_progress(void *user)
{
    struct watch *watch = user;
    const double time = now();
    if (watch->thread != NULL && !watch->has_raised && time >= watch->next_signal_check) {
        PyEval_RestoreThread(watch->thread);
        watch->has_raised = PyErr_CheckSignals() != 0;
        watch->thread = PyEval_SaveThread();
        watch->next_signal_check = now() + seconds_between_signal_checks;
    }
    return watch->has_raised || time >= watch->deadline ? RLG_FAILED : RLG_OK;
}
