#include "formats/utah/instructions.h"

#include "core/checked.h"
#include "formats/utah/opcodes.h"

/* The cursor goes no farther than this, so that it cannot wrap. It takes 2^49 bytes to get there.
 */
#define FARTHEST (UINT64_MAX / 2)

struct instruction {
    size_t offset;
    uint32_t opcode; /* without LONG_FORM */
    uint32_t datum;
};

/* A bit for each of the 256 channels. */
struct channel_set {
    uint64_t bits[4];
};

/* What has happened in the current row. */
struct row {
    struct channel_set named; /* by a SetColor */
    struct channel_set painted;
    bool repainting; /* since a channel-repeated or a skip-lines-zero */
};

struct cursor {
    const struct utah_header *header;
    struct reader file;
    uint64_t mapped; /* the instructions before this offset are on the map */
    uint64_t x;      /* from the box's bottom left */
    uint64_t y;
    uint32_t row_width; /* 0 above the box */
    uint32_t channel;
    bool channel_named;    /* by a SetColor since the last SkipLines */
    bool channel_has_data; /* since the last SetColor or SkipLines */
    uint32_t plain_width;  /* data up to this column needs no check; 0 until the channel has data */
    struct row row;
};

/*@ predicate is_cursor(struct cursor c) =
        is_reader(c.file) && \valid(c.header) && c.header->colours <= UINT8_MAX &&
        c.x <= FARTHEST && c.y <= FARTHEST && (c.row_width > 0 ==> c.header->height > 0);

    // The instruction whose opcode and datum the cursor has passed.
    predicate is_behind(struct instruction i, struct cursor c) =
        i.offset + 2 <= c.file.at && i.datum <= UTAH_SIGNED_MAX; */

#ifdef __FRAMAC__
/* For contracts: what a function that runs an instruction requires, changes and keeps. */
/* clang-format off */
#define EXECUTES(cursor, instruction)                                                              \
    requires is_cursor(*cursor) && is_behind(*instruction, *cursor);                               \
    assigns BUDGET(walk), cursor->file.at, cursor->x, cursor->y, cursor->row_width, cursor->row;   \
    assigns cursor->plain_width;                                                                   \
    assigns cursor->channel, cursor->channel_named, cursor->channel_has_data, cursor->mapped;      \
    ensures is_cursor(*cursor) && cursor->file.at >= \old(cursor->file.at)
/* clang-format on */
#endif

//@ requires channel <= UINT8_MAX; assigns \nothing;
static ALWAYS_INLINE bool has_channel(const struct channel_set *set, uint32_t channel)
{
    return (set->bits[channel / 64] >> channel % 64) % 2;
}

//@ requires position < 64; assigns \nothing;
static ALWAYS_INLINE uint64_t single_bit(uint32_t position)
{
    return (uint64_t)1 << position;
}

//@ requires channel <= UINT8_MAX; assigns *set;
static ALWAYS_INLINE void add_channel(struct channel_set *set, uint32_t channel)
{
    set->bits[channel / 64] |= single_bit(channel % 64);
}

//@ requires \valid(set); assigns \nothing;
static ALWAYS_INLINE uint32_t count_channels(const struct channel_set *set)
{
    uint32_t count = 0;
    //@ loop invariant count <= channel; loop assigns channel, count; loop variant 256 - channel;
    for (uint32_t channel = 0; channel <= UINT8_MAX; channel++)
        count += has_channel(set, channel);
    return count;
}

/* Maps the bytes from where the map has got to, up to `end`. */
//@ assigns walk->tally, cursor->mapped;
static ALWAYS_INLINE void map_up_to(struct walk *walk, struct cursor *cursor, enum part part,
                                    uint64_t end)
{
    map_span(walk, part, cursor->mapped, end - min_u64(cursor->mapped, end));
    cursor->mapped = end;
}

/* Instructions are pixel data, but for the bytes that a warning says no pixel comes from. */
//@ assigns walk->tally, cursor->mapped;
static ALWAYS_INLINE void map_unused(struct walk *walk, struct cursor *cursor, uint64_t start,
                                     uint64_t end)
{
    map_up_to(walk, cursor, PART_PIXELS, start);
    map_up_to(walk, cursor, PART_UNUSED, end);
}

