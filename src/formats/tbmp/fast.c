#include "formats/tbmp/fast.h"

/* A copy that one block cannot make: a long one, or one that overlaps. False for anything else. */
static ALWAYS_INLINE bool uneven_copy(const struct form *form, struct tbmp_run *run, bool decoding)
{
    const size_t count = copy_count(form, run->in);
    const size_t distance = copy_distance(form, run->in);
    if (!is_copy(form) || distance == 0)
        return false;
    run->in += copy_head_size(form) + count % 2;
    if (decoding) {
        copy_back(run->out, distance, count);
        /* After an even count this byte is spill. */
        run->out[count] = run->in[-1];
    }
    run->out += count + count % 2;
    return true;
}

/* Words and short copies come in no order that can be predicted, so they share one path. */
static ALWAYS_INLINE bool group(const struct forms *forms, struct tbmp_run *run, bool decoding)
{
    size_t opcode = *run->in;
    for (; run->due > 0; run->due--) {
        const uint32_t bits = le32(run->in);
        const struct form *form = &forms->form[opcode];
        const size_t distance = form->far + (size_t)(run->in[1] & form->near);
        if (distance < form->count || has_zero_step(form, bits)) {
            if (!uneven_copy(form, run, decoding))
                return false;
            opcode = *run->in;
            continue;
        }
        /* The next opcode comes from a load that need not wait for this one's size. */
        const size_t size = forms->size[opcode];
        opcode = (bits >> (8 * size)) % 256;
        run->in += size;
        uint8_t *out = run->out;
        run->out += form->length;
        if (decoding)
            follow_form(out, form, distance, bits);
    }
    return true;
}

static ALWAYS_INLINE bool instruction(const struct forms *forms, struct tbmp_run *run,
                                      bool decoding)
{
    const uint32_t kind = *run->in / 64U;
    const uint32_t count = *run->in % 64U;
    if (kind == RAW_WORDS && is_listed(kind, count)) {
        if (decoding)
            memcpy(run->out, run->in + 1, TBMP_RAW_BLOCK);
        run->in += 1 + 2 * (size_t)count;
        run->out += 2 * (size_t)count;
        return true;
    }
    if (!is_listed(kind, count))
        return false;
    run->in++;
    if (kind == GROUP) {
        run->due = count;
        return group(forms, run, decoding);
    }
    const size_t length = (size_t)period_of(kind) * count;
    if (decoding)
        repeat_words(run->out, period_of(kind), length);
    run->out += length;
    return true;
}

static ALWAYS_INLINE void run_fast(const struct forms *forms, struct tbmp_run *result,
                                   bool decoding)
{
    struct tbmp_run run = *result;
    while (run.in < run.in_limit && run.out < run.out_limit && instruction(forms, &run, decoding)) {
    }
    *result = run;
}

void rlg_tbmp_check_fast(const struct forms *forms, struct tbmp_run *run)
{
    run_fast(forms, run, false);
}

void rlg_tbmp_decode_fast(const struct forms *forms, struct tbmp_run *run)
{
    run_fast(forms, run, true);
}
