/*
 * Cleaning takes three walks. The first only validates, so that the verdict comes from proved code.
 * In the second the format's cleaner writes each image. The third validates the copy.
 */
#include "rleguard/clean.h"

#include "api/encoder.h"
#include "api/tile.h"

/*@ // Each image that begins lowers this, so a loop over the images ends.
    logic integer images_left(struct walk w) =
        \max(0, w.options.value[RLG_MAX_IMAGES] - w.report.images); */

/* The walker's part of the workspace comes first, and the cleaner's scratch memory after it. */
/*@ requires is_walking(*context) && context->stage == STAGE_IMAGE;
    assigns \nothing;
    ensures \result >= tile_offset(context->walk.workspace); */
static uint64_t workspace_for_image(const rlg_context *context)
{
    return saturating_add(tile_offset(&context->walk.workspace),
                          scratch_size_step(context->picture, &context->walk, &context->state));
}

/* The first finding of each code is always kept. */
//@ assigns \nothing;
static bool met_a_limit(const rlg_context *context)
{
    //@ loop assigns code; loop variant CODE_SLOTS - code;
    for (size_t code = 0; code < CODE_SLOTS; code++) {
        if (context->walk.tally.kept[code] > 0 &&
            rlg_code_row((rlg_code)code)->verdict == RLG_OVER_LIMIT)
            return true;
    }
    return false;
}

/* Whether a file whose walk has ended may be written. */
//@ assigns \nothing;
static bool is_accepted(const rlg_context *context)
{
    return context->walk.report.verdict == RLG_VALID ||
           (context->walk.options.value[RLG_SALVAGE] && context->walk.report.images > 0 &&
            !met_a_limit(context));
}

/*@ PROVED_FOR(asks_for_plain(*context));
    requires size < 1 << 60 && (data != \null ==> readable((uint8_t *)data, size));
    requires is_workspace(context->walk.workspace) && \valid(workspace_size);
    assigns *context, WORKSPACE(context), OUTPUT, *workspace_size;
    ensures has_ended(*context) && asks_for_plain(*context);
    ensures same_workspace(\old(context->walk.workspace), context->walk.workspace); */
rlg_result rlg_measure_clean(rlg_context *context, const void *data, size_t size,
                             size_t *workspace_size)
{
    if (workspace_size == NULL)
        return RLG_MISUSE;
    *workspace_size = 0;
    if (rlg_open_for(context, data, size, true) == RLG_MISUSE)
        return RLG_MISUSE;
    size_t largest = 0;
    /*@ loop invariant context->stage == STAGE_ENDED ||
            is_walking(*context) && is_plain(context->walk);
        loop assigns PROGRESS(context), WORKSPACE(context), largest;
        loop variant images_left(context->walk); */
    while (rlg_advance(context))
        largest = max_size(largest, saturating_size(workspace_for_image(context)));
    if (!is_accepted(context))
        return RLG_FAILED;
    *workspace_size = largest;
    return RLG_OK;
}

/*@ PROVED_FOR(is_plain(context->walk));
    requires is_walking(*context) && context->stage == STAGE_IMAGE;
    requires APART(cleaner, cleaning) && is_cleaning(*cleaning);
    requires lends_output(context->walk.workspace);
    assigns ANY_STEP((&context->walk)), context->walk.in_image, context->stage, context->state;
    assigns *cleaner, *cleaning, OUTPUT;
    ensures is_walking(*context) && is_cleaning(*cleaning); */
static void clean_image(rlg_context *context, union cleaner_state *cleaner,
                        struct cleaning *cleaning)
{
    const struct workspace workspace = context->walk.workspace;
    const uint64_t needed = workspace_for_image(context);
    if (!has_room(&context->walk, needed, workspace.size))
        return;
    /* An image without pixels needs no workspace, and the caller may have lent none. */
    const size_t offset = tile_offset(&workspace);
    cleaning->scratch = needed > 0 ? workspace.memory + offset : NULL;
    cleaning->scratch_size = (size_t)(needed - offset);
    const uint8_t *guard = offset > 0 ? workspace.memory + workspace.needed : NULL;
    const size_t guard_size = offset - workspace.needed;
    POISON(guard, guard_size);
    POISON_AROUND(context->state, context->picture);
    copy_image_step(context->picture, &context->walk, &context->state, cleaner, cleaning);
    end_image(context);
    UNPOISON(guard, guard_size);
}