/* Reports the instruction just read as one that changes no pixel and could repeat without end. */
//@ requires is_behind(*instruction, *cursor); assigns FINDINGS(walk), cursor->mapped;
static ALWAYS_INLINE void report_idle(struct walk *walk, struct cursor *cursor,
                                      const struct instruction *instruction)
{
    report_span(walk, RLG_IDLE_DATA, instruction->offset,
                offset_of(&cursor->file) - instruction->offset);
    map_unused(walk, cursor, instruction->offset, offset_of(&cursor->file));
}

//@ assigns \nothing;
static ALWAYS_INLINE bool has_long_form(uint32_t opcode)
{
    return opcode == BYTE_DATA || opcode == RUN_DATA || opcode == SKIP_PIXELS ||
           opcode == SKIP_LINES;
}

/* Reads the opcode and the datum. An unknown opcode is left as it is, for the caller. */
/*@ requires is_reader(cursor->file);
    assigns FINDINGS(walk), cursor->file.at, *instruction;
    ensures is_reader(cursor->file) && instruction->offset == \old(cursor->file.at);
    ensures cursor->file.at >= instruction->offset;
    ensures \result ==> is_behind(*instruction, *cursor); */
static ALWAYS_INLINE bool read_instruction(struct walk *walk, struct cursor *cursor,
                                           struct instruction *instruction)
{
    struct {
        uint8_t opcode[1], datum[1];
    } fields;
    instruction->offset = offset_of(&cursor->file);
    if (!READ_STRUCT(&cursor->file, &fields))
        return report(walk, RLG_INSTRUCTION_TRUNCATED, instruction->offset);
    instruction->opcode = LE(fields.opcode);
    instruction->datum = LE(fields.datum);
    if (instruction->opcode < LONG_FORM || !has_long_form(instruction->opcode - LONG_FORM))
        return true;

    /* In the long form the short datum is a filler, and a word follows. */
    if (!read_le(&cursor->file, 2, &instruction->datum))
        return report(walk, RLG_INSTRUCTION_TRUNCATED, instruction->offset);
    check_filler(walk, instruction->offset + 1, LE(fields.datum));
    instruction->opcode -= LONG_FORM;
    if (instruction->datum <= UTAH_SIGNED_MAX)
        return true;
    return report_expected(walk, RLG_OPERAND_TOO_LARGE, instruction->offset, UTAH_SIGNED_MAX,
                           instruction->datum);
}

/*@ requires \valid(cursor->header);
    assigns walk->row, cursor->row, cursor->row_width;
    ensures cursor->row_width > 0 ==> cursor->header->height > 0; */
static ALWAYS_INLINE void enter_row(struct walk *walk, struct cursor *cursor)
{
    const struct utah_header *header = cursor->header;
    const bool inside = cursor->y < header->height;
    cursor->row = (struct row){0};
    cursor->row_width = inside ? header->width : 0;
    walk->row = inside ? header->height - 1 - cursor->y : RLG_NONE;
}

//@ EXECUTES(cursor, instruction);
static ALWAYS_INLINE void skip_lines(struct walk *walk, struct cursor *cursor,
                                     const struct instruction *instruction)
{
    trace(walk, instruction->offset, STRING("skip-lines count=%"), instruction->datum, 0, 0);
    cursor->x = 0;
    cursor->channel_named = false;
    cursor->channel_has_data = false;
    cursor->plain_width = 0;
    if (instruction->datum == 0) {
        report(walk, RLG_SKIP_LINES_ZERO, instruction->offset);
        cursor->row.repainting = true;
        return;
    }
    /* A skip may end outside the box, as the last one of an old file does, but not start there. */
    if (cursor->y >= cursor->header->height)
        report_idle(walk, cursor, instruction);
    cursor->y = min_u64(cursor->y + instruction->datum, FARTHEST);
    enter_row(walk, cursor);
}

//@ EXECUTES(cursor, instruction);
static ALWAYS_INLINE void skip_pixels(struct walk *walk, struct cursor *cursor,
                                      const struct instruction *instruction)
{
    trace(walk, instruction->offset, STRING("skip-pixels count=%"), instruction->datum, 0, 0);
    if (instruction->datum == 0 || cursor->x >= cursor->row_width)
        report_idle(walk, cursor, instruction);
    cursor->x = min_u64(cursor->x + instruction->datum, FARTHEST);
}

