/*
 * Writes a Utah file again in the forms that its readers know: grey, RGB, or RGB with alpha. The
 * maps are applied, unless the caller keeps palettes.
 */
#include "formats/utah/clean.h"

#include "formats/utah/instructions.h"
#include "formats/utah/write.h"
#include "pixels/flatten.h"

/* Readers get maps wrong beside alpha, and an image of two channels has no form with maps. */
//@ assigns \nothing;
static bool keeps_maps(const struct utah_header *header, const struct cleaning *cleaning)
{
    return cleaning->keeps_palette && header->maps > 0 && header->colours != 2 &&
           !(header->flags & UTAH_ALPHA);
}

/* Paints the image as if it had no maps, which gives its values as they are stored. */
/*@ PROVED_FOR(is_plain(*walk));
    requires APART(walk, utah) && utah_at_image(*utah) && IS_SURFACE(values);
    assigns BUDGET(walk), *utah, OUTPUT;
    ensures utah_is_open(*utah); */
static void decode_values(struct walk *walk, struct utah *utah, const struct surface *values)
{
    struct utah_header unmapped = utah->header;
    unmapped.maps = 0;
    rlg_utah_start_painting(&utah->painter, &unmapped, &utah->palette, values);
    utah->ended = !rlg_utah_paint_instructions(walk, &utah->header, &utah->file, &utah->painter);
}

//@ requires IS_COLOUR_SURFACE(pixels); assigns \nothing;
static bool is_grey(const struct surface *pixels)
{
    //@ loop assigns y; loop variant pixels->height - y;
    for (size_t y = 0; y < pixels->height; y++) {
        const uint8_t *row = surface_row(pixels, y);
        //@ loop assigns x; loop variant pixels->width - x;
        for (size_t x = 0; x < pixels->width; x++) {
            const uint8_t *pixel = row + RGBA_SIZE * x;
            if (pixel[0] != pixel[1] || pixel[0] != pixel[2])
                return false;
        }
    }
    return true;
}

uint64_t rlg_utah_scratch_size(const struct walk *walk, const struct utah *utah)
{
    (void)utah;
    return size_as_rgba(walk);
}

/* Chooses the form of a picture that has pixels, and settles its alpha. */
/*@ requires IS_COLOUR_SURFACE(pixels);
    assigns cleaning->losses, OUTPUT;
    ensures \result.colours <= UTAH_SHOWN_CHANNELS && \result.width == pixels->width; */
static struct utah_format settle_format(struct cleaning *cleaning, const struct utah_header *header,
                                        const struct surface *pixels, bool has_maps)
{
    static const uint8_t black[3] = {0};
    const uint32_t colours = (uint32_t)min_size(header->colours, UTAH_SHOWN_CHANNELS);
    const bool had_alpha = header->flags & UTAH_ALPHA;
    struct utah_format format = {
        .width = pixels->width, .height = pixels->height, .has_maps = has_maps};
    format.has_alpha =
        had_alpha && !rlg_is_opaque(pixels) && settle_alpha(cleaning, pixels, black, true);
    /* ImageMagick and rletopnm cannot read grey with alpha. */
    const bool needs_one_channel = has_maps ? colours == 1 : !format.has_alpha && is_grey(pixels);
    format.colours = needs_one_channel ? 1 : UTAH_SHOWN_CHANNELS;
    lose_if(cleaning, format.colours != colours || format.has_alpha != had_alpha, RLG_LOSS_DEPTH);
    return format;
}

/*@ requires IS_COLOUR_SURFACE(pixels) && (pixels->height > 0 ==> pixels->width > 0);
    requires \valid(utah);
    CLEANS(cleaning); */
static void write_image(struct cleaning *cleaning, const struct utah *utah,
                        const struct surface *pixels, bool has_maps)
{
    const struct utah_header header = utah->header;
    lose_if(cleaning, header.x != 0 || header.y != 0, RLG_LOSS_METADATA);
    lose_if(cleaning,
            header.maps > (has_maps ? UTAH_SHOWN_CHANNELS : 0) ||
                header.map_entries > PALETTE_ENTRIES,
            RLG_LOSS_PALETTE);
    if (pixels->height == 0 && !has_maps)
        return;
    struct utah_format format = {.has_maps = has_maps};
    if (pixels->height > 0)
        format = settle_format(cleaning, &header, pixels, has_maps);
    rlg_utah_write_image(&cleaning->sink, &format, pixels, &utah->palette);
}

/* Whether an EOF instruction and the magic of a next image come anywhere in `rest`. */
//@ requires is_reader(rest); assigns \nothing;
static bool holds_another_image(struct reader rest)
{
    //@ loop invariant is_reader(rest); loop assigns rest.at; loop variant rest.end - rest.at;
    do {
        if (next_is(&rest, "\x07\x00" UTAH_MAGIC, 2 + UTAH_MAGIC_SIZE))
            return true;
    } while (skip(&rest, 1));
    return false;
}

void rlg_utah_copy_image(struct walk *walk, struct utah *utah, struct utah_cleaner *cleaner,
                         struct cleaning *cleaning)
{
    const struct surface pixels = scratch_surface(walk, cleaning, RLG_RGBA8);
    const bool has_maps = keeps_maps(&utah->header, cleaning);
    cleaner->out = pixels;
    if (has_maps && pixels.height > 0)
        decode_values(walk, utah, &pixels);
    else
        rlg_utah_image(walk, utah, unless_empty(&cleaner->out));
    cleaner->leaves_images = !walk->halted && utah->ended && holds_another_image(utah->file);
    write_image(cleaning, utah, &pixels, has_maps);
}

void rlg_utah_end_copy(const struct walk *walk, const struct utah *utah,
                       struct utah_cleaner *cleaner, struct cleaning *cleaning)
{
    /* Salvage ends at an error. If that is in a header, the walker is not marked as ended. */
    lose_if(cleaning, walk->faults > 0 && (!utah->ended || cleaner->leaves_images),
            RLG_LOSS_IMAGES);
    /* A file needs an image, even if none has pixels. */
    const struct utah_format empty = {0};
    const struct surface no_pixels = {.layout = RLG_RGBA8};
    if (sink_length(&cleaning->sink) == 0)
        rlg_utah_write_image(&cleaning->sink, &empty, &no_pixels, &utah->palette);
}
