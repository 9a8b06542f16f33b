#include "reference.h"

#include "bytes.h"

#include <stdlib.h>
#include <string.h>

void free_reference(struct reference *run)
{
    for (size_t i = 0; i < run->image_count; i++)
        free(run->images[i].pixels);
    free(run->images);
    run->images = NULL;
    run->image_count = 0;
}

bool refuse_file(struct reference *run)
{
    run->refused = true;
    return false;
}

bool spend_steps(struct reference *run, uint64_t steps)
{
    if (steps > run->budget)
        run->too_large = true;
    else
        run->budget -= steps;
    return !run->too_large;
}

struct reference_pixel *add_reference_image(struct reference *run, uint32_t width, uint32_t height)
{
    /* The rows are paid for too, as an image without pixels can have billions of them. */
    const uint64_t area = (uint64_t)width * height;
    if (!spend_steps(run, area + height + 1))
        return NULL;

    /* The list doubles whenever its length is a power of two. */
    const size_t count = run->image_count;
    if (count == 0 || (count & (count - 1)) == 0) {
        struct reference_image *longer = must_allocate((2 * count + 1) * sizeof *longer);
        for (size_t i = 0; i < count; i++)
            longer[i] = run->images[i];
        free(run->images);
        run->images = longer;
    }

    struct reference_pixel *pixels = must_allocate((size_t)area * sizeof *pixels);
    memset(pixels, 0, (size_t)area * sizeof *pixels);
    run->images[run->image_count++] = (struct reference_image){width, height, pixels};
    return pixels;
}

bool slice_has(struct slice slice, uint64_t at, uint64_t size)
{
    return at <= slice.size && size <= slice.size - at;
}

bool slice_says(struct slice slice, uint64_t at, const char *text)
{
    return slice_has(slice, at, strlen(text)) && memcmp(slice.data + at, text, strlen(text)) == 0;
}

struct slice slice_from(struct slice slice, uint64_t at)
{
    if (at >= slice.size)
        return (struct slice){slice.data, 0};
    return (struct slice){slice.data + at, slice.size - at};
}

struct slice slice_part(struct slice slice, uint64_t at, uint64_t size)
{
    struct slice part = slice_from(slice, at);
    if (part.size > size)
        part.size = size;
    return part;
}

uint8_t byte_in(struct slice slice, uint64_t at)
{
    return at < slice.size ? slice.data[at] : 0;
}

uint32_t le_in(struct slice slice, uint64_t at, unsigned size)
{
    uint32_t number = 0;
    for (unsigned i = 0; i < size; i++)
        number |= (uint32_t)byte_in(slice, at + i) << (8 * i);
    return number;
}

uint32_t be_in(struct slice slice, uint64_t at, unsigned size)
{
    uint32_t number = 0;
    for (unsigned i = 0; i < size; i++)
        number = number * 256 + byte_in(slice, at + i);
    return number;
}

struct reference_pixel bgr_in(struct slice slice, uint64_t at)
{
    return (struct reference_pixel){byte_in(slice, at + 2), byte_in(slice, at + 1),
                                    byte_in(slice, at), 255};
}
