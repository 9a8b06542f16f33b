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

enum {
    OPCODE = 0xFF, /* as a field */
    /* A word copies nothing, so its source may start anywhere before the bytes that it reads. */
    WORD_DISTANCE = 255,
};

/* A count above any distance keeps the fast loop's common path from these two. */
static const struct form undefined = {.kind = FORM_UNDEFINED, .count = UINT8_MAX};
static const struct form long_copy = {.kind = FORM_LONG_COPY, .count = UINT8_MAX};

static bool is_step(enum change change)
{
    return change >= RAISED;
}

static struct recipe source(unsigned from)
{
    return (struct recipe){.step = OPCODE, .from = (uint8_t)from, .keep = UINT8_MAX};
}

/* For the byte at `place` in a word: the one `back` before it. */
static struct recipe earlier(unsigned place, unsigned back)
{
    return source(WORD_DISTANCE + place - back);
}

/* The history that a byte of a word needs. */
static size_t reach_of(struct recipe recipe)
{
    return recipe.keep ? WORD_DISTANCE - (size_t)recipe.from : 0;
}

static struct recipe operand(unsigned at)
{
    return (struct recipe){
        .field = 0xFFU << 8 * at, .factor = 1U << (TERM_SHIFT - 8 * at), .step = OPCODE};
}

/* The last word's byte at `place`, raised or lowered by the digit at bit `shift`. */
static struct recipe stepped(unsigned place, enum change change, unsigned shift)
{
    struct recipe recipe = earlier(place, 2);
    recipe.step = (uint16_t)(0xFU << shift);
    recipe.field = recipe.step;
    recipe.factor = (change == RAISED ? 1U : 255U) << (TERM_SHIFT - shift);
    return recipe;
}

/* A step is the opcode's digit n. A new byte is the n-th previous one, or for 0 an operand. */
static struct recipe make_recipe(unsigned place, enum change change, unsigned n)
{
    if (change == NEW)
        return n > 0 ? earlier(place, n) : operand(1);
    return is_step(change) ? stepped(place, change, 0) : earlier(place, 2);
}

static struct form word_of(struct recipe first, struct recipe last)
{
    /* A copy of the word's own first byte is made as that is. */
    if (last.from == WORD_DISTANCE)
        last = first;
    return (struct form){.kind = FORM_WORD,
                         .length = 2,
                         .reach = (uint8_t)max_size(reach_of(first), reach_of(last)),
                         .far = WORD_DISTANCE,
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
                         .first = source(0),
                         .last = count % 2 != 0 ? operand(2) : source(count - 1)};
}

/* Two steps do not fit in n, so they take an operand. That leaves n = 4 to 15 for the copies. */
static struct form two_steps_or_copy(enum change first, enum change second, unsigned n)
{
    if (n == 0)
        return word_of(stepped(0, first, 12), stepped(1, second, 8));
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
    const uint32_t fields = form->first.field | form->last.field | (uint32_t)form->near << 8;
    return (uint8_t)(1 + (fields > OPCODE) + (fields > UINT16_MAX));
}

void rlg_tbmp_make_forms(struct forms *forms)
{
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        forms->form[opcode] = make_form(opcode / 64, opcode / 16 % 4, opcode % 16);
        forms->size[opcode] = size_of_form(&forms->form[opcode]);
    }
}
