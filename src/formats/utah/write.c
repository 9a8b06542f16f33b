/*
 * Each channel of each row is written in turn. All pixels are painted, with these exceptions:
 *
 * - Most background rows of a narrow image, since a few bytes of input can describe thousands.
 * - ImageMagick's bounds check refuses the bottom row's last pixel in any channel but the first, if
 *   the image has alpha or is a single pixel. So clear pixels at a row's end are painted in the
 *   first channel only, and a single pixel is also its own background.
 */
#include "formats/utah/write.h"

#include "formats/utah/header.h"
#include "formats/utah/opcodes.h"
#include "pixels/usage.h"
#include "pixels/vote.h"

enum {
    LONGEST_DATA = UTAH_SIGNED_MAX + 1,
    RUN_SIZE = 4,
    WORTH_A_BREAK = 7, /* a shorter run costs more than it saves between two ByteData */
    FEWEST_BACKGROUND_ROWS = 64,

    /*
     * ImageMagick and GraphicsMagick refuse a file that has over 254 values for each of its bytes.
     * So runs are short, and one row of background is written for so many pixels.
     */
    LONGEST_RUN = 240,
    PIXELS_FOR_A_PAINTED_ROW = 1024,
    PIXELS_FOR_A_CLEAR_ROW = 500,
};

static void write_instruction(struct sink *sink, uint32_t opcode, size_t datum)
{
    if (datum <= UINT8_MAX) {
        write_le(sink, 2, opcode | (uint32_t)datum << 8);
        return;
    }
    write_le(sink, 2, opcode | LONG_FORM);
    write_le(sink, 2, (uint32_t)datum);
}

/* The values of one channel lie RGBA_SIZE bytes apart. */
static size_t run_length(const uint8_t *values, size_t count)
{
    size_t length = 1;
    while (length < count && values[RGBA_SIZE * length] == values[0])
        length++;
    return length;
}

static size_t literal_length(const uint8_t *values, size_t count)
{
    size_t length = 0;
    for (size_t run; length < count; length += run) {
        run = run_length(values + RGBA_SIZE * length, min_size(count - length, WORTH_A_BREAK));
        if (run >= WORTH_A_BREAK)
            break;
    }
    return length;
}

static void write_channel(struct sink *sink, uint32_t channel, const uint8_t *values, size_t width)
{
    write_instruction(sink, SET_COLOR, channel);
    for (size_t x = 0, length; x < width; x += length) {
        const uint8_t *next = values + RGBA_SIZE * x;
        const size_t most = min_size(width - x, LONGEST_DATA);
        length = run_length(next, min_size(most, LONGEST_RUN));
        if (length >= RUN_SIZE) {
            write_instruction(sink, RUN_DATA, length - 1);
            write_le(sink, 2, next[0]);
            continue;
        }
        length = literal_length(next, most);
        write_instruction(sink, BYTE_DATA, length - 1);
        for (size_t i = 0; i < length; i++)
            write_byte(sink, next[RGBA_SIZE * i]);
        write_zeros(sink, length % 2);
    }
}

static bool is_all(const uint8_t *row, size_t width, const uint8_t *colour)
{
    size_t x = 0;
    while (x < width && is_same_colour(row + RGBA_SIZE * x, colour))
        x++;
    return x == width;
}

static bool is_single_pixel(const struct utah_format *format)
{
    return (uint64_t)format->width * format->height == 1;
}

/* If most rows start with one colour, this finds it. */
static void find_likeliest_background(const struct surface *values,
                                      uint8_t colour[UTAH_SHOWN_CHANNELS])
{
    struct vote vote = {0};
    for (size_t y = 0; y < values->height; y++)
        vote = with_vote_for(vote, (uint32_t)le_bytes(surface_row(values, y), UTAH_SHOWN_CHANNELS));
    for (size_t c = 0; c < UTAH_SHOWN_CHANNELS; c++)
        colour[c] = (uint8_t)(vote.candidate >> 8 * c);
}

/*
 * Sets the values of the background, or returns false for none. With alpha it is clear. Otherwise
 * it is a colour that fills most rows, as the input's background does unless the input paints half
 * of them.
 */
