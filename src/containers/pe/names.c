#include "containers/pe/names.h"

#include "core/checked.h"
#include "core/report.h"

enum {
    KEPT_UNITS = 32 /* of a text, in a member's name */
};

//@ assigns \nothing;
static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

int rlg_pe_compare_names(const struct resource_name *a, const struct resource_name *b)
{
    if (a->is_text != b->is_text)
        return a->is_text ? -1 : 1;
    if (!a->is_text)
        return compare_numbers(a->number, b->number);
    struct reader a_units = a->units;
    struct reader b_units = b->units;
    /*@ loop invariant is_reader(a_units) && is_reader(b_units);
        loop assigns x, y, a_units.at, b_units.at;
        loop variant a_units.end - a_units.at; */
    for (uint32_t x, y; read_le(&a_units, 2, &x) && read_le(&b_units, 2, &y);) {
        if (x != y)
            return compare_numbers(x, y);
    }
    return compare_numbers(size_of(&a_units), size_of(&b_units));
}

size_t rlg_pe_name_work(const struct resource_name *name)
{
    return max_size(size_of(&name->units), 2 * KEPT_UNITS) - 2 * KEPT_UNITS;
}

/* A name may become part of a file's name, so only harmless characters stand for themselves. */
//@ assigns *text;
static void write_unit(struct text *text, uint32_t unit)
{
    static const char digits[] = "0123456789ABCDEF";
    const uint32_t lower_case = unit | 0x20;
    if ((lower_case >= 'a' && lower_case <= 'z') || (unit >= '0' && unit <= '9') || unit == '_' ||
        unit == '.' || unit == '-') {
        rlg_text_char(text, (char)unit);
        return;
    }
    rlg_text_char(text, '%');
    //@ loop assigns place, *text; loop variant place;
    for (uint32_t place = 0x1000; place > 0; place /= 16)
        rlg_text_char(text, digits[unit / place % 16]);
}

/* A text that is cut ends in its offset. Unlike a hash, that cannot be the same for two texts. */
//@ requires is_resource_name(name); assigns *text;
static void write_name(struct text *text, struct resource_name name)
{
    uint32_t unit;
    /*@ loop invariant is_reader(name.units);
        loop assigns i, unit, name.units.at, *text;
        loop variant KEPT_UNITS - i; */
    for (size_t i = 0; i < KEPT_UNITS && read_le(&name.units, 2, &unit); i++)
        write_unit(text, unit);
    const bool is_cut = remaining(&name.units) > 0;
    if (is_cut)
        rlg_text_char(text, '~');
    if (is_cut || !name.is_text)
        rlg_text_number(text, name.number);
}

void rlg_pe_name_member(struct walk *walk, const struct resource_path *path)
{
    struct text text = {0};
    //@ loop assigns level, text; loop variant TREE_LEVELS - level;
    for (size_t level = 0; level < TREE_LEVELS; level++) {
        if (level > 0)
            rlg_text_char(&text, '/');
        write_name(&text, path->name[level]);
    }
    rlg_name_member(walk, &text);
}
