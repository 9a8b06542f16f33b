/* The steps of a walk over a TGA. */
#include "formats/tga/tga.h"

#include "formats/tga/colours.h"
#include "formats/tga/packets.h"
#include "formats/tga/paint.h"

/* No byte is visited more than three times, so all are charged at once. */
bool rlg_tga_open(struct walk *walk, struct tga *tga, struct reader input)
{
    struct reader body;
    struct tga_header header;
    struct reader map;
    const struct tga_footer footer = rlg_tga_read_footer(input, &body);
    if (!charge_work(walk, 0, remaining(&input)) ||
        !rlg_tga_read_header(walk, &body, &header, &map))
        return false;
    tga->header = header;
    tga->footer = footer;
    tga->map = map;
    tga->body = body;
    tga->begun = false;
    tga->has_all_pixels = false;
    return true;
}

/* Completes walk->image with its alpha and its palette. */
/*@ requires APART(walk, tga) && tga_is_open(*tga);
    assigns WALKING(walk), walk->image, tga->palette; */
static void describe_colours(struct walk *walk, struct tga *tga)
{
    const bool is_mapped = tga->header.kind == TGA_MAPPED;
    const uint32_t flags =
        rlg_tga_find_alpha(walk, tga->header, rlg_tga_attributes(tga->footer, tga->body),
                           is_mapped ? tga->map : tga->body);
    walk->image.flags = flags;
    if (!is_mapped)
        return;
    rlg_tga_load_palette(&tga->palette, tga->header, tga->map, (flags & RLG_IMAGE_ALPHA) != 0);
    /* RLG_STRAIGHT_ALPHA does not reach a palette, so a premultiplied one would mislead. */
    if (!(flags & RLG_IMAGE_PREMULTIPLIED))
        rlg_palette_offer(&tga->palette, &walk->image);
}

bool rlg_tga_next(struct walk *walk, struct tga *tga)
{
    const struct tga_header header = tga->header;
    if (tga->begun) {
        if (tga->has_all_pixels)
            rlg_tga_check_end(walk, header, tga->footer, tga->body);
        return false;
    }
    tga->begun = true;
    if (!rlg_begin_image(walk, 0, header.width, header.height, tga_pixels(&header)))
        return false;
    if (!header.is_run_length)
        report(walk, RLG_BITMAP_UNCOMPRESSED, TGA_AT(type));
    if (tga_pixels(&header) == 0)
        report(walk, RLG_EMPTY_IMAGE, TGA_AT(width));
    describe_colours(walk, tga);
    return !walk->halted;
}

void rlg_tga_image(struct walk *walk, struct tga *tga, const struct surface *out)
{
    struct reader data = tga->body;
    tga->has_all_pixels = rlg_tga_check_packets(walk, tga->header, &data);
    if (out != NULL)
        rlg_tga_paint(walk, tga, out);
    tga->body = data;
}
