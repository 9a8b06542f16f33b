#include "convert/fixing.h"

#include "convert/output.h"
#include "run/digest.h"

void fix_input(struct converter *converter)
{
    struct checker *checker = converter->checker;
    const struct buffer *input = &checker->input;
    struct buffer *file = &converter->encoded;
    if (!checker_validate(checker))
        return;
    checker_settle_outcome(checker);
    if (!checker_fix(checker, file)) {
        if (file->failed)
            checker_out_of_memory(checker);
    } else if (file->size != input->size || memcmp(file->data, input->data, input->size) != 0) {
        output_bytes(converter, file->data, file->size, (struct picture){0});
    }
}

void report_on_fixed_file(struct converter *converter)
{
    struct checker *checker = converter->checker;
    struct outcome *outcome = &checker->outcome;
    const struct code_set before = outcome_codes(outcome);
    const struct buffer original = checker->input;
    checker->input = converter->encoded;
    converter->encoded = original;
    outcome->size = checker->input.size;
    if (outcome->has_sha256)
        add_digest(outcome, &checker->input);
    checker_settle_outcome(checker);

    const struct code_set after = outcome_codes(outcome);
    for (size_t i = 0; i < sizeof before.bits; i++)
        outcome->fixed.bits[i] = (uint8_t)(before.bits[i] & ~after.bits[i]);
}
