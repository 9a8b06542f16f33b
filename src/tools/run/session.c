#include "run/session.h"

#include "run/baseline_file.h"
#include "run/policy_file.h"
#include "system/input.h"
#include "system/io.h"
#include "text/help.h"

#include <errno.h>
#include <unistd.h>

enum {
    MAX_PALETTE_BYTES = 65536 * 3 /* the most that a 16-bit index can use */
};

static bool load_palette(struct session *session)
{
    struct buffer *palette = &session->palette;
    const int fd = open(session->options.palette, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    ssize_t count = fd >= 0 && buffer_reserve(palette, MAX_PALETTE_BYTES) ? 1 : -1;
    while (count > 0 && palette->size < MAX_PALETTE_BYTES) {
        count = read_some(fd, palette->data + palette->size, MAX_PALETTE_BYTES - palette->size);
        palette->size += count > 0 ? (size_t)count : 0;
    }
    if (count < 0)
        print_error(session->options.tool, session->options.palette, strerror(errno));
    if (fd >= 0)
        (void)close(fd);
    return count >= 0;
}

static bool make_tint_palette(struct session *session)
{
    struct buffer *palette = &session->palette;
    if (!buffer_reserve(palette, RLG_TINT_PALETTE_SIZE) ||
        rlg_fill_tint_palette(session->options.tint, palette->data, palette->capacity) != RLG_OK) {
        print_error(session->options.tool, "--tint", strerror(ENOMEM));
        return false;
    }
    palette->size = RLG_TINT_PALETTE_SIZE;
    return true;
}

void session_prepare_sandbox(const struct session *session, struct sandbox *sandbox)
{
    sandbox_prepare(sandbox, session->options.sandbox != SANDBOX_OFF, !session->options.framed);
}

static bool enter_sandbox(struct session *session, struct sandbox *sandbox)
{
    static const char *const names[] = {"none", "seccomp", "landlock", "seccomp+landlock"};
    const unsigned layers = sandbox_enter(sandbox);
    session->sandbox = names[layers];
    session->has_landlock = (layers & SANDBOX_LANDLOCK) != 0;
    /* Landlock alone is not enough: it still allows stat, and opening with O_PATH. */
    session->is_without_files = !sandbox->reads && (layers & SANDBOX_SECCOMP) != 0;
    if (session->options.sandbox != SANDBOX_REQUIRE || layers == SANDBOX_ALL_LAYERS)
        return true;
    static const char *const missing[] = {"neither seccomp nor Landlock is available",
                                          "Landlock is not available", "seccomp is not available"};
    print_error(session->options.tool, "--sandbox=require", missing[layers]);
    return false;
}

enum status session_enter_sandbox(struct session *session, struct sandbox *sandbox)
{
    const struct options *options = &session->options;
    FILE *file = NULL;
    enum status status =
        options->baseline != NULL ? open_baseline_file(options, &file) : STATUS_VALID;
    if (!enter_sandbox(session, sandbox))
        status = STATUS_OUTPUT_FAILED;
    if (file == NULL)
        return status;
    if (status == STATUS_VALID)
        status = read_baseline_file(options, file, &session->baseline);
    (void)fclose(file);
    return status;
}

static enum status dispatch(struct session *session, enum status (*run)(struct session *session))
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
    if (session->options.has_tint && !make_tint_palette(session))
        return STATUS_OVER_LIMIT;
    if (session->options.sha256 && !RLG_SHA256) {
        print_error(session->options.tool, NULL, "this build has no --sha256 (RLG_SHA256 was off)");
        return STATUS_USAGE;
    }
    return run(session);
}

static enum status refuse_usage(enum tool tool, struct buffer *error)
{
    put_format(error, "\nTry '%s --help'.", tool_name(tool));
    print_error(tool, NULL, buffer_string(error));
    buffer_free(error);
    return STATUS_USAGE;
}

static enum status read_options(struct session *session, enum tool tool, int argc, char **argv)
{
    struct options *options = &session->options;
    struct buffer error = {0};
    if (!parse_options(tool, argv + 1, (size_t)argc - 1, options, &error))
        return refuse_usage(tool, &error);
    if (options->policy_file != NULL) {
        const enum status status = read_policy_file(options, &session->policy_values);
        if (status != STATUS_VALID)
            return status;
    }
    return finish_options(options, &error) ? STATUS_VALID : refuse_usage(tool, &error);
}

int run_tool(enum tool tool, int argc, char **argv, enum status (*run)(struct session *session))
{
    if (argc < 1 || !prepare_process())
        return STATUS_OUTPUT_FAILED;
    struct session session = {.sandbox = "none"};
    enum status status = read_options(&session, tool, argc, argv);
    if (status == STATUS_VALID) {
        console_open(&session.console, &session.options);
        status = dispatch(&session, run);
        console_close(&session.console);
    }
    buffer_free(&session.palette);
    buffer_free(&session.policy_values);
    buffer_free(&session.baseline.entries);
    return (int)status;
}
