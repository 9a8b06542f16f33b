#include "pixels/surface.h"

#include <string.h>

#include "core/checked.h"

bool rlg_surface_init(struct surface *surface, uint32_t width, uint32_t height, rlg_layout layout,
                      void *pixels, size_t size, ptrdiff_t stride, uint64_t *needed)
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

    surface->width = width;
    surface->height = (uint32_t)min_u64(height, (size - row_size) / step + 1);
    surface->stride = bottom_up ? stride : (ptrdiff_t)step;
    if (bottom_up)
        surface->top += (size_t)(step * (surface->height - 1));
    return true;
}

void rlg_clear_rows(const struct surface *surface, size_t first, size_t end)
{
    for (size_t y = first; y < end; y++)
        memset(surface_row(surface, y), 0, surface->width * pixel_size(surface->layout));
}

void rlg_clear_hidden_colour(const struct surface *surface)
{
    for (size_t y = 0; y < surface->height; y++) {
        uint8_t *pixel = surface_row(surface, y);
        for (size_t x = 0; x < surface->width; x++, pixel += 4) {
            if (pixel[3] == 0)
                memset(pixel, 0, 3);
        }
    }
}

static void straighten_pixel(uint8_t *pixel)
{
    const unsigned alpha = pixel[3];
    if (alpha == 0 || alpha == 255)
        return;
    /* Stored colour may exceed its alpha, hence the clamp. */
    for (size_t c = 0; c < 3; c++)
        pixel[c] = (uint8_t)min_size(255, (255U * pixel[c] + alpha / 2) / alpha);
}

void rlg_straighten_alpha(const struct surface *surface)
{
    for (size_t y = 0; y < surface->height; y++) {
        uint8_t *row = surface_row(surface, y);
        for (size_t x = 0; x < surface->width; x++)
            straighten_pixel(row + 4 * x);
    }
}