void rlg_write_copy(rlg_context *context, union cleaner_state *cleaner, struct cleaning *cleaning)
{
    const rlg_format format = context->picture;
    begin_copy_step(format, &context->state, cleaner, cleaning);
    /*@ loop invariant is_walking(*context) && context->picture == format && is_cleaning(*cleaning);
        loop assigns PROGRESS(context), WORKSPACE(context), *cleaner, *cleaning;
        loop variant images_left(context->walk); */
    while (rlg_advance(context)) {
        if (rlg_sink_may_go_on(&cleaning->sink, 0))
            clean_image(context, cleaner, cleaning);
    }
    if (is_accepted(context) && rlg_sink_may_go_on(&cleaning->sink, 0))
        end_copy_step(format, &context->walk, &context->state, cleaner, cleaning);
}

bool rlg_check_written(struct walk *walk, const struct sink *sink, size_t *length)
{
    const uint64_t total = sink_length(sink);
    if (sink->is_out_of_memory) {
        report(walk, RLG_OUT_OF_MEMORY, 0);
    } else if (total > sink->limit) {
        report_expected(walk, RLG_LIMIT_OUTPUT_BYTES, 0, sink->limit, RLG_NONE);
    } else {
        *length = saturating_size(total);
        if (sink_holds_all(sink))
            return true;
        report_expected(walk, RLG_BUFFER_TOO_SMALL, 0, total, sink->capacity);
    }
    walk->report.verdict = walk->verdict;
    return false;
}

/* Makes a context strict, but for the warnings that describe a picture, and lifts its limits. */
//@ assigns options->value[..], options->policy[..], options->progress, options->progress_user;
static void set_verifier_options(struct options *options, const struct walk *walk,
                                 rlg_code kept_warning)
{
    options->value[RLG_MAX_BYTES] = INT64_MAX;
    options->value[RLG_MAX_PIXELS] = INT64_MAX;
    options->value[RLG_MAX_SIDE] = INT64_MAX;
    options->value[RLG_MAX_TOTAL_PIXELS] = INT64_MAX;
    options->value[RLG_MAX_IMAGES] = INT64_MAX;
    options->value[RLG_MAX_WORK] = INT64_MAX;
    options->value[RLG_STRICT] = 1;
    options->policy[RLG_EMPTY_IMAGE] = RLG_ALLOW;
    options->policy[RLG_PATCH_SIZE_MISMATCH] = RLG_ALLOW;
    options->policy[RLG_SIZE_OVER_32767] = RLG_ALLOW;
    /* It is always a code, but the cleaners' contracts do not say so. */
    options->policy[min_size(kept_warning, CODE_SLOTS - 1)] = RLG_ALLOW;
    /* Each copy is recognised by its content, but for an empty tBMP of 24 bits. */
    if (walk->report.format == RLG_FORMAT_TBMP)
        options->value[RLG_FORMATS] = RLG_FORMAT_BIT(RLG_FORMAT_TBMP);
    options->progress = walk->options.progress;
    options->progress_user = walk->options.progress_user;
}

/* Validates the copy, and completes its losses. If it must not be handed out, a finding says why.
 */
/*@ requires is_sink(cleaning->sink) && cleaning->sink.length <= cleaning->sink.capacity;
    assigns *verifier, FINDINGS(walk), walk->report.verdict, cleaning->losses, OUTPUT; */
