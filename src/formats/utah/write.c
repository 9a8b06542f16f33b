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

struct background {
    bool is_used;
    uint32_t colour; /* the first channel is in the low byte */
};

#ifdef __FRAMAC__
/* For contracts: a row of `count` pixels, and so many values of one channel in such a row. */
#define IS_ROW(row, count) (4 * (count) <= PTRDIFF_MAX && readable(row, 4 * (count)))
#define IS_CHANNEL(values, count) (4 * (count) <= PTRDIFF_MAX && readable(values, 4 * (count)-3))
#endif

//@ WRITES(sink);
static void write_instruction(struct sink *sink, uint32_t opcode, size_t datum)
{
    if (datum <= UINT8_MAX) {
        write_le(sink, 2, opcode | (uint32_t)datum * 256);
        return;
    }
    write_le(sink, 2, opcode | LONG_FORM);
    write_le(sink, 2, (uint32_t)datum);
}

/* The values of one channel lie RGBA_SIZE bytes apart. */
/*@ requires count > 0 && IS_CHANNEL(values, count);
    assigns \nothing;
    ensures 0 < \result <= count; */
static size_t run_length(const uint8_t *values, size_t count)
{
    size_t length = 1;
    //@ loop invariant 0 < length <= count; loop assigns length; loop variant count - length;
    while (length < count && values[RGBA_SIZE * length] == values[0])
        length++;
    return length;
}

/* The values up to the next long run, which must not be the first of them. */
/*@ requires count > 0 && IS_CHANNEL(values, count);
    assigns \nothing;
    ensures 0 < \result <= count; */
static size_t literal_length(const uint8_t *values, size_t count)
{
    size_t run = 1; /* that ends at x; it is counted without a branch, which noise would miss */
    //@ loop invariant 0 < run <= x; loop assigns x, run; loop variant count - x;
    for (size_t x = 1; x < count; x++) {
        run = 1 + run * (values[RGBA_SIZE * x] == values[RGBA_SIZE * (x - 1)]);
        if (run == WORTH_A_BREAK)
            return max_size(x + 1 - run, 1);
    }
    return count;
}

/* Writes one RunData or ByteData, and returns how many of the values it holds. */
/*@ requires count > 0 && IS_CHANNEL(values, count);
    WRITES(sink);
    ensures 0 < \result <= count; */
static size_t write_data(struct sink *sink, const uint8_t *values, size_t count)
{
    const size_t run = run_length(values, min_size(count, LONGEST_RUN));
    if (run >= RUN_SIZE) {
        write_instruction(sink, RUN_DATA, run - 1);
        write_le(sink, 2, values[0]);
        return run;
    }
    const size_t length = literal_length(values, min_size(count, LONGEST_DATA));
    write_instruction(sink, BYTE_DATA, length - 1);
    uint8_t *bytes = sink_append(sink, length);
    //@ loop assigns i, OUTPUT; loop variant length - i;
    for (size_t i = 0; bytes != NULL && i < length; i++)
        bytes[i] = values[RGBA_SIZE * i];
    write_zeros(sink, length % 2);
    return length;
}

//@ requires IS_CHANNEL(values, width); WRITES(sink);
static void write_channel(struct sink *sink, uint32_t channel, const uint8_t *values, size_t width)
{
    write_instruction(sink, SET_COLOR, channel);
    //@ LOOP_WRITES(sink), x; loop variant width - x;
    for (size_t x = 0; x < width;)
        x += write_data(sink, values + RGBA_SIZE * x, width - x);
}

//@ requires IS_ROW(row, width); assigns \nothing;
static bool is_all(const uint8_t *row, size_t width, uint32_t values)
{
    const uint8_t colour[] = {(uint8_t)values, (uint8_t)(values >> 8), (uint8_t)(values >> 16)};
    size_t x = 0;
    //@ loop assigns x; loop variant width - x;
    while (x < width && is_same_colour(row + RGBA_SIZE * x, colour))
        x++;
    return x == width;
}

//@ assigns \nothing;
static bool is_single_pixel(const struct utah_format *format)
{
    return (uint64_t)format->width * format->height == 1;
}

/* If most rows start with one colour, this finds it. */
/*@ requires IS_COLOUR_SURFACE(values) && (values->height > 0 ==> values->width > 0);
    assigns \nothing; */
static uint32_t likeliest_background(const struct surface *values)
{
    struct vote vote = {0};
    //@ loop assigns y, vote; loop variant values->height - y;
    for (size_t y = 0; y < values->height; y++)
        vote = with_vote_for(vote, (uint32_t)le_bytes(surface_row(values, y), UTAH_SHOWN_CHANNELS));
    return vote.candidate;
}

/*
 * With alpha the background is clear. Otherwise it is a colour that fills most rows, as the input's
 * background does unless the input paints half of them.
 */
