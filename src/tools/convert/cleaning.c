#include "convert/cleaning.h"

#include "convert/encoder.h"
#include "convert/output.h"

#include <rleguard/clean.h>

/* Only a walk hands out comments. They count as unchecked bytes, so most files need no such walk.
 */
static void read_comments(struct checker *checker)
{
    if (checker->outcome.report.unchecked_bytes == 0)
        return;
    rlg_open(checker->context, checker->input.data, checker->input.size);
    for (const rlg_image *image; rlg_next_image(checker->context, &image) == RLG_OK;)
        outcome_add_comments(&checker->outcome, image);
}

static bool measure(struct checker *checker)
{
    size_t workspace;
    const rlg_result result =
        rlg_measure_clean(checker->context, checker->input.data, checker->input.size, &workspace);
    checker_settle_outcome(checker);
    read_comments(checker);
    return result == RLG_OK && checker_reserve_workspace(checker, workspace);
}

/* Leaves the copy in `encoded`. The library has validated it, or else its report says why not. */
static bool clean(struct converter *converter)
{
    struct checker *checker = converter->checker;
    struct buffer *file = &converter->encoded;
    size_t length = 0;
    const bool is_clean =
        start_encoding(converter) &&
        rlg_clean(converter->encoder, checker->context, checker->input.data, checker->input.size,
                  file->data, file->capacity, &length) == RLG_OK;
    if (is_clean) {
        file->size = length;
        return true;
    }
    checker_settle_outcome(checker);
    if (outcome_verdict(&checker->outcome) == STATUS_VALID)
        fail_input(converter, STATUS_OUTPUT_FAILED, "it could not be cleaned");
    return false;
}

void clean_input(struct converter *converter)
{
    const struct buffer *file = &converter->encoded;
    if (measure(converter->checker) && clean(converter) &&
        output_bytes(converter, file->data, file->size, (struct picture){0}))
        converter->checker->outcome.dropped = rlg_get_losses(converter->encoder);
}