/*@ requires is_cursor(*cursor);
    assigns FINDINGS(walk);
    ensures \result ==> cursor->channel <= UINT8_MAX; */
static ALWAYS_INLINE bool check_channel(struct walk *walk, const struct cursor *cursor,
                                        size_t offset)
{
    const struct utah_header *header = cursor->header;
    const uint32_t channel = cursor->channel;
    if (channel < header->colours ||
        (channel == UTAH_ALPHA_CHANNEL && (header->flags & UTAH_ALPHA)))
        return true;
    return report_expected(walk, RLG_CHANNEL_OUT_OF_RANGE, offset, header->colours, channel);
}

//@ EXECUTES(cursor, instruction);
static ALWAYS_INLINE bool set_color(struct walk *walk, struct cursor *cursor,
                                    const struct instruction *instruction)
{
    trace(walk, instruction->offset, STRING("set-color channel=%"), instruction->datum, 0, 0);
    cursor->x = 0;
    cursor->channel = instruction->datum;
    cursor->channel_named = true;
    cursor->channel_has_data = false;
    cursor->plain_width = 0;
    if (!check_channel(walk, cursor, instruction->offset))
        return false;
    if (has_channel(&cursor->row.painted, cursor->channel)) {
        report(walk, RLG_CHANNEL_REPEATED, instruction->offset);
        cursor->row.repainting = true;
    } else if (cursor->row_width == 0 || has_channel(&cursor->row.named, cursor->channel)) {
        /* A writer may name each channel once in a row, even if it has no data for it. */
        report_idle(walk, cursor, instruction);
    }
    add_channel(&cursor->row.named, cursor->channel);
    return true;
}

/* Whether data goes to a channel that some readers would not take it for. */
//@ assigns \nothing;
static ALWAYS_INLINE bool lacks_set_color(const struct cursor *cursor)
{
    return !cursor->channel_named && cursor->channel != 0;
}

//@ requires \valid(cursor->header); assigns \nothing;
static ALWAYS_INLINE bool may_pass_maps(const struct cursor *cursor)
{
    return has_short_maps(cursor->header) && cursor->channel < UTAH_SHOWN_CHANNELS;
}

/* Called for the first data after a SetColor or a SkipLines. */
/*@ requires is_cursor(*cursor);
    assigns FINDINGS(walk), cursor->channel_has_data, cursor->plain_width, cursor->row.painted; */
static ALWAYS_INLINE bool begin_channel(struct walk *walk, struct cursor *cursor, size_t offset)
{
    /* The cursor starts in channel 0, which an image may lack. */
    if (!check_channel(walk, cursor, offset))
        return false;
    cursor->channel_has_data = true;
    add_channel(&cursor->row.painted, cursor->channel);
    if (!lacks_set_color(cursor) && !may_pass_maps(cursor) && !cursor->row.repainting)
        cursor->plain_width = cursor->row_width;
    return true;
}

/* ByteData has a value for each pixel, and RunData one for all. A filler follows an odd number. */
/*@ requires is_reader(cursor->file) && 1 <= stored <= UTAH_SIGNED_MAX + 1;
    assigns FINDINGS(walk), cursor->file.at, *values;
    ensures is_reader(cursor->file) && cursor->file.at >= \old(cursor->file.at);
    ensures \result ==> readable(*values, stored); */
static ALWAYS_INLINE bool read_values(struct walk *walk, struct cursor *cursor,
                                      const struct instruction *instruction, uint32_t stored,
                                      const uint8_t **values)
{
    if (!read_bytes(&cursor->file, stored + stored % 2, values))
        return report(walk, RLG_INSTRUCTION_TRUNCATED, instruction->offset);
    /* A branch on the count would often be mispredicted, so a product selects the filler. */
    const uint32_t last = (*values)[stored + stored % 2 - 1];
    check_filler(walk, offset_of(&cursor->file) - 1, last * (stored % 2));
    return true;
}