//@ requires is_utah_format(*format, *values); assigns \nothing;
static struct background choose_background(const struct utah_format *format,
                                           const struct surface *values)
{
    if (format->has_alpha)
        return (struct background){true, 0};
    const uint32_t colour = likeliest_background(values);
    if (is_single_pixel(format))
        return (struct background){true, colour};
    size_t rows = 0;
    //@ loop invariant rows <= y; loop assigns y, rows; loop variant values->height - y;
    for (size_t y = 0; y < values->height; y++)
        rows += is_all(surface_row(values, y), values->width, colour);
    return (struct background){rows >= FEWEST_BACKGROUND_ROWS && rows > values->height / 2, colour};
}

/* The width of a row without the clear pixels at its end. */
//@ requires IS_ROW(row, format->width); assigns \nothing; ensures \result <= format->width;
static size_t painted_width(const struct utah_format *format, const uint8_t *row)
{
    size_t width = format->width;
    //@ loop invariant width <= format->width; loop assigns width; loop variant width;
    while (format->has_alpha && width > 0 && row[RGBA_SIZE * (width - 1) + RGBA_ALPHA] == 0)
        width--;
    return width;
}

//@ requires IS_ROW(row, format->width) && format->colours <= 3; WRITES(sink);
static void write_row(struct sink *sink, const struct utah_format *format, const uint8_t *row)
{
    const size_t width = painted_width(format, row);
    if (format->has_alpha && width > 0)
        write_channel(sink, UTAH_ALPHA_CHANNEL, row + RGBA_ALPHA, width);
    write_channel(sink, 0, row, format->width);
    if (width == 0 || (!format->has_alpha && is_single_pixel(format)))
        return;
    //@ LOOP_WRITES(sink), c; loop variant format->colours - c;
    for (uint32_t c = 1; c < format->colours; c++)
        write_channel(sink, c, row + c, width);
}

//@ requires format->width > 0 && IS_ROW(row, format->width); assigns \nothing;
static bool is_left_out(const struct utah_format *format, struct background background,
                        const uint8_t *row, size_t y)
{
    const size_t pixels = format->has_alpha ? PIXELS_FOR_A_CLEAR_ROW : PIXELS_FOR_A_PAINTED_ROW;
    if (!background.is_used || y % max_size(pixels / format->width, 1) == 0)
        return false;
    return format->has_alpha ? painted_width(format, row) == 0
                             : is_all(row, format->width, background.colour);
}

//@ requires is_utah_format(*format, *values); WRITES(sink);
static void write_rows(struct sink *sink, const struct utah_format *format,
                       struct background background, const struct surface *values)
{
    size_t last = 0;
    //@ loop invariant last <= y; LOOP_WRITES(sink), y, last; loop variant values->height - y;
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
//@ requires format->colours <= 3; WRITES(sink);
static void write_header(struct sink *sink, const struct utah_format *format,
                         struct background background)
{
    const size_t background_size = background.is_used ? format->colours : 0;
    write_text(sink, UTAH_MAGIC, UTAH_MAGIC_SIZE);
    write_zeros(sink, 4);
    write_le(sink, 2, format->width);
    write_le(sink, 2, format->height);
    write_byte(sink, (format->has_alpha ? UTAH_ALPHA : 0U) |
                         (background.is_used ? UTAH_CLEAR_FIRST : UTAH_NO_BACKGROUND));
    write_byte(sink, format->colours);
    write_byte(sink, 8); /* bits in a value */
    write_byte(sink, format->has_maps ? UTAH_SHOWN_CHANNELS : 0);
    write_byte(sink, format->has_maps ? 8 : 0); /* a map has 2^8 entries */
    write_le(sink, background_size, background.colour);
    write_zeros(sink, 1 - background_size % 2); /* a filler, so that the header ends on a word */
}

/* Three maps of 256 entries, each in the high byte, are all that some readers know. */
//@ requires \valid_read(maps); WRITES(sink);
static void write_maps(struct sink *sink, const struct palette *maps)
{
    //@ LOOP_WRITES(sink), map; loop variant UTAH_SHOWN_CHANNELS - map;
    for (size_t map = 0; map < UTAH_SHOWN_CHANNELS; map++) {
        //@ LOOP_WRITES(sink), value; loop variant PALETTE_ENTRIES - value;
        for (size_t value = 0; value < PALETTE_ENTRIES; value++)
            write_be(sink, 2, maps->rgba[value][map]);
    }
}

void rlg_utah_write_image(struct sink *sink, const struct utah_format *format,
                          const struct surface *values, const struct palette *maps)
{
    const struct background background = choose_background(format, values);
    write_header(sink, format, background);
    if (format->has_maps)
        write_maps(sink, maps);
    write_rows(sink, format, background, values);
}
