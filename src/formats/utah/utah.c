/* A Utah RLE file: images one after the other, each with a header of its own. */
#include "formats/utah/utah.h"

#include "formats/utah/instructions.h"

bool rlg_is_utah(struct reader input)
{
    return next_is(&input, "\x52\xCC", 2);
}

/* The walk never goes back, so its bytes are charged at once. Repainting is charged as it comes. */
bool rlg_utah_open(struct walk *walk, struct utah *utah, struct reader input)
{
    utah->file = input;
    utah->ended = false;
    return charge_work(walk, offset_of(&input), remaining(&input));
}

bool rlg_utah_next(struct walk *walk, struct utah *utah)
{
    struct reader *file = &utah->file;
    if (utah->ended || remaining(file) == 0)
        return false;
    if (!rlg_is_utah(*file)) {
        report_trailing(walk, *file);
        return false;
    }

    struct utah_header *header = &utah->header;
    if (!rlg_utah_read_header(walk, file, header) ||
        !rlg_begin_image(walk, header->offset, header->width, header->height,
                         (uint64_t)header->width * header->height))
        return false;
    rlg_utah_check_header(walk, header);

    rlg_image *image = &walk->image;
    image->comments = header->comments;
    image->comments_size = header->comments_size;
    POISON_GUARD(utah->palette_guard);
    rlg_utah_make_palette(header, &utah->palette);
    if (header->flags & UTAH_ALPHA)
        image->flags = RLG_IMAGE_ALPHA | RLG_IMAGE_PREMULTIPLIED;
    else if (header->colours == 1)
        rlg_palette_offer(&utah->palette, image);
    return true;
}

void rlg_utah_image(struct walk *walk, struct utah *utah, const struct surface *out)
{
    if (out == NULL) {
        utah->ended = !rlg_utah_check_instructions(walk, &utah->header, &utah->file);
        return;
    }
    POISON_GUARD(utah->palette_guard);
    rlg_utah_start_painting(&utah->painter, &utah->header, &utah->palette, out, walk->avx2);
    utah->ended = !rlg_utah_paint_instructions(walk, &utah->header, &utah->file, &utah->painter);
}
