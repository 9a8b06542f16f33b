/* Cleaning: the pull loop walks a file as usual, and its format's cleaner writes each image. */
#include "rleguard/clean.h"

#include "api/encoder.h"
#include "api/tile.h"
#include "containers/avi/clean.h"
#include "formats/microsoft/clean.h"
#include "formats/rle_dib/clean.h"
#include "formats/tbmp/clean.h"
#include "formats/utah/clean.h"

/* This table is apart from api/steps.h, so that a program that only reads has no writer. */
static const struct cleaner *const cleaners[] = {
    [RLG_FORMAT_RLE_DIB] = &rlg_rle_dib_cleaner,
    [RLG_FORMAT_BMP] = &rlg_bmp_cleaner,
    [RLG_FORMAT_DIB] = &rlg_dib_cleaner,
    [RLG_FORMAT_AVI] = &rlg_avi_cleaner,
    [RLG_FORMAT_UTAH] = &rlg_utah_cleaner,
    [RLG_FORMAT_TBMP] = &rlg_tbmp_cleaner,
    [RLG_FORMAT_RLE_DIB_2007] = &rlg_rle_dib_cleaner,
};

/* The walker's part of the workspace comes first, and the cleaner's scratch memory after it. */
static uint64_t workspace_for_image(const rlg_context *context)
{
    const struct walk *walk = &context->walk;
    return saturating_add(tile_offset(&walk->workspace),
                          cleaners[walk->report.format]->scratch_size(walk, &context->state));
}

static bool met_a_limit(const rlg_context *context)
{
    const rlg_finding *finding;
    for (size_t i = 0; (finding = rlg_get_finding(context, i)) != NULL; i++) {
        if (rlg_code_row(finding->code)->verdict == RLG_OVER_LIMIT)
            return true;
    }
    return false;
}

/* Whether a file whose walk has ended may be written. */
static bool is_accepted(const rlg_context *context)
{
    const struct walk *walk = &context->walk;
    return walk->report.verdict == RLG_VALID ||
           (walk->options.value[RLG_SALVAGE] && walk->report.images > 0 && !met_a_limit(context));
}

rlg_result rlg_measure_clean(rlg_context *context, const void *data, size_t size,
                             size_t *workspace_size)
{
    if (workspace_size == NULL)
        return RLG_MISUSE;
    *workspace_size = 0;
    if (rlg_open_for(context, data, size, true) == RLG_MISUSE)
        return RLG_MISUSE;
    size_t largest = 0;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;)
        largest = max_size(largest, saturating_size(workspace_for_image(context)));
    if (!is_accepted(context))
        return RLG_FAILED;
    *workspace_size = largest;
    return RLG_OK;
}

static void clean_images(rlg_context *context, const struct cleaner *cleaner,
                         struct cleaning *cleaning)
{
    struct walk *walk = &context->walk;
    const struct workspace *workspace = &walk->workspace;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        const uint64_t needed = workspace_for_image(context);
        if (!has_room(walk, needed, workspace->size))
            continue; /* The walk is halted, and the next step ends it. */
        /* An image without pixels needs no workspace, and the caller may have lent none. */
        const size_t offset = tile_offset(workspace);
        uint8_t *memory = needed > 0 ? workspace->memory : (uint8_t *)cleaning;
        cleaning->scratch = memory + offset;
        POISON(memory + workspace->needed, offset - workspace->needed);
        rlg_clean_image(context, cleaner, cleaning);
        UNPOISON(memory, offset);
    }
}

/* Whether the file that was written can be handed out. If not, a finding says why. */
static bool check_length(struct walk *walk, const struct cleaner *cleaner, uint64_t total,
                         size_t capacity, size_t *length)
{
    if (total == 0)
        return report_variant(walk, 0, STRING("a 2007 file whose clean copy would be misread"));
    if (total > cleaner->largest_file)
        return report_expected(walk, RLG_LIMIT_OUTPUT_BYTES, 0, cleaner->largest_file, total);
    *length = saturating_size(total);
    if (total > capacity)
        return report_expected(walk, RLG_BUFFER_TOO_SMALL, 0, total, capacity);
    return true;
}

rlg_result rlg_clean(rlg_encoder *encoder, rlg_context *context, const void *data, size_t size,
                     void *file, size_t capacity, size_t *length)
{
    if (!check_output(encoder, file, capacity, length))
        return RLG_MISUSE;
    const rlg_result opened = rlg_open_for(context, data, size, true);
    if (opened != RLG_OK)
        return opened;

    const struct cleaner *cleaner = cleaners[context->walk.report.format];
    struct cleaning cleaning = {.sink = sink_of(file, capacity),
                                .keeps_palette = encoder->option[RLG_KEEP_PALETTE],
                                .writer = &encoder->writer};
    MARK_UNINITIALISED(&encoder->writer, sizeof encoder->writer);
    if (cleaner->begin != NULL)
        cleaner->begin(&context->state, &cleaning);
    clean_images(context, cleaner, &cleaning);
    const bool accepted = is_accepted(context);
    if (accepted && cleaner->end != NULL)
        cleaner->end(&context->state, &cleaning);
    unpoison_writer(encoder);
    if (!accepted)
        return RLG_FAILED;

    struct walk *walk = &context->walk;
    if (check_length(walk, cleaner, sink_length(&cleaning.sink), capacity, length))
        return RLG_OK;
    walk->report.verdict = walk->verdict;
    return RLG_FAILED;
}
