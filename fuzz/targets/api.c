/*
 * The API, called in any order. The input is a file of any format, and its bytes, from the last
 * one back, also choose the calls. Whatever they are, a walk that had the memory it asked for must
 * give the report and the pixels of a straight one.
 * Seeds: all
 */
#include <stdlib.h>
#include <string.h>

#include "harness/cancelling.h"
#include "harness/earlier_file.h"
#include "harness/extremes.h"
#include "harness/invariants.h"
#include "harness/pixels.h"

enum {
    MAX_CALLS = 40,
    MAX_WALKS = 3,
};

enum stage {
    CLOSED,
    BETWEEN_IMAGES,
    AT_IMAGE,
    ENDED,
};

static struct model model;
static struct caller caller;

struct session {
    struct input input;
    struct choices choices;
    enum stage stage;
    const rlg_image *image;
    uint64_t images_seen;
    unsigned walks;
    bool short_of_memory; /* some call of this walk had less than it needed */
};

static bool was_starved(void)
{
    return has_finding(caller.context, RLG_BUFFER_TOO_SMALL);
}

static void walk_ended(struct session *session)
{
    session->stage = ENDED;
    check_report(caller.context, &session->input);
    if (was_starved())
        REQUIRE(session->short_of_memory);
    else
        require_same_report(caller.context, model.caller.context);
}

static void note_workspace(struct session *session)
{
    if (caller.workspace_size < rlg_workspace_size(caller.context))
        session->short_of_memory = true;
}

static rlg_result go_on(void *user)
{
    (void)user;
    return RLG_OK;
}

/* False if the input has been walked often enough. */
static bool prepare_walk(struct session *session)
{
    if (session->walks == MAX_WALKS)
        return false;
    session->walks++;
    session->images_seen = 0;
    session->short_of_memory = false;
    apply_settings(caller.context, &session->input.settings);
    REQUIRE(rlg_set_progress(caller.context, go_on, NULL) == RLG_OK);
    const bool plain = one_in(&session->choices, 2);
    set_way(&caller, &session->input, plain, one_in(&session->choices, 8));
    return true;
}

static void open_file(struct session *session)
{
    if (!prepare_walk(session))
        return;
    const rlg_result result = rlg_open(caller.context, session->input.data, session->input.size);
    REQUIRE(result == RLG_OK || result == RLG_FAILED);
    session->stage = BETWEEN_IMAGES;
    if (result == RLG_FAILED)
        walk_ended(session);
    if (!one_in(&session->choices, 4))
        lend_needed_workspace(&caller);
}

static void validate(struct session *session)
{
    if (!prepare_walk(session))
        return;
    const rlg_verdict verdict =
        rlg_validate(caller.context, session->input.data, session->input.size);
    REQUIRE(verdict == rlg_get_report(caller.context)->verdict);
    /* Only such an archive needs a workspace to be validated, and there was no moment to ask. */
    session->short_of_memory = rlg_get_report(caller.context)->format == RLG_FORMAT_MOHAWK;
    walk_ended(session);
}

/* Leaves the state of another file behind, one that is given up half way. */
static void abandon_other_file(struct session *session)
{
    const size_t size = session->input.size * choose(&session->choices, 16) / 16;
    uint8_t *prefix = fuzz_copy(session->input.data, size);
    const rlg_image *image;
    apply_settings(caller.context, &session->input.settings);
    REQUIRE(rlg_open(caller.context, prefix, size) != RLG_MISUSE);
    REQUIRE(rlg_next_image(caller.context, &image) != RLG_MISUSE);
    free(prefix);
    REQUIRE(rlg_open(caller.context, NULL, 1) == RLG_MISUSE);
    session->stage = CLOSED;
    REQUIRE(rlg_get_report(caller.context)->verdict == RLG_NO_VERDICT);
    open_file(session);
}

static void next_image(struct session *session)
{
    note_workspace(session);
    const rlg_result result = rlg_next_image(caller.context, &session->image);
    REQUIRE((result == RLG_MISUSE) == (session->stage == CLOSED));
    REQUIRE((result == RLG_OK) == (session->image != NULL));
    if (result == RLG_OK) {
        REQUIRE(session->stage != ENDED && session->image->index == session->images_seen++);
        REQUIRE(rlg_get_report(caller.context)->verdict == RLG_NO_VERDICT);
        find_in_model(&model, session->image);
        session->stage = AT_IMAGE;
    } else if (result != RLG_MISUSE) {
        REQUIRE((result == RLG_END) == (rlg_get_report(caller.context)->verdict == RLG_VALID));
        walk_ended(session);
    }
}

static void finish(struct session *session)
{
    note_workspace(session);
    const rlg_verdict verdict = rlg_finish(caller.context);
    REQUIRE(verdict == rlg_get_report(caller.context)->verdict);
    REQUIRE((verdict == RLG_NO_VERDICT) == (session->stage == CLOSED));
    if (session->stage != CLOSED)
        walk_ended(session);
}

static void decode(struct session *session)
{
    if (session->stage != AT_IMAGE) {
        uint8_t pixel[4];
        REQUIRE(rlg_decode(caller.context, RLG_RGBA8, pixel, sizeof pixel, 0) == RLG_MISUSE);
        return;
    }
    decode_like_model(&caller, session->image, &model, &session->input, &session->choices);
    session->stage = BETWEEN_IMAGES;
}

