/*
 * An opcode of set 2 is aabbnnnn. A word's first byte is made as aa says and its second as bb says:
 * kept from the last word, new, raised or lowered. The digit n is whatever else that needs.
 */
#include "formats/tbmp/forms.h"

#include <stdbool.h>

enum change {
    KEPT,
    NEW,
    RAISED,
    LOWERED,
};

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
        return n > 0 ? earlier(n) : (struct recipe){.back = 2, .high = 16, .low = 1};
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
        .first = first,
        .second = second,
    };
}

/* Two steps do not fit in n, so they take an operand. That leaves n = 4 to 15 for the copies. */
static struct form two_steps_or_copy(enum change first, enum change second, unsigned n)
{
    if (n == 0) {
        struct form form = word_of(earlier(2), earlier(2));
        form.first.high = signed_step(first, 1);
        form.second.low = signed_step(second, 1);
        form.size = 2;
        form.digits = true;
        return form;
    }
    if (n < 4)
        return (struct form){.kind = FORM_UNDEFINED};
    /* The rows A, B, E and F have three counts each, from 3 up. The last is the long form. */
    const unsigned row = (first - RAISED) * 2 + (second - RAISED);
    const unsigned count = 3 + 3 * row + (n / 4 - 1);
    if (count < 14)
        return (struct form){
            .kind = FORM_COPY, .size = (uint8_t)(2 + count % 2), .count = (uint8_t)count};
    return (struct form){.kind = n % 4 == 0 ? FORM_LONG_COPY : FORM_UNDEFINED, .size = 3};
}

static struct form make_form(enum change first, enum change second, unsigned n)
{
    if (is_step(first) && is_step(second))
        return two_steps_or_copy(first, second, n);
    if (first == KEPT && second == KEPT)
        return n > 0 ? word_of(earlier(2 * n), earlier(2 * n))
                     : (struct form){.kind = FORM_UNDEFINED};
    /* Of two new bytes, n serves the first up to 7 and the second from 9 on. */
    if (first == NEW && second == NEW)
        return n != 8
                   ? word_of(make_recipe(NEW, n < 8 ? n : 0), make_recipe(NEW, n < 8 ? 0 : n - 8))
                   : (struct form){.kind = FORM_UNDEFINED};

    /* A step has the first claim on n. */
    struct form form = word_of(make_recipe(first, is_step(second) ? 0 : n),
                               make_recipe(second, is_step(first) ? 0 : n));
    form.unused = n == 0 && (is_step(first) || is_step(second));
    return form;
}

void rlg_tbmp_make_forms(struct form forms[FORMS])
{
    for (unsigned opcode = 0; opcode < FORMS; opcode++)
        forms[opcode] = make_form(opcode / 64, opcode / 16 % 4, opcode % 16);
}
