#include "system/console.h"

#include "system/io.h"
#include "text/escape.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum {
    PENDING_BYTES = 64 * 1024,
    KEPT_TEXT_BYTES = 8 * 1024,
    FIRST_PROGRESS_MS = 1000,
    PROGRESS_MS = 200,
};

static uint64_t now_ms(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

/* There is nowhere to say that this failed, and the status does not depend on it. */
static void write_error(const char *bytes, size_t size)
{
    (void)write_all(STDERR_FILENO, bytes, size);
}

void print_error(enum tool tool, const char *name, const char *reason)
{
    struct buffer line = {0};
    put_format(&line, "%s: ", tool_name(tool));
    if (name != NULL) {
        put_escaped_string(&line, name);
        put_string(&line, ": ");
    }
    put_format(&line, "%s\n", reason);
    write_error(line.data, line.size);
    buffer_free(&line);
}

void print_line_error(enum tool tool, const char *path, uint64_t line, const char *reason)
{
    struct buffer text = {0};
    put_string(&text, "line ");
    put_number(&text, line);
    put_format(&text, ": %s", reason);
    print_error(tool, path, buffer_string(&text));
    buffer_free(&text);
}

void console_open(struct console *console, const struct options *options)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    const bool capable = terminal == NULL || strcmp(terminal, "dumb") != 0;
    const bool colour = capable && (no_colour == NULL || no_colour[0] == '\0');
    const bool out_is_terminal = isatty(STDOUT_FILENO);
    const bool err_is_terminal = isatty(STDERR_FILENO);
    *console = (struct console){
        .tool = options->tool,
        .flush_each_result = out_is_terminal,
        .colour_out = colour && out_is_terminal,
        .colour_err = colour && err_is_terminal,
        .shows_progress = err_is_terminal && !options->quiet,
        .wants_summary = options->summary,
        .allows_empty = options->allow_empty,
        .next_progress_ms = capable ? now_ms() + FIRST_PROGRESS_MS : UINT64_MAX,
    };
}

static void hide_progress(struct console *console)
{
    static const char erase_line[] = "\r\033[K";
    if (console->progress_shown)
        write_error(erase_line, sizeof erase_line - 1);
    console->progress_shown = false;
}

/* Exits without joining the threads, as one may be waiting for a path that will never come. */
_Noreturn void console_abort(struct console *console, int number)
{
    hide_progress(console);
    print_error(console->tool, "cannot write to standard output", strerror(number));
    if (console->clean_up != NULL)
        console->clean_up();
    _exit(STATUS_OUTPUT_FAILED);
}

static void write_now(struct console *console, const void *bytes, size_t size)
{
    if (size > 0 && console->flush_each_result)
        hide_progress(console);
    if (!write_all(STDOUT_FILENO, bytes, size))
        console_abort(console, errno);
}

static void flush(struct console *console)
{
    write_now(console, console->pending.data, console->pending.size);
    console->pending.size = 0;
}

void console_write(struct console *console, const void *bytes, size_t size)
{
    if (size > PENDING_BYTES - console->pending.size)
        flush(console);
    if (size < PENDING_BYTES && buffer_reserve(&console->pending, size))
        put_bytes(&console->pending, bytes, size);
    else {
        flush(console);
        write_now(console, bytes, size);
    }
}

void console_print(struct console *console, struct buffer *text)
{
    if (text->failed)
        console_abort(console, ENOMEM);
    if (console->omits_next_comma && text->size > 0) {
        console->omits_next_comma = false;
        console_write(console, text->data + 1, text->size - 1);
    } else {
        console_write(console, text->data, text->size);
    }
    buffer_reset(text, KEPT_TEXT_BYTES);
}

void console_print_error(struct console *console, struct buffer *text)
{
    if (text->size > 0) {
        flush(console);
        hide_progress(console);
        write_error(text->data, text->size);
    }
    buffer_reset(text, KEPT_TEXT_BYTES);
}

static void show_counts(const struct console *console, bool is_final)
{
    struct buffer text = {0};
    if (is_final)
        put_code_counts(&text, &console->summary);
    put_verdict_counts(&text, &console->summary);
    put_string(&text, is_final ? "\n" : " ...");
    write_error(text.data, text.size);
    buffer_free(&text);
}

void console_idle(struct console *console)
{
    if (console->flush_each_result)
        flush(console);
    if (!console->shows_progress || now_ms() < console->next_progress_ms)
        return;
    hide_progress(console);
    show_counts(console, false);
    console->progress_shown = true;
    console->next_progress_ms = now_ms() + PROGRESS_MS;
}

enum status console_summarise(struct console *console)
{
    flush(console);
    hide_progress(console);
    const struct summary *summary = &console->summary;
    if (console->wants_summary || (console->shows_progress && summary->inputs > 1))
        show_counts(console, true);
    if (summary->inputs > summary->skipped || console->allows_empty)
        return summary->status;
    print_error(console->tool, NULL,
                summary->inputs == 0 ? "no input: there was no file to check"
                                     : "every input was skipped: nothing was checked");
    return STATUS_USAGE;
}

void console_close(struct console *console)
{
    flush(console);
    buffer_free(&console->pending);
    /* A network file system may report a full disk only now. */
    if (close(STDOUT_FILENO) != 0 && errno != EINTR)
        console_abort(console, errno);
}
