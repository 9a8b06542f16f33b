/*
 * No field names the layout. But records start one byte earlier in that of 2007, so the size fields
 * are followed from both places, to see from which they lead through the file.
 */
#include "formats/rle_dib/recognise.h"

#include "formats/rle_dib/layout.h"

bool rlg_is_rle_dib(struct reader input)
{
    return next_is(&input, "RLE", 3);
}

/* What comes of following the size fields in one layout. */
struct trial {
    bool fits;      /* all records lie in the input, and their payloads look like real ones */
    size_t left;    /* the bytes after the last record, or SIZE_MAX if that was not reached */
    uint32_t sound; /* how many payloads look like real ones */
};

/*
 * Moves `input` over the records. The 2007 layout is of no interest unless it fits, so its trial
 * stops at the first odd payload.
 */
//@ requires is_reader(*input); assigns input->at; ensures is_reader(*input);
static struct trial try_layout(struct reader *input, bool is_2007)
{
    struct file_header header;
    if (!READ_STRUCT(input, &header) || !skip(input, is_2007 ? 0 : 1))
        return (struct trial){false, SIZE_MAX, 0};
    const struct records records = records_of(header);
    uint32_t sound = 0;
    /*@ loop invariant is_reader(*input) && sound <= record;
        loop assigns record, sound, input->at;
        loop variant records.count - record; */
    for (uint32_t record = 0; record < records.count; record++) {
        uint32_t size;
        struct reader payload;
        if (!read_le(input, records.size_width, &size) || !read_child(input, size, &payload))
            return (struct trial){false, SIZE_MAX, sound};
        if (size > PAYLOAD_HEADER_SIZE && ends_with(&payload, PAYLOAD_END_MARK))
            sound++;
        else if (is_2007)
            return (struct trial){false, SIZE_MAX, sound};
    }
    return (struct trial){sound == records.count, remaining(input), sound};
}

/*
 * `rest` is what follows the records of 2007, and may be zeros. It does not speak for the later
 * layout that its size fields lead into those zeros, since they do so in many a padded file.
 */
//@ requires is_reader(input) && is_reader(rest); assigns \nothing;
static bool only_2007_holds(struct reader input, struct trial as_2007, struct reader rest)
{
    if (!as_2007.fits)
        return false;
    const struct trial as_later = try_layout(&input, false);
    const bool later_ends = as_later.left == 0 || as_later.left == as_2007.left;
    return !as_later.fits && !later_ends && rest_is_zero(&rest);
}

bool rlg_is_rle_dib_2007(struct reader input)
{
    if (!rlg_is_rle_dib(input))
        return false;
    struct reader rest = input;
    const struct trial as_2007 = try_layout(&rest, true);
    return only_2007_holds(input, as_2007, rest);
}

rlg_format rlg_rle_dib_member_format(struct walk *walk, struct reader member)
{
    struct reader rest = member;
    const struct trial as_2007 = try_layout(&rest, true);
    if (!charge_work(walk, offset_of(&member), as_2007.sound))
        return RLG_FORMAT_UNKNOWN;
    return only_2007_holds(member, as_2007, rest) ? RLG_FORMAT_RLE_DIB_2007 : RLG_FORMAT_RLE_DIB;
}
