/* Runs other programs. */
#ifndef RLG_BENCH_PROCESS_H
#define RLG_BENCH_PROCESS_H

/* Runs a program, found on PATH, which must succeed. Its output goes to a file, or nowhere. */
void run_program(const char *const argv[], const char *output);

/* Runs a program, which must not crash, and discards all that it prints. Returns its status. */
int status_of(const char *const argv[]);

/* Takes a NULL-terminated argv, and discards the output. */
void run_command(void *argv);

/* The peak resident memory of a program, in KiB. The file `answer` is overwritten. */
long peak_memory(const char *const argv[], const char *answer);

#endif
