/*
 * An opcode of set 2 is aabbnnnn. A word's first byte is made as aa says and its second as bb says:
 * kept from the last word, new, raised or lowered. The digit n is whatever else that needs.
 */
#include "formats/tbmp/forms.h"

enum change {
    KEPT,
    NEW,
    RAISED,
    LOWERED,
};

static const struct form undefined = {.kind = FORM_UNDEFINED, .size = 1};

static struct recipe earlier(unsigned back)
{
    return (struct recipe){.back = (uint8_t)back, .keep = UINT8_MAX};
}

static uint8_t signed_step(enum change change, unsigned step)
{
    return (uint8_t)((change == LOWERED ? 256 - step : step) % 256);
}

/* A new byte is the n-th previous one, or an operand if n is 0. */
static struct recipe make_recipe(enum change change, unsigned n)
{
    if (change == NEW)
        return n > 0 ? earlier(n) : (struct recipe){.back = 2, .term = OPERAND};
    struct recipe recipe = earlier(2);
    if (change != KEPT)
        recipe.step = signed_step(change, n);
    return recipe;
}

static bool is_step(enum change change)
{
    return change >= RAISED;
}

/* The history that the byte at `place` in its word needs before that word. */
static unsigned reach_of(struct recipe recipe, unsigned place)
{
    return recipe.keep ? recipe.back - place : 0;
}

static struct form word_of(struct recipe first, struct recipe second)
{
    const unsigned first_reach = reach_of(first, 0);
    const unsigned second_reach = reach_of(second, 1);
    return (struct form){
        .kind = FORM_WORD,
        .size = (uint8_t)(1 + !first.keep + !second.keep),
        .reach = (uint8_t)(first_reach > second_reach ? first_reach : second_reach),
        .length = 2,
        .far = TBMP_FARTHEST,
        .first = first,
        .last = second,
    };
}

static struct form copy_of(unsigned count, unsigned far)
{
    return (struct form){
        .kind = FORM_COPY,
        .size = (uint8_t)(2 + count % 2),
        .length = (uint8_t)(count + count % 2),
        .count = (uint8_t)count,
        .near = UINT8_MAX,
        .far = (uint16_t)far,
        .first = earlier(0),
        .last = count % 2 != 0 ? make_recipe(NEW, 0) : earlier(0),
    };
}

/* Two steps do not fit in n, so they take an operand. That leaves n = 4 to 15 for the copies. */
static struct form two_steps_or_copy(enum change first, enum change second, unsigned n)
{
    if (n == 0) {
        struct form form = word_of(earlier(2), earlier(2));
        form.first.term = first == RAISED ? PLUS_HIGH_DIGIT : MINUS_HIGH_DIGIT;
        form.last.term = second == RAISED ? PLUS_LOW_DIGIT : MINUS_LOW_DIGIT;
        form.size = 2;
        return form;
    }
    if (n < 4)
        return undefined;
    /* The rows A, B, E and F have three counts each, from 3 up. The last is the long form. */
    const unsigned row = (first - RAISED) * 2 + (second - RAISED);
    const unsigned count = 3 + 3 * row + (n / 4 - 1);
    if (count < 14)
        return copy_of(count, 256 * (n % 4));
    return n % 4 == 0 ? (struct form){.kind = FORM_LONG_COPY, .size = 3} : undefined;
}

static struct form make_form(enum change first, enum change second, unsigned n)
{
    if (is_step(first) && is_step(second))
        return two_steps_or_copy(first, second, n);
    if (first == KEPT && second == KEPT)
        return n > 0 ? word_of(earlier(2 * n), earlier(2 * n)) : undefined;
    /* Of two new bytes, n serves the first up to 7 and the second from 9 on. */
    if (first == NEW && second == NEW) {
        if (n < 8)
            return word_of(make_recipe(NEW, n), make_recipe(NEW, 0));
        return n > 8 ? word_of(make_recipe(NEW, 0), make_recipe(NEW, n - 8)) : undefined;
    }

    /* A step has the first claim on n. */
    struct form form = word_of(make_recipe(first, is_step(second) ? 0 : n),
                               make_recipe(second, is_step(first) ? 0 : n));
    if (n == 0 && (is_step(first) || is_step(second)))
        form.kind = FORM_UNUSED_WORD;
    return form;
}

static uint16_t digit_term(enum change change, unsigned digit)
{
    return digit > 0 ? signed_step(change, digit) : TERM_UNUSED;
}

void rlg_tbmp_make_forms(struct forms *forms)
{
    for (unsigned byte = 0; byte < 256; byte++)
        forms->form[byte] = make_form(byte / 64, byte / 16 % 4, byte % 16);
    for (unsigned byte = 0; byte < 256; byte++) {
        forms->terms[NO_TERM][byte] = 0;
        forms->terms[OPERAND][byte] = (uint16_t)byte;
        forms->terms[PLUS_HIGH_DIGIT][byte] = digit_term(RAISED, byte / 16);
        forms->terms[MINUS_HIGH_DIGIT][byte] = digit_term(LOWERED, byte / 16);
        forms->terms[PLUS_LOW_DIGIT][byte] = digit_term(RAISED, byte % 16);
        forms->terms[MINUS_LOW_DIGIT][byte] = digit_term(LOWERED, byte % 16);
    }
}
