#include "pixels/surface.h"

#include "core/checked.h"

/* `room` is the greatest offset at which a row can start. */
/*@ requires height > 0 && step > 0;
    assigns \nothing;
    ensures \result < height && 0 <= step * \result <= room; */
static size_t last_row_that_fits(uint32_t height, uint64_t step, size_t room)
{
    return (size_t)min_u64(height - 1, room / step);
}

bool rlg_surface_init(struct surface *surface, uint32_t width, uint32_t height, rlg_layout layout,
                      uint8_t *pixels, size_t size, ptrdiff_t stride, uint64_t *needed)
{
    const uint64_t row_size = (uint64_t)width * pixel_size(layout);
    const bool bottom_up = stride < 0;
    uint64_t step = bottom_up ? (uint64_t)(-(stride + 1)) + 1 : (uint64_t)stride;
    if (step == 0)
        step = row_size;
    if (step < row_size || (pixels == NULL && size > 0))
        return false;

    *surface = (struct surface){.top = pixels, .layout = layout};
    *needed = 0;
    if (width == 0 || height == 0)
        return true;
    *needed = saturating_add(saturating_multiply(step, height - 1), row_size);
    if (size < row_size)
        return true;

    const size_t last_row = last_row_that_fits(height, step, (size_t)(size - row_size));
    surface->width = width;
    surface->height = (uint32_t)last_row + 1;
    surface->stride = bottom_up ? stride : (ptrdiff_t)step;
    //@ assert last_byte(*surface) - first_byte(*surface) == step * last_row + row_size - 1;
    //@ assert first_byte(*surface) == (bottom_up ? -step * last_row : 0);
    if (bottom_up)
        surface->top += (size_t)(step * last_row);
    return true;
}

void rlg_clear_rows(const struct surface *surface, size_t first, size_t end)
{
    const size_t size = surface->width * pixel_size(surface->layout);
    //@ loop assigns y, OUTPUT; loop variant end - y;
    for (size_t y = first; y < end; y++)
        set_bytes(surface_row(surface, y), 0, size);
}

//@ requires \valid(pixel + (0 .. 3)); assigns pixel[0 .. 2];
static void straighten_pixel(uint8_t *pixel)
{
    const unsigned alpha = pixel[3];
    if (alpha == 0 || alpha == 255)
        return;
    /* Stored colour may exceed its alpha, hence the clamp. */
    //@ loop assigns c, pixel[0 .. 2]; loop variant 3 - c;
    for (size_t c = 0; c < 3; c++)
        pixel[c] = (uint8_t)min_size(255, (255U * pixel[c] + alpha / 2) / alpha);
}

void rlg_straighten_alpha(const struct surface *surface)
{
    //@ loop assigns y, OUTPUT; loop variant surface->height - y;
    for (size_t y = 0; y < surface->height; y++) {
        uint8_t *row = surface_row(surface, y);
        //@ loop assigns x, OUTPUT; loop variant surface->width - x;
        for (size_t x = 0; x < surface->width; x++)
            straighten_pixel(row + 4 * x);
    }
}