/*@ requires is_cursor(*cursor) && is_behind(*instruction, *cursor);
    assigns FINDINGS(walk), cursor->file.at, *data;
    ensures is_cursor(*cursor) && cursor->file.at >= \old(cursor->file.at);
    ensures \result ==> is_utah_data(*data); */
static ALWAYS_INLINE bool read_data(struct walk *walk, struct cursor *cursor,
                                    const struct instruction *instruction, bool is_run,
                                    struct utah_data *data)
{
    const uint32_t count = instruction->datum + 1;
    const uint8_t *values;
    if (!read_values(walk, cursor, instruction, is_run ? 1 : count, &values))
        return false;
    trace(walk, instruction->offset,
          is_run ? STRING("run-data x=% count=% value=%") : STRING("byte-data x=% count=% first=%"),
          cursor->x, count, values[0]);
    *data = (struct utah_data){(size_t)cursor->x, count, values, is_run};
    return true;
}

/* Maps what is dropped of the data just read, of which only `visible` pixels are in the box. */
/*@ requires is_reader(cursor->file) && visible <= data.count <= UTAH_SIGNED_MAX + 1;
    assigns walk->tally, cursor->mapped; */
static ALWAYS_INLINE void map_dropped(struct walk *walk, struct cursor *cursor, size_t offset,
                                      struct utah_data data, size_t visible)
{
    const uint64_t end = offset_of(&cursor->file);
    if (visible == 0) {
        map_unused(walk, cursor, offset, end);
    } else if (!data.is_run) {
        const uint64_t values = end - min_u64(data.count + data.count % 2, end);
        map_unused(walk, cursor, values + visible, values + data.count);
    }
}

/* Moves the cursor over the data's pixels, and cuts the data down to those that are in the box. */
/*@ requires is_cursor(*cursor) && is_utah_data(*data);
    assigns BUDGET(walk), cursor->x, cursor->mapped, data->count;
    ensures cursor->x <= FARTHEST && data->count <= \old(data->count); */
static ALWAYS_INLINE bool place_data(struct walk *walk, struct cursor *cursor, size_t offset,
                                     struct utah_data *data)
{
    if (lacks_set_color(cursor))
        report(walk, RLG_CHANNEL_NOT_SET, offset);
    const uint64_t x = cursor->x;
    cursor->x += data->count;
    if (cursor->x > cursor->row_width) {
        report_expected(walk, RLG_DATA_OUTSIDE_BOX, offset, cursor->row_width, cursor->x);
        cursor->x = min_u64(cursor->x, FARTHEST);
        const size_t visible = (size_t)(cursor->row_width - min_u64(x, cursor->row_width));
        map_dropped(walk, cursor, offset, *data, visible);
        data->count = visible;
        if (visible == 0)
            return make_progress(walk, 1);
    }
    if (may_pass_maps(cursor) &&
        any_outside_maps(cursor->header->map_entries, data->values, data->is_run ? 1 : data->count))
        report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, offset);
    /* The pixel limits do not bound how often a row is painted again, so it counts as work. */
    return !cursor->row.repainting || charge_work(walk, offset, data->count);
}

/* A short cut for the usual data, of which place_data() would report nothing. False for any other.
 */
/*@ requires cursor->x <= FARTHEST && count <= UTAH_SIGNED_MAX + 1;
    assigns cursor->x;
    ensures cursor->x <= FARTHEST; */
static ALWAYS_INLINE bool place_plain_data(struct cursor *cursor, size_t count)
{
    if (cursor->x + count > cursor->plain_width)
        return false;
    cursor->x += count;
    return true;
}

/* Runs any instruction but ByteData and RunData. */
//@ EXECUTES(cursor, instruction);
static ALWAYS_INLINE bool control(struct walk *walk, struct cursor *cursor,
                                  const struct instruction *instruction)
{
    /* Data in the box is counted only when the cursor leaves it, which keeps its path short. */
    const uint64_t passed = instruction->opcode == SKIP_PIXELS ? 0 : cursor->x;
    if (!make_progress(walk, 1 + min_u64(passed, cursor->row_width)))
        return false;
    switch (instruction->opcode) {
    case SKIP_LINES:
        skip_lines(walk, cursor, instruction);
        return true;
    case SET_COLOR:
        return set_color(walk, cursor, instruction);
    case SKIP_PIXELS:
        skip_pixels(walk, cursor, instruction);
        return true;
    case END_OF_IMAGE:
        trace(walk, instruction->offset, STRING("eof"), 0, 0, 0);
        check_filler(walk, instruction->offset + 1, instruction->datum);
        return true;
    default:
        report_expected(walk, RLG_UNKNOWN_OPCODE, instruction->offset, RLG_NONE,
                        instruction->opcode);
        return false;
    }
}