static bool choose_background(const struct utah_format *format, const struct surface *values,
                              uint8_t colour[UTAH_SHOWN_CHANNELS])
{
    if (format->has_alpha) {
        memset(colour, 0, UTAH_SHOWN_CHANNELS);
        return true;
    }
    find_likeliest_background(values, colour);
    if (is_single_pixel(format))
        return true;
    size_t rows = 0;
    for (size_t y = 0; y < values->height; y++)
        rows += is_all(surface_row(values, y), values->width, colour);
    return rows >= FEWEST_BACKGROUND_ROWS && rows > values->height / 2;
}

/* The width of a row without the clear pixels at its end. */
static size_t painted_width(const struct utah_format *format, const uint8_t *row)
{
    size_t width = format->width;
    while (format->has_alpha && width > 0 && row[RGBA_SIZE * (width - 1) + RGBA_ALPHA] == 0)
        width--;
    return width;
}

static void write_row(struct sink *sink, const struct utah_format *format, const uint8_t *row)
{
    const size_t width = painted_width(format, row);
    if (format->has_alpha && width > 0)
        write_channel(sink, UTAH_ALPHA_CHANNEL, row + RGBA_ALPHA, width);
    write_channel(sink, 0, row, format->width);
    if (width == 0 || (!format->has_alpha && is_single_pixel(format)))
        return;
    for (uint32_t c = 1; c < format->colours; c++)
        write_channel(sink, c, row + c, width);
}

static bool is_left_out(const struct utah_format *format, const uint8_t *background,
                        const uint8_t *row, size_t y)
{
    const size_t pixels = format->has_alpha ? PIXELS_FOR_A_CLEAR_ROW : PIXELS_FOR_A_PAINTED_ROW;
    if (background == NULL || y % max_size(pixels / format->width, 1) == 0)
        return false;
    return format->has_alpha ? painted_width(format, row) == 0
                             : is_all(row, format->width, background);
}

static void write_rows(struct sink *sink, const struct utah_format *format,
                       const uint8_t *background, const struct surface *values)
{
    size_t last = 0;
    for (size_t y = 0; y < values->height && rlg_sink_may_go_on(sink, values->width); y++) {
        const uint8_t *row = surface_row(values, values->height - 1 - y);
        if (is_left_out(format, background, row, y))
            continue;
        if (y > 0)
            write_instruction(sink, SKIP_LINES, y - last);
        write_row(sink, format, row);
        last = y;
    }
    write_instruction(sink, END_OF_IMAGE, 0);
}

/* The box starts at 0, 0, since rletopnm misplaces any other. */
static void write_header(struct sink *sink, const struct utah_format *format,
                         const uint8_t *background)
{
    const size_t background_size = background != NULL ? format->colours : 0;
    write_text(sink, UTAH_MAGIC, UTAH_MAGIC_SIZE);
    write_zeros(sink, 4);
    write_le(sink, 2, format->width);
    write_le(sink, 2, format->height);
    write_byte(sink, (format->has_alpha ? UTAH_ALPHA : 0U) |
                         (background != NULL ? UTAH_CLEAR_FIRST : UTAH_NO_BACKGROUND));
    write_byte(sink, format->colours);
    write_byte(sink, 8); /* bits in a value */
    write_byte(sink, format->maps != NULL ? UTAH_SHOWN_CHANNELS : 0);
    write_byte(sink, format->maps != NULL ? 8 : 0); /* a map has 2^8 entries */
    write_bytes(sink, background, background_size);
    write_zeros(sink, 1 - background_size % 2); /* a filler, so that the header ends on a word */
}

void rlg_utah_write_image(struct sink *sink, const struct utah_format *format,
                          const struct surface *values)
{
    uint8_t colour[UTAH_SHOWN_CHANNELS];
    const uint8_t *background = choose_background(format, values, colour) ? colour : NULL;
    write_header(sink, format, background);
    /* Three maps of 256 entries, each in the high byte, are all that some readers know. */
    for (size_t map = 0; format->maps != NULL && map < UTAH_SHOWN_CHANNELS; map++) {
        for (size_t value = 0; value < PALETTE_ENTRIES; value++)
            write_be(sink, 2, format->maps->rgba[value][map]);
    }
    write_rows(sink, format, background, values);
}
