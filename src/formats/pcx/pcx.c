/* The steps of a PCX file's walk, and the palette that follows the rows of 256 colours. */
#include "formats/pcx/pcx.h"

#include "formats/pcx/rows.h"

enum {
    DOS_END_OF_FILE = 0x1A, /* Ctrl-Z, with which DOS programs and XMODEM fill a last block */
};

/* The last `size` bytes of `file`, or as many as it has. */
//@ requires is_reader(file); assigns \nothing; ensures is_reader(\result);
static struct reader last_bytes(struct reader file, size_t size)
{
    (void)read_at_most(&file, remaining(&file) - min_size(remaining(&file), size));
    return file;
}

/* Takes the palette that `rest` starts with, if a whole one stands there. */
/*@ requires is_reader(rest);
    assigns pcx->palette, pcx->palette_offset; */
static bool take_palette(struct pcx *pcx, struct reader rest)
{
    const size_t offset = offset_of(&rest);
    const uint8_t *bytes;
    if (!pcx_starts_with_mark(rest) || !read_bytes(&rest, PCX_PALETTE_SIZE, &bytes))
        return false;
    rlg_palette_load(&pcx->palette, 0, PALETTE_ENTRIES, bytes + 1, 3, ORDER_RGB);
    pcx->palette_offset = offset;
    return true;
}

//@ assigns *palette;
static void make_greys(struct palette *palette)
{
    //@ loop assigns i, *palette; loop variant PALETTE_ENTRIES - i;
    for (size_t i = 0; i < PALETTE_ENTRIES; i++)
        palette->rgba[i][0] = palette->rgba[i][1] = palette->rgba[i][2] = (uint8_t)i;
    palette->entries = PALETTE_ENTRIES;
}

/*
 * Padding after a palette can make one of its colours look like the mark of a later one. This gives
 * the most bytes at the end of `file` that can be padding after a marked palette.
 */
//@ requires is_reader(file); assigns \nothing; ensures \result < PCX_PALETTE_SIZE;
static size_t most_padding(struct reader file)
{
    size_t most = 0;
    /*@ loop invariant most < count <= PCX_PALETTE_SIZE;
        loop assigns count, most; loop variant PCX_PALETTE_SIZE - count; */
    for (size_t count = 1; count < PCX_PALETTE_SIZE; count++) {
        struct reader rest = last_bytes(file, PCX_PALETTE_SIZE + count);
        const uint8_t *bytes;
        if (!read_bytes(&rest, PCX_PALETTE_SIZE + count, &bytes) ||
            (bytes[PCX_PALETTE_SIZE] != 0 && bytes[PCX_PALETTE_SIZE] != DOS_END_OF_FILE))
            break;
        if (bytes[0] == PCX_PALETTE_MARK)
            most = count;
    }
    return most;
}

/*
 * The colours are needed before the rows are painted. They are nearly always the file's last bytes.
 * Only if they may not be, the rows are walked ahead of their turn, to look at what follows them.
 */
/*@ requires APART(walk, pcx) && pcx_is_open(*pcx);
    assigns BUDGET(walk), pcx->palette, pcx->palette_offset; */
static bool find_palette(struct walk *walk, struct pcx *pcx)
{
    rlg_palette_clear(&pcx->palette);
    const bool is_at_end = take_palette(pcx, last_bytes(pcx->file, PCX_PALETTE_SIZE));
    const size_t padding = is_at_end ? most_padding(pcx->file) : 0;
    if (is_at_end && padding == 0)
        return true;

    struct reader rest = pcx->file;
    if (!charge_work(walk, offset_of(&rest), remaining(&rest)))
        return false;
    const bool was_muted = mute(walk);
    rlg_pcx_walk_rows(walk, &rest, pcx->header.shape, NULL);
    unmute(walk, was_muted);
    if (!is_at_end && !take_palette(pcx, rest))
        make_greys(&pcx->palette);
    if (is_at_end && remaining(&rest) <= PCX_PALETTE_SIZE + padding)
        (void)take_palette(pcx, rest);
    return !walk->halted;
}

bool rlg_pcx_open(struct walk *walk, struct pcx *pcx, struct reader input)
{
    if (!charge_work(walk, 0, remaining(&input)) ||
        !rlg_pcx_read_header(walk, &input, &pcx->header, &pcx->palette))
        return false;
    pcx->file = read_rest(&input);
    pcx->begun = false;
    pcx->palette_offset = 0;
    return !pcx_has_256_colours(pcx->header.shape) || find_palette(walk, pcx);
}

