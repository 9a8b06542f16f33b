#include "harness/compare_copy.h"

#include <string.h>

#include "check_reference.h"
#include "harness/pixels.h"
#include "icon/writer.h"
#include "tga/writer.h"

enum {
    REFERENCE_BUDGET = 1 << 26 /* in pixels and steps; the targets' limits allow far fewer */
};

/* One of the two files, as its images are gone through. */
struct reading {
    struct walked_file file;
    struct reference reference;
    struct caller *caller; /* gives the indices, which a reference decoder does not keep */
    size_t number;         /* of the current image */
};

static struct reading start_reading(struct walked_file file, struct caller *caller)
{
    const struct input *input = file.input;
    struct reading reading = {
        .file = file,
        .reference = {.salvage = input->settings.option[RLG_SALVAGE], .budget = REFERENCE_BUDGET},
        .caller = caller};
    decode_with_reference(&reading.reference, rlg_get_report(file.model->caller.context)->format,
                          (struct slice){input->data, input->size});
    start_caller(caller, &input->settings);
    REQUIRE(rlg_open(caller->context, input->data, input->size) != RLG_MISUSE);
    lend_needed_workspace(caller);
    return reading;
}

static bool has_image(const struct reading *reading)
{
    return reading->number < reading->file.model->count;
}

static const struct decoded_image *current_image(const struct reading *reading)
{
    return &reading->file.model->images[reading->number];
}

static const struct reference_image *current_pixels(const struct reading *reading)
{
    REQUIRE(reading->number < reading->reference.image_count);
    return &reading->reference.images[reading->number];
}

static size_t area_of(const struct reference_image *image)
{
    return (size_t)image->width * image->height;
}

static void skip_empty_images(struct reading *reading)
{
    while (has_image(reading) && area_of(current_pixels(reading)) == 0)
        reading->number++;
}

static void draw_on_background(uint8_t *pixel, bool is_premultiplied, uint64_t background)
{
    const uint32_t alpha = pixel[3];
    for (size_t c = 0; c < 3; c++) {
        const uint32_t own = pixel[c] * (is_premultiplied && alpha > 0 ? 255 : alpha);
        const uint32_t behind = (uint32_t)(background >> (16 - 8 * c) & 255) * (255 - alpha);
        const uint32_t rounded = (2 * (own + behind) + 255) / 510;
        pixel[c] = (uint8_t)(rounded < 255 ? rounded : 255);
    }
    pixel[3] = 255;
}

static void straighten(uint8_t *pixel)
{
    for (size_t c = 0; c < 3; c++) {
        const uint32_t rounded = (510U * pixel[c] + pixel[3]) / (2U * pixel[3]);
        pixel[c] = (uint8_t)(rounded < 255 ? rounded : 255);
    }
}

/* Returns the losses that the change from one pixel to the other calls for. */
static uint32_t compare_pixel(const struct decoded_image *source, const uint8_t *before,
                              const uint8_t *after, uint64_t background)
{
    const uint32_t flags = source->image.flags;
    /* The rows that a damaged image lacks are clear, and the copy must put something there. */
    if (before[3] == 0 && source->result != RLG_OK)
        return 0;
    uint8_t meant[4];
    memcpy(meant, before, 4);
    uint32_t loss = 0;
    if (before[3] == 0 && !(flags & RLG_IMAGE_ALPHA)) {
        memcpy(meant, flags & RLG_IMAGE_INDEXED ? source->first_colour : before, 3);
        meant[3] = 255;
        loss = RLG_LOSS_SKIPPED_PIXELS;
    } else if (before[3] < 255 && background != RLG_NONE) {
        draw_on_background(meant, flags & RLG_IMAGE_PREMULTIPLIED, background);
        loss = RLG_LOSS_ALPHA;
    } else if (source->image.format == RLG_FORMAT_TGA) {
        /* Its copy has straight alpha, and keeps the colour under an alpha of 0. */
        if (before[3] > 0 && (flags & RLG_IMAGE_PREMULTIPLIED)) {
            straighten(meant);
            if (before[0] > before[3] || before[1] > before[3] || before[2] > before[3])
                loss = RLG_LOSS_HIDDEN_COLOUR;
        }
    } else if (before[3] == 0 && memcmp(before, after, 3) != 0) {
        memcpy(meant, after, 3);
        loss = RLG_LOSS_HIDDEN_COLOUR;
    }
    REQUIRE(memcmp(after, meant, 4) == 0);
    return loss;
}

static uint32_t compare_pixels(const struct reading *source, const struct reading *copy,
                               uint64_t background)
{
    const struct reference_image *before = current_pixels(source);
    const struct reference_image *after = current_pixels(copy);
    /* A file may need an image, even if none has pixels. */
    if (area_of(before) == 0 && after->width == 0 && after->height == 0)
        return 0;
    REQUIRE(before->width == after->width && before->height == after->height);

    const struct decoded_image *described = current_image(source);
    const rlg_image *a = &described->image;
    const rlg_image *b = &current_image(copy)->image;
    REQUIRE(a->tile_type == b->tile_type && a->dpi == b->dpi);
    REQUIRE(a->flags == b->flags || !has_layout(a, RLG_CHANNELS8) || background != RLG_NONE ||
            described->result != RLG_OK);
    uint32_t losses = 0;
    for (size_t i = 0; i < area_of(before); i++)
        losses |= compare_pixel(described, (const uint8_t *)&before->pixels[i],
                                (const uint8_t *)&after->pixels[i], background);
    return losses;
}

