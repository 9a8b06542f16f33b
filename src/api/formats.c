#include "api/formats.h"

#include "api/foreign.h"

/* In the order of recognition: the magics first, then the two formats that have none. */
static const struct format formats[] = {
    {RLG_FORMAT_RLE_DIB_2007, "rle-dib-2007", rlg_is_rle_dib_2007, &rlg_rle_dib_2007_walker, NULL,
     sizeof(struct rle_dib)},
    {RLG_FORMAT_RLE_DIB, "rle-dib", rlg_is_rle_dib, &rlg_rle_dib_walker, NULL,
     sizeof(struct rle_dib)},
    {RLG_FORMAT_BMP, "bmp", rlg_is_bmp, &rlg_bmp_walker, NULL, sizeof(struct bitmap)},
    {RLG_FORMAT_AVI, "avi", rlg_is_avi, &rlg_avi_walker, NULL, sizeof(struct avi)},
    {RLG_FORMAT_UTAH, "utah", rlg_is_utah, &rlg_utah_walker, NULL, sizeof(struct utah)},
    {RLG_FORMAT_PE, "pe", rlg_is_pe, NULL, &rlg_pe_archive, sizeof(struct pe)},
    {RLG_FORMAT_MOHAWK, "mohawk", rlg_is_mohawk, NULL, &rlg_mohawk_archive, sizeof(struct mohawk)},
    {RLG_FORMAT_TBMP, "tbmp", rlg_is_tbmp, &rlg_tbmp_walker, NULL, sizeof(struct tbmp)},
    {RLG_FORMAT_DIB, "dib", rlg_is_dib, &rlg_dib_walker, NULL, sizeof(struct bitmap)},
};

const struct format *rlg_find_format(rlg_format id)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].id == id)
            return &formats[i];
    }
    return NULL;
}

const char *rlg_format_name(rlg_format format)
{
    const struct format *found = rlg_find_format(format);
    return found != NULL ? found->name : NULL;
}

uint64_t rlg_every_format(void)
{
    return RLG_FORMAT_BIT(COUNT_OF(formats) + 1) - RLG_FORMAT_BIT(1);
}

static const struct format *recognise(struct reader input, uint64_t accepted)
{
    /* RLE-DIB's layouts share a magic, so a caller who asks for just one of them settles it. */
    const bool later = accepted & RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB);
    const bool of_2007 = accepted & RLG_FORMAT_BIT(RLG_FORMAT_RLE_DIB_2007);
    if (later != of_2007 && rlg_is_rle_dib(input))
        return rlg_find_format(later ? RLG_FORMAT_RLE_DIB : RLG_FORMAT_RLE_DIB_2007);

    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].recognise(input))
            return &formats[i];
    }
    /* These have no magic, so a damaged one can only be known by being asked for. */
    if (accepted == RLG_FORMAT_BIT(RLG_FORMAT_DIB) && rlg_may_be_dib(input))
        return rlg_find_format(RLG_FORMAT_DIB);
    return accepted == RLG_FORMAT_BIT(RLG_FORMAT_TBMP) ? rlg_find_format(RLG_FORMAT_TBMP) : NULL;
}

static bool may_walk(struct walk *walk, const struct format *format, uint64_t accepted)
{
    walk->report.format = format->id;
    if (accepted & RLG_FORMAT_BIT(format->id))
        return true;
    if (accepted != 0)
        return report(walk, RLG_FORMAT_MISMATCH, 0);
    if (format->archive != NULL && !walk->options.value[RLG_ARCHIVES])
        return report(walk, RLG_ARCHIVE_NOT_OPENED, 0);
    return true;
}

const struct format *rlg_choose_format(struct walk *walk, struct reader input)
{
    const uint64_t accepted = walk->options.value[RLG_FORMATS];
    const struct format *format = recognise(input, accepted);
    if (format == NULL) {
        rlg_report_foreign(walk, accepted != 0 ? RLG_BAD_MAGIC : RLG_UNKNOWN_FORMAT, input);
        return NULL;
    }
    return may_walk(walk, format, accepted) ? format : NULL;
}