/* Whether a writer that omits EOF could have stopped here, after an instruction `last`. */
//@ requires is_cursor(*cursor); assigns \nothing;
static ALWAYS_INLINE bool could_be_whole(const struct cursor *cursor, uint32_t last)
{
    const struct utah_header *header = cursor->header;
    const uint32_t declared = header->colours + ((header->flags & UTAH_ALPHA) != 0);
    const bool is_data = last == BYTE_DATA || last == RUN_DATA;
    const bool row_is_whole = is_data && count_channels(&cursor->row.painted) == declared;
    if (last != SKIP_LINES && !row_is_whole)
        return false;
    /* No pixel may be left ahead of the cursor, even with a background: a cut file looks so. */
    if (cursor->row_width == 0)
        return true;
    return cursor->y == header->height - 1 && cursor->x >= header->width;
}

//@ requires is_cursor(*cursor); assigns FINDINGS(walk);
static ALWAYS_INLINE bool end_without_eof(struct walk *walk, const struct cursor *cursor,
                                          uint32_t last)
{
    const size_t end = offset_of(&cursor->file);
    if (!could_be_whole(cursor, last))
        return report(walk, RLG_IMAGE_INCOMPLETE, end);
    if (!is_map_only(cursor->header))
        report(walk, RLG_MISSING_EOF, end);
    return true;
}

/* No instruction at all is judged as SkipLines is: the cursor is at the start of a row. */
static const struct instruction no_instruction = {.opcode = SKIP_LINES};

//@ requires is_reader(cursor->file); assigns \nothing;
static ALWAYS_INLINE bool has_next(const struct cursor *cursor, uint32_t last)
{
    return last != END_OF_IMAGE && remaining(&cursor->file) > 0;
}

/* Ends the image after the instruction `last`, which was sound if `ok`. */
//@ requires is_cursor(*cursor); assigns FINDINGS(walk), cursor->mapped;
static ALWAYS_INLINE bool end_image(struct walk *walk, struct cursor *cursor,
                                    const struct instruction *last, bool ok)
{
    map_up_to(walk, cursor, PART_PIXELS, offset_of(&cursor->file));
    if (!ok)
        return false;
    if (last->opcode != END_OF_IMAGE)
        return end_without_eof(walk, cursor, last->opcode);
    /* A later image without channels is unchecked as a whole, like its header. */
    if (is_map_only(cursor->header) && cursor->header->offset > 0)
        count_unchecked(walk, UNCHECKED_EMPTY_IMAGE, last->offset, 2);
    return true;
}

//@ EXECUTES(cursor, instruction);
static ALWAYS_INLINE bool check_pixel_data(struct walk *walk, struct cursor *cursor,
                                           const struct instruction *instruction, bool is_run)
{
    struct utah_data data = {0};
    if (!read_data(walk, cursor, instruction, is_run, &data))
        return false;
    if (place_plain_data(cursor, data.count))
        return true;
    if (!cursor->channel_has_data && !begin_channel(walk, cursor, instruction->offset))
        return false;
    return place_data(walk, cursor, instruction->offset, &data);
}

//@ EXECUTES(cursor, instruction);
static ALWAYS_INLINE bool check_instruction(struct walk *walk, struct cursor *cursor,
                                            const struct instruction *instruction)
{
    if (instruction->opcode == RUN_DATA)
        return check_pixel_data(walk, cursor, instruction, true);
    if (instruction->opcode == BYTE_DATA)
        return check_pixel_data(walk, cursor, instruction, false);
    return control(walk, cursor, instruction);
}

