#include "convert/signals.h"

#include "system/pool.h"

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

enum {
    SHELL_STATUS_BASE = 128, /* a shell reports death by a signal as this plus its number */
};

static sigset_t watched;
static void (*clean_up_function)(void);

static void *wait_for_signal(void *unused)
{
    int number;
    if (sigwait(&watched, &number) != 0) {
        /* With this thread to receive them, the signals still end the process. */
        pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
        for (;;)
            (void)sleep(UINT16_MAX);
    }
    (void)unused;
    clean_up_function();
    pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
    (void)kill(getpid(), number);
    _exit(SHELL_STATUS_BASE + number); /* process 1 of a container survives its own signal */
}

void clean_up_on_signals(void (*clean_up)(void))
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU};
    sigset_t blocked_before;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked_before);
    clean_up_function = clean_up;
    sigemptyset(&watched);
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        /* A signal that the parent ignores or blocks for us, as nohup does, stays that way. */
        struct sigaction action;
        if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL &&
            !sigismember(&blocked_before, fatal[i]))
            sigaddset(&watched, fatal[i]);
    }
    pthread_sigmask(SIG_BLOCK, &watched, NULL);
    if (!start_watcher(wait_for_signal))
        pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
}
