/* A PCX file is never a member of an archive, so its header starts at offset 0. */
#include "formats/pcx/header.h"

#define AT(field) offsetof(struct pcx_fields, field)

_Static_assert(sizeof(struct pcx_fields) == 128, "the fields lie as they do in the file");

bool rlg_may_be_pcx(struct reader input)
{
    struct {
        uint8_t magic, version, coding;
    } start;
    return READ_STRUCT(&input, &start) && start.magic == PCX_MAGIC && start.version <= 5 &&
           start.version != 1 && start.coding <= 1;
}

/* Whether some writer may use so many planes of so many bits. */
/*@ assigns \nothing;
    ensures \result ==> 1 <= planes <= PCX_MOST_PLANES && (is_pcx_depth(bits) || bits == 24); */
static bool is_possible(uint32_t planes, uint32_t bits)
{
    return planes >= 1 && planes <= PCX_MOST_PLANES &&
           (bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 24);
}

//@ assigns \nothing; ensures \result ==> bits != 24;
static bool is_supported(uint32_t planes, uint32_t bits)
{
    if (planes == 1)
        return bits != 24;
    return bits == 1 || (bits == 8 && planes != 2);
}

bool rlg_is_pcx(struct reader input)
{
    struct pcx_fields fields;
    return rlg_may_be_pcx(input) && READ_STRUCT(&input, &fields) &&
           is_possible(fields.planes, fields.bits) && LE(fields.left) <= LE(fields.right) &&
           LE(fields.top) <= LE(fields.bottom) && LE(fields.step) > 0;
}

/*@ assigns FINDINGS(walk);
    ensures \result ==> 1 <= planes <= PCX_MOST_PLANES && is_pcx_depth(bits); */
static bool check_depth(struct walk *walk, uint32_t planes, uint32_t bits)
{
    if (!is_possible(planes, 1))
        return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, AT(bits), RLG_NONE, planes,
                                      STRING("%a planes"));
    if (!is_possible(planes, bits))
        return rlg_report_with_detail(walk, RLG_DEPTH_MISMATCH, AT(bits), RLG_NONE, bits,
                                      STRING("%a bits in a plane"));
    if (!is_supported(planes, bits))
        return rlg_report_with_detail(walk, RLG_UNSUPPORTED_VARIANT, AT(bits), RLG_NONE, bits,
                                      planes == 1 ? STRING("%a bits in one plane")
                                                  : STRING("this number of planes of %a bits"));
    return true;
}

/* `last` is the right or bottom edge, whose field is at `offset`. */
//@ assigns FINDINGS(walk); ensures \result ==> first <= last;
static bool check_edges(struct walk *walk, size_t offset, uint32_t first, uint32_t last)
{
    if (first > last)
        return rlg_report_with_detail(walk, RLG_BAD_DIMENSIONS, offset, first, last,
                                      STRING("it starts at %e, and ends at %a"));
    return true;
}

//@ requires is_pcx_shape(shape); assigns FINDINGS(walk);
static bool check_step(struct walk *walk, struct pcx_shape shape)
{
    const uint32_t needed = (shape.width * shape.bits + 7) / 8;
    const uint32_t even = needed + needed % 2;
    if (shape.step < needed)
        return report_expected(walk, RLG_ROW_BYTES_INVALID, AT(step), needed, shape.step);
    if (shape.step > even) {
        report_expected(walk, RLG_ROW_BYTES_UNUSUAL, AT(step), even, shape.step);
        note_loss(walk, RLG_LOSS_HIDDEN_BYTES);
    }
    return true;
}

/*@ requires \valid_read(fields);
    assigns FINDINGS(walk), *shape;
    ensures \result ==> is_pcx_shape(*shape); */
static bool read_shape(struct walk *walk, const struct pcx_fields *fields, struct pcx_shape *shape)
{
    const uint32_t left = LE(fields->left);
    const uint32_t top = LE(fields->top);
    const uint32_t right = LE(fields->right);
    const uint32_t bottom = LE(fields->bottom);
    const uint32_t step = LE(fields->step);
    const uint32_t planes = fields->planes;
    const uint32_t bits = fields->bits;
    trace(walk, 0, STRING("header version=% coding=% bits=%"), fields->version, fields->coding,
          bits);
    trace(walk, AT(left), STRING("window left=% top=%"), left, top, 0);
    trace(walk, AT(right), STRING("window right=% bottom=%"), right, bottom, 0);
    trace(walk, AT(planes), STRING("row planes=% step=%"), planes, step, 0);
    if (!check_depth(walk, planes, bits) || !check_edges(walk, AT(right), left, right) ||
        !check_edges(walk, AT(bottom), top, bottom))
        return false;
    if (left + top > 0)
        note_loss(walk, RLG_LOSS_METADATA);
    *shape = (struct pcx_shape){right - left + 1,   bottom - top + 1, planes, bits, step,
                                fields->coding == 1};
    return check_step(walk, *shape);
}