bool rlg_utah_check_instructions(struct walk *walk, const struct utah_header *header,
                                 struct reader *file)
{
    struct cursor cursor = {.header = header, .file = *file, .mapped = offset_of(file)};
    enter_row(walk, &cursor);
    struct instruction last = no_instruction;
    bool ok = true;
    /*@ loop invariant is_cursor(cursor);
        loop assigns BUDGET(walk), cursor.file.at, cursor.x, cursor.y, cursor.row_width, cursor.row;
        loop assigns cursor.channel, cursor.channel_named, cursor.channel_has_data, cursor.mapped;
        loop assigns cursor.plain_width, last, ok;
        loop variant cursor.file.end - cursor.file.at + ok; */
    while (ok && has_next(&cursor, last.opcode))
        ok = read_instruction(walk, &cursor, &last) && check_instruction(walk, &cursor, &last);
    *file = cursor.file;
    return end_image(walk, &cursor, &last, ok);
}

/*@ PROVED_FOR(!walk->avx2);
    requires is_cursor(*cursor) && APART(cursor->header, painter) && IS_PAINTER(painter);
    assigns BUDGET(walk), cursor->channel_has_data, cursor->plain_width, cursor->row.painted;
    assigns PAINTED(painter);
    ensures IS_PAINTER(painter); */
static ALWAYS_INLINE bool begin_painted_channel(struct walk *walk, struct cursor *cursor,
                                                size_t offset, struct utah_painter *painter)
{
    if (!begin_channel(walk, cursor, offset))
        return false;
    return cursor->row_width == 0 ||
           rlg_utah_select_channel(walk, painter, (uint32_t)cursor->y, cursor->channel);
}

/*@ PROVED_FOR(!walk->avx2);
    requires APART(cursor->header, painter) && IS_PAINTER(painter);
    EXECUTES(cursor, instruction);
    assigns PAINTED(painter);
    ensures IS_PAINTER(painter); */
static ALWAYS_INLINE bool paint_pixel_data(struct walk *walk, struct cursor *cursor,
                                           const struct instruction *instruction, bool is_run,
                                           struct utah_painter *painter)
{
    struct utah_data data = {0};
    if (!read_data(walk, cursor, instruction, is_run, &data))
        return false;
    if (!place_plain_data(cursor, data.count)) {
        if (!cursor->channel_has_data &&
            !begin_painted_channel(walk, cursor, instruction->offset, painter))
            return false;
        if (!place_data(walk, cursor, instruction->offset, &data))
            return false;
    }
    paint_data(painter, data);
    return true;
}

/*@ PROVED_FOR(!walk->avx2);
    requires APART(cursor->header, painter) && IS_PAINTER(painter);
    EXECUTES(cursor, instruction);
    assigns PAINTED(painter);
    ensures IS_PAINTER(painter); */
static ALWAYS_INLINE bool paint_instruction(struct walk *walk, struct cursor *cursor,
                                            const struct instruction *instruction,
                                            struct utah_painter *painter)
{
    if (instruction->opcode == RUN_DATA)
        return paint_pixel_data(walk, cursor, instruction, true, painter);
    if (instruction->opcode == BYTE_DATA)
        return paint_pixel_data(walk, cursor, instruction, false, painter);
    return control(walk, cursor, instruction);
}

bool rlg_utah_paint_instructions(struct walk *walk, const struct utah_header *header,
                                 struct reader *file, struct utah_painter *painter)
{
    struct cursor cursor = {.header = header, .file = *file, .mapped = offset_of(file)};
    enter_row(walk, &cursor);
    struct instruction last = no_instruction;
    bool ok = true;
    /*@ loop invariant is_cursor(cursor) && IS_PAINTER(painter);
        loop assigns BUDGET(walk), cursor.file.at, cursor.x, cursor.y, cursor.row_width, cursor.row;
        loop assigns cursor.channel, cursor.channel_named, cursor.channel_has_data, cursor.mapped;
        loop assigns cursor.plain_width, last, ok, PAINTED(painter);
        loop variant cursor.file.end - cursor.file.at + ok; */
    while (ok && has_next(&cursor, last.opcode))
        ok = read_instruction(walk, &cursor, &last) &&
             paint_instruction(walk, &cursor, &last, painter);
    *file = cursor.file;
    const bool whole = end_image(walk, &cursor, &last, ok);
    rlg_utah_end_painting(walk, painter, whole);
    return whole;
}