static void next_and_decode(struct session *session)
{
    next_image(session);
    decode(session);
}

/* With too small an output or workspace, the walk ends and the rows that fit are zeros. */
static void decode_without_room(struct session *session)
{
    if (session->stage != AT_IMAGE)
        return;
    struct output output = choose_output(&session->choices, session->image);
    const size_t workspace = rlg_workspace_size(caller.context);
    if (workspace > 0 && one_in(&session->choices, 2)) {
        lend_workspace(&caller, workspace - 1);
    } else if (output.size > 0) {
        output.size = (output.size - 1) * (16 - choose(&session->choices, 17)) / 16;
        uint8_t *shorter = fuzz_copy(output.pixels, output.size);
        free(output.pixels);
        output.pixels = shorter;
    } else {
        free(output.pixels);
        return;
    }
    REQUIRE(rlg_decode(caller.context, output.layout, output.pixels, output.size, output.stride) ==
            RLG_FAILED);
    check_gaps(&output);
    const size_t step = output.row_size + output.gap;
    for (size_t at = 0; output.rows > 0 && at + output.row_size <= output.size; at += step) {
        const uint8_t *row = output.pixels + at;
        REQUIRE(row[0] == 0 && memcmp(row, row + 1, output.row_size - 1) == 0);
    }
    free(output.pixels);
    REQUIRE(was_starved());
    session->short_of_memory = true;
    walk_ended(session);
}

/* Each is refused, and the walk goes on as if it had not been made. */
static void misuse(struct session *session)
{
    rlg_context *context = caller.context;
    uint8_t pixel[4];
    const rlg_layout layout = (rlg_layout)choose(&session->choices, RLG_CHANNELS8 + 2);
    REQUIRE(rlg_next_image(context, NULL) == RLG_MISUSE);
    REQUIRE(rlg_set_workspace(context, NULL, 1) == RLG_MISUSE);
    REQUIRE(rlg_decode(context, layout, NULL, 1, 0) == RLG_MISUSE);
    if (session->stage != AT_IMAGE)
        return;
    if (!has_layout(session->image, layout))
        REQUIRE(rlg_decode(context, layout, pixel, sizeof pixel, 0) == RLG_MISUSE);
    if (session->image->width > 1)
        REQUIRE(rlg_decode(context, layout, pixel, sizeof pixel, -1) == RLG_MISUSE);
}

static void replace_workspace(struct session *session)
{
    const size_t needed = rlg_workspace_size(caller.context);
    const size_t sizes[] = {needed, needed + 7, needed / 2, needed - (needed > 0), 0};
    lend_workspace(&caller, sizes[choose(&session->choices, sizeof sizes / sizeof sizes[0])]);
}

/* It is for the next file, and must not touch this one. The next walk sets it back. */
static void change_option(struct session *session)
{
    const rlg_option option = (rlg_option)choose(&session->choices, LAST_OPTION + 2);
    const uint64_t value = choose(&session->choices, 4);
    uint64_t stored;
    if (rlg_set_option(caller.context, option, value) == RLG_OK)
        REQUIRE(rlg_get_option(caller.context, option, &stored) == RLG_OK && stored == value);
    REQUIRE(rlg_set_palette(caller.context, NULL, 0) == RLG_OK);
    REQUIRE(rlg_set_trace(caller.context, NULL, NULL) == RLG_OK);
}

/* A progress function that lets the walk go on must leave no trace in it. */
static void report_progress_soon(struct session *session)
{
    hasten_progress(caller.context, 1 + choose(&session->choices, 1024));
}

static void make_calls(struct session *session)
{
    /* Those that move a walk on come several times, so that most sessions get far. */
    static void (*const calls[])(struct session *) = {
        next_and_decode,
        next_and_decode,
        next_and_decode,
        next_and_decode,
        next_image,
        next_image,
        decode,
        decode_without_room,
        misuse,
        report_progress_soon,
        replace_workspace,
        replace_workspace,
        change_option,
        open_file,
        abandon_other_file,
        validate,
        finish,
    };
    if (!one_in(&session->choices, 16))
        open_file(session);
    for (int i = 0; i < MAX_CALLS && (session->stage != ENDED || session->walks < MAX_WALKS); i++)
        calls[choose(&session->choices, sizeof calls / sizeof calls[0])](session);
    finish(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t file_size = first_file_size(data, size);
    struct choices hash = choices_from_hash(data, file_size);
#define OR_BIT(number, ...) | RLG_FORMAT_BIT(number)
    const uint64_t all = 0 RLG_FORMAT_TABLE(OR_BIT, OR_BIT);
    const uint64_t formats = one_in(&hash, 8) ? all & choose(&hash, 1 << 24) : 0;
    uint8_t *exact = fuzz_copy(data, file_size);
    struct session session = {
        .input = {exact, file_size, choose_settings(&hash, file_size, formats)},
        .choices = choices_from_bytes(data, file_size),
    };
    fit_limits(&session.input);
    make_model(&model, &session.input, false);
    start_caller(&caller, &session.input.settings);
    if (file_size < size) {
        walk_earlier_file(&caller, data, size, &session.input.settings);
        REQUIRE(rlg_open(caller.context, NULL, 1) == RLG_MISUSE); /* a session starts closed */
    }
    make_calls(&session);
    free(exact);
    return 0;
}
