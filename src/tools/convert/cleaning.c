#include "convert/cleaning.h"

#include "convert/dropped.h"
#include "convert/output.h"

#include <rleguard/clean.h>

#include <stdlib.h>

enum {
    SLACK_BYTES = 4096,
    WIDEST_USUAL_TBMP = 16380, /* a wider row cannot be rounded up to four bytes */
};

/* Of the user's options, only --format applies, because it can decide how a file is read. */
bool configure_verifier(struct converter *converter)
{
    static const rlg_option limits[] = {RLG_MAX_BYTES,        RLG_MAX_PIXELS, RLG_MAX_SIDE,
                                        RLG_MAX_TOTAL_PIXELS, RLG_MAX_IMAGES, RLG_MAX_WORK};
    static const rlg_code picture_warnings[] = {RLG_EMPTY_IMAGE, RLG_PATCH_SIZE_MISMATCH,
                                                RLG_CHANNEL_COUNT_UNUSUAL, RLG_SIZE_OVER_32767};
    converter->verifier_memory = malloc(rlg_context_size());
    rlg_context *verifier = rlg_context_init(converter->verifier_memory, rlg_context_size());
    converter->verifier = verifier;
    bool is_set = verifier != NULL && rlg_set_option(verifier, RLG_STRICT, 1) == RLG_OK &&
                  rlg_set_option(verifier, RLG_FORMATS, converter->options->formats) == RLG_OK;
    for (size_t i = 0; is_set && i < COUNT_OF(limits); i++)
        is_set = rlg_set_option(verifier, limits[i], RLG_WORK_BY_SIZE - 1) == RLG_OK;
    for (size_t i = 0; is_set && i < COUNT_OF(picture_warnings); i++)
        is_set = rlg_set_policy(verifier, picture_warnings[i], RLG_ALLOW) == RLG_OK;
    return is_set;
}

static bool verify(struct converter *converter)
{
    rlg_context *verifier = converter->verifier;
    const rlg_report *original = &converter->checker->outcome.report;
    const rlg_policy for_rows = original->width > WIDEST_USUAL_TBMP ? RLG_ALLOW : RLG_BY_SEVERITY;
    if (rlg_set_policy(verifier, RLG_ROW_BYTES_UNUSUAL, for_rows) == RLG_OK &&
        rlg_validate(verifier, converter->encoded.data, converter->encoded.size) == RLG_VALID &&
        rlg_get_report(verifier)->format == original->format)
        return true;
    const rlg_finding *reason = rlg_get_reason(verifier);
    fail_input(converter, STATUS_OUTPUT_FAILED, "its cleaned file is not written, because ");
    put_string(&converter->checker->outcome.failure_message,
               reason != NULL ? reason->message : "it would be read as another format");
    return false;
}

/* The library's cleaning calls do not hand out the images, which have the comments. */
static bool read_comments(struct checker *checker)
{
    if (!checker_open(checker))
        return false;
    if (rlg_get_report(checker->context)->format != RLG_FORMAT_UTAH)
        return true;
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;)
        outcome_add_comments(&checker->outcome, image);
    return true;
}

static bool measure(struct checker *checker)
{
    size_t workspace;
    const rlg_result result =
        rlg_measure_clean(checker->context, checker->input.data, checker->input.size, &workspace);
    /* A later pass may find that our buffer is too small, which says nothing about the input. */
    checker_settle_outcome(checker);
    return result == RLG_OK && checker_reserve_workspace(checker, workspace);
}

/* Leaves the file in `encoded`. A low guess costs a second pass; untouched pages cost nothing. */
static bool clean(struct converter *converter)
{
    struct checker *checker = converter->checker;
    const struct buffer *input = &checker->input;
    struct buffer *file = &converter->encoded;
    size_t length = input->size + input->size / 2 + SLACK_BYTES;
    do {
        if (!checker_reserve(checker, file, length))
            return false;
        if (rlg_clean(converter->encoder, checker->context, input->data, input->size, file->data,
                      file->capacity, &length) == RLG_OK) {
            file->size = length;
            return true;
        }
        if (!outputs_within_limits(converter, 1, length))
            return false;
    } while (length > file->capacity);
    /* The library's report has the reason, such as a file that is too long for its format. */
    checker_settle_outcome(checker);
    return fail_input(converter, STATUS_OVER_LIMIT, "it could not be cleaned");
}

void clean_input(struct converter *converter)
{
    struct checker *checker = converter->checker;
    const struct buffer *file = &converter->encoded;
    if (read_comments(checker) && measure(checker) && clean(converter) && verify(converter) &&
        output_bytes(converter, file->data, file->size, (struct picture){0}))
        checker->outcome.dropped = find_dropped(&checker->outcome, &checker->input);
}
