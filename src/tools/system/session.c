#include "system/session.h"

#include "core/help.h"
#include "system/input.h"
#include "system/io.h"

#include <errno.h>
#include <unistd.h>

enum {
    LARGEST_PALETTE = 65536 * 3 /* no index reaches further */
};

static bool load_palette(struct session *session)
{
    struct buffer *palette = &session->palette;
    const int fd = open(session->options.palette, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    ssize_t count = fd >= 0 && buffer_reserve(palette, LARGEST_PALETTE) ? 1 : -1;
    while (count > 0 && palette->size < LARGEST_PALETTE) {
        count = read_some(fd, palette->data + palette->size, LARGEST_PALETTE - palette->size);
        palette->size += count > 0 ? (size_t)count : 0;
    }
    if (count < 0)
        complain(session->options.tool, session->options.palette, strerror(errno));
    if (fd >= 0)
        (void)close(fd);
    return count >= 0;
}

bool session_confine(struct session *session, struct sandbox *sandbox)
{
    static const char *const names[] = {"none", "seccomp", "landlock", "seccomp+landlock"};
    const unsigned layers = sandbox_enter(sandbox);
    session->sandbox = names[layers];
    session->has_landlock = (layers & SANDBOX_LANDLOCK) != 0;
    if (session->options.sandbox != SANDBOX_REQUIRE || layers == SANDBOX_WHOLE)
        return true;
    static const char *const missing[] = {"neither seccomp nor Landlock is available",
                                          "Landlock is not available", "seccomp is not available"};
    complain(session->options.tool, "--sandbox=require", missing[layers]);
    return false;
}

static enum status act(struct session *session, enum status (*run)(struct session *session))
{
    if (session->options.action != ACTION_RUN) {
        struct buffer text = {0};
        put_information(&text, &session->options);
        console_print(&session->console, &text);
        buffer_free(&text);
        return STATUS_VALID;
    }
    if (session->options.palette != NULL && !load_palette(session))
        return STATUS_UNREADABLE;
    return run(session);
}

int run_tool(enum tool tool, int argc, char **argv, enum status (*run)(struct session *session))
{
    if (argc < 1 || !prepare_process())
        return STATUS_OUTPUT_FAILED;
    struct session session = {.sandbox = "none"};
    struct buffer error = {0};
    if (!parse_options(tool, argv + 1, (size_t)argc - 1, &session.options, &error)) {
        put_format(&error, "\nTry '%s --help'.", tool_name(tool));
        complain(tool, NULL, buffer_string(&error));
        buffer_free(&error);
        return STATUS_USAGE;
    }
    console_open(&session.console, &session.options);
    const enum status status = act(&session, run);
    console_close(&session.console);
    buffer_free(&session.palette);
    return (int)status;
}