bool rlg_pcx_next(struct walk *walk, struct pcx *pcx)
{
    const struct pcx_shape shape = pcx->header.shape;
    if (pcx->begun ||
        !rlg_begin_image(walk, 0, shape.width, shape.height, (uint64_t)shape.width * shape.height))
        return false;
    pcx->begun = true;
    if (pcx_is_indexed(shape))
        rlg_palette_offer(&pcx->palette, &walk->image);
    else if (shape.planes == PCX_MOST_PLANES)
        walk->image.flags = RLG_IMAGE_ALPHA;
    return true;
}

/* No whole palette lies in `rest`, which follows the rows. One may seem to start among them. */
//@ requires is_reader(rest); assigns FINDINGS(walk);
static void report_lack_of_palette(struct walk *walk, struct reader rest, size_t palette_offset)
{
    if (pcx_starts_with_mark(rest)) {
        const struct reader cut = read_at_most(&rest, PCX_PALETTE_SIZE);
        map_rest(walk, PART_PALETTE, cut);
        report_expected(walk, RLG_COLORMAP_TRUNCATED, offset_of(&cut), PCX_PALETTE_SIZE,
                        remaining(&cut));
    } else if (palette_offset != 0) {
        rlg_report_with_detail(walk, RLG_PIXEL_DATA_TRUNCATED, palette_offset, RLG_NONE, RLG_NONE,
                               STRING("the rows run into the palette"));
    } else {
        report(walk, RLG_PALETTE_MISSING, offset_of(&rest));
        report_trailing(walk, rest);
    }
}

/* Judges `rest`, which follows the rows of a picture of 256 colours. */
//@ requires is_reader(rest); assigns FINDINGS(walk);
static void check_palette(struct walk *walk, struct reader rest, size_t palette_offset)
{
    const size_t end_of_rows = offset_of(&rest);
    if (palette_offset < end_of_rows) {
        report_lack_of_palette(walk, rest, palette_offset);
        return;
    }
    trace(walk, palette_offset, STRING("palette entries=%"), PALETTE_ENTRIES, 0, 0);
    if (remaining(&rest) > PCX_PALETTE_SIZE)
        report(walk, RLG_PALETTE_MISPLACED, palette_offset);
    report_rest(walk, RLG_UNUSED_BYTES, read_at_most(&rest, palette_offset - end_of_rows));
    map_rest(walk, PART_PALETTE, read_at_most(&rest, PCX_PALETTE_SIZE));
    report_trailing(walk, rest);
}

/* A row that is not whole is cleared, since it may lack a plane. */
/*@ PROVED_FOR(!walk->avx2);
    requires APART(walk, pcx) && pcx_at_image(*pcx) && is_surface(out);
    assigns WALKING(walk), pcx->file, OUTPUT;
    ensures is_reader(pcx->file); */
static uint32_t paint_rows(struct walk *walk, struct pcx *pcx, struct surface out)
{
    const struct pcx_shape shape = pcx->header.shape;
    struct pcx_painter painter;
    painter.out = out;
    painter.planes = shape.planes;
    painter.bits = shape.bits;
    painter.avx2 = walk->avx2;
    if (pcx_is_indexed(shape))
        rlg_palette_colours(&pcx->palette, out.layout, &painter.colours);
    const uint32_t rows = rlg_pcx_walk_rows(walk, &pcx->file, shape, &painter);
    rlg_clear_rows(&out, rows, out.height);
    return rows;
}

void rlg_pcx_image(struct walk *walk, struct pcx *pcx, const struct surface *out)
{
    const struct pcx_shape shape = pcx->header.shape;
    const uint32_t rows = out != NULL ? paint_rows(walk, pcx, *out)
                                      : rlg_pcx_walk_rows(walk, &pcx->file, shape, NULL);
    map_since(walk, PART_PIXELS, start_of(&pcx->file), pcx->file);
    if (rows < shape.height)
        return;
    if (pcx_has_256_colours(shape))
        check_palette(walk, pcx->file, pcx->palette_offset);
    else
        report_trailing(walk, pcx->file);
}
