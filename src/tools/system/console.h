/* Standard output and standard error: results in order, progress, and the closing summary. */
#ifndef RLG_TOOLS_CONSOLE_H
#define RLG_TOOLS_CONSOLE_H

#include "text/summary.h"

/* Only one thread may use it at a time. */
struct console {
    enum tool tool;
    struct buffer pending;  /* for standard output */
    bool flush_each_result; /* a person or a co-process is waiting for each result */
    bool colour_out, colour_err;
    bool shows_progress; /* standard error is a terminal, and there is no -q */
    bool progress_shown;
    uint64_t next_progress_ms;
    void (*clean_up)(void); /* called before a failed write ends the process; may be NULL */

    bool omits_next_comma; /* the next text is a JSON array's first element, after a comma */
    bool wants_summary;
    bool allows_empty;
    struct summary summary;
};

void console_open(struct console *console, const struct options *options);

/* If standard output cannot be written, these end the process with STATUS_OUTPUT_FAILED. */
void console_write(struct console *console, const void *bytes, size_t size);
/* These two empty the buffer. The second prints it on standard error. */
void console_print(struct console *console, struct buffer *text);
void console_print_error(struct console *console, struct buffer *text);

/* Ends the process as a failed write does, with this errno as the reason. */
_Noreturn void console_abort(struct console *console, int number);

/* Call this when no further result is ready. It may flush the output and show progress. */
void console_idle(struct console *console);
/* Prints the closing summary, and returns the exit status of the inputs that were counted. */
enum status console_summarise(struct console *console);
void console_close(struct console *console);

/* Prints "TOOL: NAME: REASON" on standard error. `name` is untrusted, or NULL. */
void print_error(enum tool tool, const char *name, const char *reason);
/* Prints "TOOL: PATH: line N: REASON". */
void print_line_error(enum tool tool, const char *path, uint64_t line, const char *reason);

#endif
