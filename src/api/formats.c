#include "api/formats.h"

#include "api/foreign.h"
#include "api/steps.h"

#define NAME(number, ID, id, name, ...) [RLG_FORMAT_##ID] = (name),
static const char *const names[] = {RLG_FORMAT_TABLE(NAME, NAME)};

const char *rlg_format_name(rlg_format format)
{
    return (unsigned)format < COUNT_OF(names) ? names[format] : NULL;
}

uint64_t rlg_every_format(void)
{
    return RLG_FORMAT_BIT(COUNT_OF(names)) - RLG_FORMAT_BIT(1);
}

//@ requires 0 <= format < 64; assigns \nothing;
static bool includes(uint64_t formats, rlg_format format)
{
    return (formats >> format) % 2 == 1;
}

//@ requires is_reader(input); assigns \nothing; ensures 0 <= \result < 64;
static rlg_format format_by_content(struct reader input)
{
#define TRY(number, ID, id, ...)                                                                   \
    if (rlg_is_##id(input))                                                                        \
        return RLG_FORMAT_##ID;
    RLG_FORMAT_TABLE(TRY, TRY)
    return RLG_FORMAT_UNKNOWN;
}

//@ requires is_reader(input); assigns \nothing; ensures 0 <= \result < 64;
static rlg_format recognise(struct reader input, uint64_t accepted)
{
    /* RLE-DIB's layouts share a magic, so a caller who asks for just one of them settles it. */
    const bool later = includes(accepted, RLG_FORMAT_RLE_DIB);
    const bool of_2007 = includes(accepted, RLG_FORMAT_RLE_DIB_2007);
    if (later != of_2007 && rlg_is_rle_dib(input))
        return later ? RLG_FORMAT_RLE_DIB : RLG_FORMAT_RLE_DIB_2007;

    const rlg_format format = format_by_content(input);
    if (format != RLG_FORMAT_UNKNOWN)
        return format;
        /* A damaged file of a format without a magic can only be known by being asked for. */
#define TRY_FIRM(ID, id)
#define TRY_LOOSE(ID, id)                                                                          \
    if (accepted == RLG_FORMAT_BIT(RLG_FORMAT_##ID) && rlg_may_be_##id(input))                     \
        return RLG_FORMAT_##ID;
#define TRY_ASKED(number, ID, id, name, extension, walker, asking, ...) TRY_##asking(ID, id)
    RLG_FORMAT_TABLE(TRY_ASKED, TRY_ASKED)
    return RLG_FORMAT_UNKNOWN;
}

//@ requires 0 <= format < 64; assigns FINDINGS(walk), walk->report.format;
static bool may_walk(struct walk *walk, rlg_format format, uint64_t accepted)
{
    walk->report.format = format;
    if (includes(accepted, format))
        return true;
    if (accepted != 0)
        return report(walk, RLG_FORMAT_MISMATCH, 0);
    if (is_archive(format) && !walk->options.value[RLG_ARCHIVES])
        return report(walk, RLG_ARCHIVE_NOT_OPENED, 0);
    return true;
}

rlg_format rlg_choose_format(struct walk *walk, struct reader input)
{
    const uint64_t accepted = walk->options.value[RLG_FORMATS];
    const rlg_format format = recognise(input, accepted);
    if (format == RLG_FORMAT_UNKNOWN) {
        rlg_report_foreign(walk, accepted != 0 ? RLG_BAD_MAGIC : RLG_UNKNOWN_FORMAT, input);
        return RLG_FORMAT_UNKNOWN;
    }
    return may_walk(walk, format, accepted) ? format : RLG_FORMAT_UNKNOWN;
}