/* Files for CGA keep register settings in their first two entries, and zeros in the next two. */
//@ requires \valid_read(fields); assigns \nothing;
static bool may_mean_other_colours(const struct pcx_fields *fields)
{
    return fields->version == 0 || fields->version == 3 ||
           (fields->bits == 2 && le_bytes(fields->colours + 2 * 3, 2 * 3) == 0);
}

/*
 * FFmpeg and Pillow show one bit as black and white, and netpbm takes the header's first two
 * colours. Writers that mean black and white store just that, or two equal entries.
 */
//@ requires \valid_read(fields); assigns FINDINGS(walk), *palette;
static void take_black_and_white(struct walk *walk, const struct pcx_fields *fields,
                                 struct palette *palette)
{
    const uint8_t black_and_white[] = {0, 0, 0, 255, 255, 255};
    rlg_palette_load(palette, 0, 2, black_and_white, 3, ORDER_RGB);
    const uint64_t first = le_bytes(fields->colours, 3);
    const uint64_t second = le_bytes(fields->colours + 3, 3);
    if (first == second || (first == 0 && second == 0xFFFFFF))
        return;
    report(walk, RLG_PALETTE_AMBIGUOUS, AT(colours));
    note_loss(walk, RLG_LOSS_PALETTE);
}

//@ requires \valid_read(fields) && is_pcx_shape(shape); assigns FINDINGS(walk), *palette;
static void read_colours(struct walk *walk, const struct pcx_fields *fields, struct pcx_shape shape,
                         struct palette *palette)
{
    const uint32_t depth = shape.planes * shape.bits;
    if (depth > 4)
        return;
    rlg_palette_clear(palette);
    if (depth == 1) {
        take_black_and_white(walk, fields, palette);
        return;
    }
    const size_t entries = depth == 2 ? 4 : depth == 3 ? 8 : 16;
    rlg_palette_load(palette, 0, entries, fields->colours, 3, ORDER_RGB);
    map_span(walk, PART_PALETTE, AT(colours), 3 * entries);
    if (may_mean_other_colours(fields))
        report(walk, RLG_PALETTE_AMBIGUOUS, AT(colours));
}

/* Each of the two fillers gets one note at most. */
//@ requires \valid_read(fields); assigns FINDINGS(walk);
static void check_fillers(struct walk *walk, const struct pcx_fields *fields)
{
    if (fields->filler != 0)
        report_expected(walk, RLG_FILLER_NOT_ZERO, AT(filler), 0, fields->filler);
    //@ loop assigns i; loop variant sizeof(fields->last_filler) - i;
    for (size_t i = 0; i < sizeof fields->last_filler; i++) {
        if (fields->last_filler[i] != 0) {
            report_expected(walk, RLG_FILLER_NOT_ZERO, AT(last_filler) + i, 0,
                            fields->last_filler[i]);
            return;
        }
    }
}

bool rlg_pcx_read_header(struct walk *walk, struct reader *file, struct pcx_header *header,
                         struct palette *palette)
{
    struct pcx_fields fields;
    struct pcx_shape shape;
    if (!READ_STRUCT(file, &fields))
        return report_expected(walk, RLG_HEADER_TRUNCATED, 0, sizeof fields, remaining(file));
    map_span(walk, PART_FILE_HEADER, 0, sizeof fields);
    if (!read_shape(walk, &fields, &shape))
        return false;
    *header = (struct pcx_header){shape, {LE(fields.resolution[0]), LE(fields.resolution[1])}};
    read_colours(walk, &fields, shape, palette);
    check_fillers(walk, &fields);
    if (!shape.is_coded)
        report(walk, RLG_BITMAP_UNCOMPRESSED, AT(coding));
    return true;
}
