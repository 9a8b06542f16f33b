/*
 * An opcode of set 2 is aabbnnnn. A word's first byte is made as aa says and its second as bb says:
 * kept from the last word, new, raised or lowered. The digit n is whatever else that needs.
 */
#include "formats/tbmp/forms.h"

#include "core/checked.h"

enum change {
    KEPT,
    NEW,
    RAISED,
    LOWERED,
};

/* A count above any distance keeps the fast loop's common path from these two. */
static const struct form undefined = {.kind = FORM_UNDEFINED, .count = UINT8_MAX};
static const struct form long_copy = {.kind = FORM_LONG_COPY, .count = UINT8_MAX};

static bool is_step(enum change change)
{
    return change >= RAISED;
}

/* For the byte at `place` in the output: the one `back` before it. */
static struct recipe earlier(unsigned place, unsigned back)
{
    return (struct recipe){.from = (int8_t)((int)place - (int)back), .keep = UINT8_MAX};
}

static struct recipe operand(unsigned at)
{
    return (struct recipe){.term = WHOLE_BYTE, .at = (uint8_t)at};
}

/* A step is the opcode's digit n. A new byte is the n-th previous one, or for 0 an operand. */
static struct recipe make_recipe(unsigned place, enum change change, unsigned n)
{
    if (change == NEW)
        return n > 0 ? earlier(place, n) : operand(1);
    struct recipe recipe = earlier(place, 2);
    if (is_step(change))
        recipe.term = change == RAISED ? PLUS_LOW_DIGIT : MINUS_LOW_DIGIT;
    return recipe;
}

/* A word copies nothing, and so may have any distance: the farthest is the least in the way. */
static struct form word_of(struct recipe first, struct recipe last)
{
    const int lowest = first.from < last.from ? first.from : last.from;
    return (struct form){.kind = FORM_WORD,
                         .length = 2,
                         .reach = (uint8_t)-lowest,
                         .far = TBMP_FARTHEST,
                         .first = first,
                         .last = last};
}

static struct form copy_of(unsigned count, unsigned far)
{
    return (struct form){.kind = FORM_COPY,
                         .length = (uint8_t)(count + count % 2),
                         .count = (uint8_t)count,
                         .near = UINT8_MAX,
                         .far = (uint16_t)far,
                         .first = earlier(0, 0),
                         .last = count % 2 != 0 ? operand(2) : earlier(count - 1, 0)};
}

/* Two steps do not fit in n, so they take an operand. That leaves n = 4 to 15 for the copies. */
static struct form two_steps_or_copy(enum change first, enum change second, unsigned n)
{
    if (n == 0) {
        struct form form = word_of(earlier(0, 2), make_recipe(1, second, 0));
        form.first.term = first == RAISED ? PLUS_HIGH_DIGIT : MINUS_HIGH_DIGIT;
        form.first.at = 1;
        form.last.at = 1;
        return form;
    }
    if (n < 4)
        return undefined;
    /* The rows A, B, E and F have three counts each, from 3 up. The last is the long form. */
    const unsigned row = (first - RAISED) * 2 + (second - RAISED);
    const unsigned count = 3 + 3 * row + (n / 4 - 1);
    if (count < 14)
        return copy_of(count, 256 * (n % 4));
    return n % 4 == 0 ? long_copy : undefined;
}

/* Of two new bytes, n serves the first up to 7 and the second from 9 on. */
static struct form two_new_bytes(unsigned n)
{
    if (n == 0)
        return word_of(operand(1), operand(2));
    if (n < 8)
        return word_of(earlier(0, n), operand(1));
    return n > 8 ? word_of(operand(1), earlier(1, n - 8)) : undefined;
}

static struct form make_form(enum change first, enum change second, unsigned n)
{
    if (is_step(first) && is_step(second))
        return two_steps_or_copy(first, second, n);
    if (first == NEW && second == NEW)
        return two_new_bytes(n);
    if (first == KEPT && second == KEPT)
        return n > 0 ? word_of(earlier(0, 2 * n), earlier(1, 2 * n)) : undefined;
    /* A step has the first claim on n. */
    return word_of(make_recipe(0, first, is_step(second) ? 0 : n),
                   make_recipe(1, second, is_step(first) ? 0 : n));
}

/* An instruction ends with the last byte that it reads. A long copy's size is not in its form. */
static uint8_t size_of_form(const struct form *form)
{
    const size_t distance_at = form->kind == FORM_COPY;
    return (uint8_t)(1 + max_size(max_size(form->first.at, form->last.at), distance_at));
}

static uint16_t digit_term(enum change change, unsigned digit)
{
    if (digit == 0)
        return TERM_UNUSED;
    return (uint16_t)(change == RAISED ? digit : 256 - digit);
}

void rlg_tbmp_make_forms(struct forms *forms)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        forms->form[byte] = make_form(byte / 64, byte / 16 % 4, byte % 16);
        forms->size[byte] = size_of_form(&forms->form[byte]);
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        forms->terms[NO_TERM][byte] = 0;
        forms->terms[WHOLE_BYTE][byte] = (uint16_t)byte;
        forms->terms[PLUS_HIGH_DIGIT][byte] = digit_term(RAISED, byte / 16);
        forms->terms[MINUS_HIGH_DIGIT][byte] = digit_term(LOWERED, byte / 16);
        forms->terms[PLUS_LOW_DIGIT][byte] = digit_term(RAISED, byte % 16);
        forms->terms[MINUS_LOW_DIGIT][byte] = digit_term(LOWERED, byte % 16);
    }
}
