/* Standard output and standard error: results in order, progress, and the closing count. */
#ifndef RLG_TOOLS_CONSOLE_H
#define RLG_TOOLS_CONSOLE_H

#include "core/outcome.h"

/* One thread at a time uses it. */
struct console {
    enum tool tool;
    struct buffer pending; /* for standard output */
    bool eager;            /* someone waits for each result */
    bool colour_out, colour_err;
    bool chatty; /* standard error is a terminal, and there is no -q */
    bool progress_shown;
    uint64_t next_progress_ms;
    void (*clean_up)(void); /* called before a failed write ends the process; may be NULL */

    enum status status;
    uint64_t inputs;
    uint64_t skipped;
    uint64_t counts[STATUS_COUNT]; /* of the inputs that were not skipped */
};

void console_open(struct console *console, const struct options *options);

/* If standard output cannot be written, these end the process with STATUS_OUTPUT_FAILED. */
void console_write(struct console *console, const void *bytes, size_t size);
/* Both empty the buffer. */
void console_print(struct console *console, struct buffer *text);
void console_print_error(struct console *console, struct buffer *text);

void console_count(struct console *console, enum status status, bool skipped);
/* No further result is ready just now. */
void console_pause(struct console *console);
/* The status of the inputs that were counted. */
enum status console_summarise(struct console *console);
void console_close(struct console *console);

/* "TOOL: 'NAME': REASON" on standard error. `name` is untrusted, or NULL. */
void complain(enum tool tool, const char *name, const char *reason);

#endif
