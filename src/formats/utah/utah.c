/* A Utah RLE file: images one after the other, each with a header of its own. */
#include "formats/utah/utah.h"

#include "formats/utah/instructions.h"

bool rlg_is_utah(struct reader input)
{
    return next_is(&input, UTAH_MAGIC, UTAH_MAGIC_SIZE);
}

/* The walk never goes back, so its bytes are charged at once. Repainting is charged as it comes. */
bool rlg_utah_open(struct walk *walk, struct utah *utah, struct reader input)
{
    utah->file = input;
    utah->ended = false;
    return charge_work(walk, offset_of(&input), remaining(&input));
}

/*@ requires is_utah_header(utah->header);
    assigns walk->image, utah->palette; */
static void describe_image(struct walk *walk, struct utah *utah)
{
    walk->image.comments = utah->header.comments;
    walk->image.comments_size = utah->header.comments_size;
    POISON_GUARD(utah->palette_guard);
    rlg_utah_make_palette(&utah->header, &utah->palette);
    if (utah->header.flags & UTAH_ALPHA)
        walk->image.flags = RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED;
    else if (utah->header.colours == 1)
        rlg_palette_offer(&utah->palette, &walk->image);
}

bool rlg_utah_next(struct walk *walk, struct utah *utah)
{
    if (utah->ended || remaining(&utah->file) == 0)
        return false;
    if (!rlg_is_utah(utah->file)) {
        report_trailing(walk, utah->file);
        return false;
    }
    if (!rlg_utah_read_header(walk, &utah->file, &utah->header) ||
        !make_progress(walk, utah->header.size))
        return false;
    const uint32_t width = utah->header.width;
    const uint32_t height = utah->header.height;
    if (!rlg_begin_image(walk, utah->header.offset, width, height, (uint64_t)width * height))
        return false;
    rlg_utah_check_header(walk, &utah->header);
    describe_image(walk, utah);
    return true;
}

void rlg_utah_image(struct walk *walk, struct utah *utah, const struct surface *out)
{
    if (out == NULL) {
        utah->ended = !rlg_utah_check_instructions(walk, &utah->header, &utah->file);
        return;
    }
    POISON_GUARD(utah->palette_guard);
    rlg_utah_start_painting(&utah->painter, &utah->header, &utah->palette, out);
    utah->ended = !rlg_utah_paint_instructions(walk, &utah->header, &utah->file, &utah->painter);
}