static bool verify_copy(rlg_context *verifier, struct walk *walk, struct cleaning *cleaning)
{
    rlg_reset_context(verifier);
    set_verifier_options(&verifier->options, walk, cleaning->kept_warning);
    rlg_open_for(verifier, cleaning->sink.bytes, (size_t)sink_length(&cleaning->sink), false);
    /*@ loop invariant verifier->stage == STAGE_ENDED ||
            is_walking(*verifier) && is_plain(verifier->walk);
        loop assigns PROGRESS(verifier); loop variant images_left(verifier->walk); */
    while (rlg_advance(verifier)) {
    }
    const rlg_report copy = verifier->walk.report;
    lose_if(cleaning, copy.images < walk->report.images, RLG_LOSS_IMAGES);
    lose_if(cleaning, walk->faults > 0, RLG_LOSS_DAMAGE);
    const rlg_format format = copy.verdict == RLG_VALID ? copy.format : RLG_FORMAT_UNKNOWN;
    if (format == walk->report.format)
        return true;
    if (verifier->walk.reason == RLG_CANCELLED)
        report(walk, RLG_CANCELLED, 0);
    else
        report_variant(walk, 0, STRING("a picture whose clean copy would be misread"));
    walk->report.verdict = walk->verdict;
    return false;
}

//@ requires is_sink(sink); assigns \nothing; ensures is_cleaning(\result);
static struct cleaning cleaning_for(const rlg_encoder *encoder, struct sink sink)
{
    const uint64_t rgb = encoder->option[RLG_BACKGROUND];
    return (struct cleaning){
        .keeps_palette = encoder->option[RLG_KEEP_PALETTE],
        .has_background = rgb != RLG_NONE,
        .background = {(uint8_t)(rgb >> 16), (uint8_t)(rgb >> 8), (uint8_t)rgb},
        .sink = sink};
}

/*@ PROVED_FOR(asks_for_plain(*context));
    requires size < 1 << 60 && (data != \null ==> readable((uint8_t *)data, size));
    requires capacity < 1 << 60 && (file != \null ==> is_output((uint8_t *)file, capacity));
    requires lends_output(context->walk.workspace) && \valid(length);
    assigns *context, encoder->writer, encoder->losses, WORKSPACE(context), OUTPUT, *length;
    ensures \result != RLG_MISUSE ==> has_ended(*context);
    ensures same_workspace(\old(context->walk.workspace), context->walk.workspace); */
rlg_result rlg_clean(rlg_encoder *encoder, rlg_context *context, const void *data, size_t size,
                     void *file, size_t capacity, size_t *length)
{
    if (encoder != NULL)
        encoder->losses = 0;
    if (!check_output(encoder, file, capacity, length))
        return RLG_MISUSE;
    size_t workspace_size;
    const rlg_result measured = rlg_measure_clean(context, data, size, &workspace_size);
    if (measured != RLG_OK)
        return measured;

    struct cleaning cleaning =
        cleaning_for(encoder, sink_for(encoder, file, capacity, &context->walk));
    MARK_UNINITIALISED(&encoder->writer, sizeof encoder->writer);
    /* The file has opened once, so only the progress function can keep it from opening again. */
    if (rlg_open_for(context, data, size, true) == RLG_OK)
        rlg_write_copy(context, &encoder->writer.cleaner, &cleaning);
    unpoison_writer(encoder);
    if (!is_accepted(context) || !rlg_check_written(&context->walk, &cleaning.sink, length))
        return RLG_FAILED;
    if (!verify_copy(&encoder->writer.verifier, &context->walk, &cleaning)) {
        *length = 0;
        return RLG_FAILED;
    }
    encoder->losses = cleaning.losses | context->walk.tally.losses;
    return RLG_OK;
}

uint32_t rlg_get_losses(const rlg_encoder *encoder)
{
    return encoder != NULL ? encoder->losses : 0;
}

const char *rlg_loss_name(rlg_loss loss)
{
    /* In the order of their bits. */
    static const char *const names[] = {
        "sound",          "other-streams", "profile", "comments",      "metadata",
        "extra-channels", "hidden-bytes",  "palette", "hidden-colour", "skipped-pixels",
        "depth",          "alpha",         "images",  "damage"};
    _Static_assert(1 << (COUNT_OF(names) - 1) == RLG_LOSS_DAMAGE, "every loss has a name");
    for (size_t bit = 0; bit < COUNT_OF(names); bit++) {
        if ((uint32_t)loss == UINT32_C(1) << bit)
            return names[bit];
    }
    return NULL;
}
