#include "formats/tbmp/fast.h"

/* A copy that one block cannot make: a long one, or one that overlaps what it writes. */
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
static ALWAYS_INLINE bool inner_instruction(const struct forms *forms, struct tbmp_run *run,
                                            bool decoding)
{
    const uint8_t *in = run->in;
    const struct form *form = &forms->form[in[0]];
    const size_t size = form->size;
    const size_t length = form->length;
    const size_t distance = (size_t)form->far + (in[1] & form->near);
    const uint32_t first = forms->terms[form->first.term][in[1]];
    const uint32_t last = forms->terms[form->last.term][in[size - 1]];
    if (form->kind > FORM_COPY || distance < form->count || (first | last) >= TERM_UNUSED)
        return uneven_copy(form, run, decoding);
    if (decoding) {
        move_block(run->out, run->out - distance);
        follow_recipe(run->out, &form->first, first);
        follow_recipe(run->out + length - 1, &form->last, last);
    }
    run->in += size;
    run->out += length;
    return true;
}

static ALWAYS_INLINE bool instruction(const struct forms *forms, struct tbmp_run *run,
                                      bool decoding)
{
    const uint32_t kind = *run->in / 64U;
    const uint32_t count = *run->in % 64U;
    if (!is_listed(kind, count))
        return false;
    run->in++;
    if (kind == GROUP) {
        for (run->due = count; run->due > 0; run->due--) {
            if (!inner_instruction(forms, run, decoding))
                return false;
        }
    } else if (kind == RAW_WORDS) {
        if (decoding)
            memcpy(run->out, run->in, 4 * TBMP_BLOCK);
        run->in += 2 * (size_t)count;
        run->out += 2 * (size_t)count;
    } else {
        if (decoding)
            repeat_words(run->out, period_of(kind), (size_t)period_of(kind) * count);
        run->out += (size_t)period_of(kind) * count;
    }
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