/* docs/cleaning.md names the pictures whose clear pixels keep their colours. */
static bool may_hide_colours(const struct reading *copy, bool is_wholly_clear)
{
    const rlg_format format = current_image(copy)->image.format;
    if (format != RLG_FORMAT_ICON)
        return format == RLG_FORMAT_TGA;
    const struct slice file = {copy->file.input->data, copy->file.input->size};
    const uint64_t bitmap = le_in(file, icon_entry_at(copy->number) + ENTRY_OFFSET, 4);
    return is_wholly_clear || le_in(file, bitmap + ICON_DIB_BITS, 2) < 32;
}

/* All clear pixels are black, or in a bitmap all have any one colour. */
static void require_no_hidden_colours(const struct reading *copy)
{
    static const struct reference_pixel black = {0};
    const rlg_format format = current_image(copy)->image.format;
    const struct reference_image *image = current_pixels(copy);
    const struct reference_pixel *usual =
        format == RLG_FORMAT_BMP || format == RLG_FORMAT_DIB ? NULL : &black;
    size_t clear = 0;
    bool differs = false;
    for (size_t i = 0; i < area_of(image); i++) {
        const struct reference_pixel *pixel = &image->pixels[i];
        if (pixel->alpha > 0)
            continue;
        clear++;
        usual = usual != NULL ? usual : pixel;
        differs = differs || memcmp(pixel, usual, sizeof *pixel) != 0;
    }
    REQUIRE(!differs || may_hide_colours(copy, clear == area_of(image)));
}

static struct bytes current_indices(const struct reading *reading, bool with_palette)
{
    rlg_context *context = reading->caller->context;
    const rlg_image *image;
    do {
        REQUIRE(rlg_next_image(context, &image) == RLG_OK);
    } while (image->index < reading->number);
    const size_t size = area_of(current_pixels(reading));
    struct bytes indices = {0};
    put_repeated(&indices, 0, size);
    put_data(&indices, image->palette, with_palette ? 4 * 256 : 0);
    lend_needed_workspace(reading->caller);
    REQUIRE(rlg_decode(context, RLG_INDEX8, indices.data, size, 0) == RLG_OK);
    return indices;
}

/* Such a TGA becomes true colour, even if the caller keeps the palette. */
static bool has_map_of_32_bits(const struct reading *reading)
{
    return current_image(reading)->image.format == RLG_FORMAT_TGA &&
           reading->file.input->data[TGA_AT_ENTRY_BITS] == 32;
}

static void compare_indices(const struct reading *source, const struct reading *copy,
                            bool keeps_palette, uint32_t losses)
{
    if (!has_layout(&current_image(source)->image, RLG_INDEX8) ||
        area_of(current_pixels(source)) == 0 || (!keeps_palette && (losses & RLG_LOSS_PALETTE)))
        return;
    if (has_map_of_32_bits(source)) {
        REQUIRE(losses & RLG_LOSS_PALETTE);
        return;
    }
    /* A kept palette has no entry for the background that fills an icon's mask. */
    if ((losses & RLG_LOSS_ALPHA) && (losses & RLG_LOSS_PALETTE) &&
        !has_layout(&current_image(copy)->image, RLG_INDEX8))
        return;
    REQUIRE(has_layout(&current_image(copy)->image, RLG_INDEX8));
    struct bytes before = current_indices(source, keeps_palette);
    struct bytes after = current_indices(copy, keeps_palette);
    REQUIRE(is_same_file(&before, &after));
    free_bytes(&before);
    free_bytes(&after);
}

static void compare_images(struct reading *source, struct reading *copy,
                           struct clean_options options, uint32_t losses)
{
    const bool is_damaged = source->reference.refused;
    const size_t count = source->file.model->count;
    REQUIRE(!copy->reference.refused && copy->reference.image_count == copy->file.model->count);
    REQUIRE(is_damaged ? losses & RLG_LOSS_DAMAGE : source->reference.image_count == count);
    REQUIRE(copy->reference.image_count >= count || (losses & RLG_LOSS_IMAGES));
    for (;; source->number++, copy->number++) {
        /* Images without pixels may go, and salvage may add some. */
        if (copy->reference.image_count != count) {
            skip_empty_images(source);
            skip_empty_images(copy);
        }
        if (!has_image(source) || !has_image(copy))
            break;
        const uint32_t changes = compare_pixels(source, copy, options.background);
        REQUIRE((losses & changes) == changes);
        require_no_hidden_colours(copy);
        if (!is_damaged)
            compare_indices(source, copy, options.keeps_palette, losses);
    }
    REQUIRE(!has_image(source) && !has_image(copy));
}

void compare_copy(struct walked_file source, struct walked_file copy, struct clean_options options,
                  uint32_t losses)
{
    static struct caller callers[2];
    struct reading before = start_reading(source, &callers[0]);
    struct reading after = start_reading(copy, &callers[1]);
    if (!before.reference.too_large && !after.reference.too_large)
        compare_images(&before, &after, options, losses);
    free_reference(&before.reference);
    free_reference(&after.reference);
}
