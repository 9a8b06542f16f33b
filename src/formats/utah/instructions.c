#include "formats/utah/instructions.h"

#include "core/checked.h"
#include "core/limits.h"
#include "formats/utah/opcodes.h"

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
    uint32_t painted_count;
    bool repainting; /* since a channel-repeated or a skip-lines-zero */
};

struct cursor {
    struct walk *walk;
    const struct utah_header *header;
    struct reader file;
    /* From the box's bottom left. Each input byte adds under 2^14, so neither can wrap. */
    uint64_t x;
    uint64_t y;
    uint32_t row_width; /* 0 above the box */
    uint32_t channel;
    bool channel_named;    /* by a SetColor since the last SkipLines */
    bool channel_has_data; /* since the last SetColor or SkipLines */
    struct row row;
};

static ALWAYS_INLINE bool has_channel(const struct channel_set *set, uint32_t channel)
{
    return (set->bits[channel / 64] >> channel % 64) % 2;
}

static ALWAYS_INLINE void add_channel(struct channel_set *set, uint32_t channel)
{
    set->bits[channel / 64] |= (uint64_t)1 << channel % 64;
}

/* Reports the instruction just read as one that changes no pixel and could repeat without end. */
static ALWAYS_INLINE void report_idle(const struct cursor *cursor,
                                      const struct instruction *instruction)
{
    report_span(cursor->walk, RLG_IDLE_DATA, instruction->offset,
                offset_of(&cursor->file) - instruction->offset);
}

static ALWAYS_INLINE bool report_truncated(const struct cursor *cursor,
                                           const struct instruction *instruction)
{
    return report(cursor->walk, RLG_INSTRUCTION_TRUNCATED, instruction->offset);
}

static ALWAYS_INLINE bool has_long_form(uint32_t opcode)
{
    return opcode == BYTE_DATA || opcode == RUN_DATA || opcode == SKIP_PIXELS ||
           opcode == SKIP_LINES;
}

/* Reads the opcode and the datum. An unknown opcode is left as it is, for the caller. */
static ALWAYS_INLINE bool read_instruction(struct cursor *cursor, struct instruction *instruction)
{
    struct {
        uint8_t opcode[1], datum[1];
    } fields;
    instruction->offset = offset_of(&cursor->file);
    if (!READ_STRUCT(&cursor->file, &fields))
        return report_truncated(cursor, instruction);
    instruction->opcode = LE(fields.opcode);
    instruction->datum = LE(fields.datum);
    if (instruction->opcode < LONG_FORM || !has_long_form(instruction->opcode - LONG_FORM))
        return true;

    /* In the long form the short datum is a filler, and a word follows. */
    if (!read_le(&cursor->file, 2, &instruction->datum))
        return report_truncated(cursor, instruction);
    check_filler(cursor->walk, instruction->offset + 1, LE(fields.datum));
    instruction->opcode -= LONG_FORM;
    if (instruction->datum <= UTAH_SIGNED_MAX)
        return true;
    return report_expected(cursor->walk, RLG_OPERAND_TOO_LARGE, instruction->offset,
                           UTAH_SIGNED_MAX, instruction->datum);
}

static ALWAYS_INLINE void enter_row(struct cursor *cursor)
{
    const struct utah_header *header = cursor->header;
    const bool inside = cursor->y < header->height;
    cursor->row = (struct row){0};
    cursor->row_width = inside ? header->width : 0;
    cursor->walk->row = inside ? header->height - 1 - cursor->y : RLG_NONE;
}

static ALWAYS_INLINE void skip_lines(struct cursor *cursor, const struct instruction *instruction)
{
    trace(cursor->walk, instruction->offset, STRING("skip-lines count=%"), instruction->datum, 0,
          0);
    cursor->x = 0;
    cursor->channel_named = false;
    cursor->channel_has_data = false;
    if (instruction->datum == 0) {
        report(cursor->walk, RLG_SKIP_LINES_ZERO, instruction->offset);
        cursor->row.repainting = true;
        return;
    }
    /* A skip may end outside the box, as the last one of an old file does, but not start there. */
    if (cursor->y >= cursor->header->height)
        report_idle(cursor, instruction);
    cursor->y += instruction->datum;
    enter_row(cursor);
}

static ALWAYS_INLINE void skip_pixels(struct cursor *cursor, const struct instruction *instruction)
{
    trace(cursor->walk, instruction->offset, STRING("skip-pixels count=%"), instruction->datum, 0,
          0);
    if (instruction->datum == 0 || cursor->x >= cursor->row_width)
        report_idle(cursor, instruction);
    cursor->x += instruction->datum;
}

static ALWAYS_INLINE bool check_channel(const struct cursor *cursor, size_t offset)
{
    const struct utah_header *header = cursor->header;
    const uint32_t channel = cursor->channel;
    if (channel < header->colours ||
        (channel == UTAH_ALPHA_CHANNEL && (header->flags & UTAH_ALPHA)))
        return true;
    return report_expected(cursor->walk, RLG_CHANNEL_OUT_OF_RANGE, offset, header->colours,
                           channel);
}

static ALWAYS_INLINE bool set_color(struct cursor *cursor, const struct instruction *instruction)
{
    trace(cursor->walk, instruction->offset, STRING("set-color channel=%"), instruction->datum, 0,
          0);
    cursor->x = 0;
    cursor->channel = instruction->datum;
    cursor->channel_named = true;
    cursor->channel_has_data = false;
    if (!check_channel(cursor, instruction->offset))
        return false;
    if (has_channel(&cursor->row.painted, cursor->channel)) {
        report(cursor->walk, RLG_CHANNEL_REPEATED, instruction->offset);
        cursor->row.repainting = true;
    } else if (cursor->row_width == 0 || has_channel(&cursor->row.named, cursor->channel)) {
        /* A writer may name each channel once in a row, even if it has no data for it. */
        report_idle(cursor, instruction);
    }
    add_channel(&cursor->row.named, cursor->channel);
    return true;
}

/* Called for the first data after a SetColor or a SkipLines. */
static ALWAYS_INLINE bool begin_channel(struct cursor *cursor, size_t offset,
                                        struct utah_painter *painter)
{
    /* The cursor starts in channel 0, which an image may lack. */
    if (!check_channel(cursor, offset))
        return false;
    cursor->channel_has_data = true;
    cursor->row.painted_count += !has_channel(&cursor->row.painted, cursor->channel);
    add_channel(&cursor->row.painted, cursor->channel);
    if (painter != NULL && cursor->row_width > 0)
        rlg_utah_select_channel(painter, (uint32_t)cursor->y, cursor->channel);
    return true;
}

/* ByteData has a value for each pixel, and RunData one for all. A filler follows an odd number. */
static ALWAYS_INLINE bool read_values(struct cursor *cursor, const struct instruction *instruction,
                                      uint32_t stored, const uint8_t **values)
{
    if (!read_bytes(&cursor->file, stored + stored % 2, values))
        return report_truncated(cursor, instruction);
    /* A branch on the count would often be mispredicted, so a product selects the filler. */
    const uint32_t last = (*values)[stored + stored % 2 - 1];
    check_filler(cursor->walk, offset_of(&cursor->file) - 1, last * (stored % 2));
    return true;
}

static ALWAYS_INLINE bool pixel_data(struct cursor *cursor, const struct instruction *instruction,
                                     bool is_run, struct utah_painter *painter)
{
    struct walk *walk = cursor->walk;
    const uint32_t count = instruction->datum + 1;
    const uint8_t *values;
    if (!read_values(cursor, instruction, is_run ? 1 : count, &values))
        return false;
    trace(walk, instruction->offset,
          is_run ? STRING("run-data x=% count=% value=%") : STRING("byte-data x=% count=% first=%"),
          cursor->x, count, values[0]);
    if (!cursor->channel_has_data && !begin_channel(cursor, instruction->offset, painter))
        return false;
    if (!cursor->channel_named && cursor->channel != 0)
        report(walk, RLG_CHANNEL_NOT_SET, instruction->offset);

    const uint64_t x = cursor->x;
    size_t visible = count;
    cursor->x += count;
    if (cursor->x > cursor->row_width) {
        report_expected(walk, RLG_DATA_OUTSIDE_BOX, instruction->offset, cursor->row_width,
                        cursor->x);
        visible = (size_t)(cursor->row_width - min_u64(x, cursor->row_width));
        if (visible == 0)
            return true;
    }
    if (has_short_maps(cursor->header) && cursor->channel < UTAH_SHOWN_CHANNELS &&
        any_outside_maps(cursor->header, values, is_run ? 1 : visible))
        report(walk, RLG_PALETTE_INDEX_OUT_OF_RANGE, instruction->offset);
    /* The pixel limits do not bound how often a row is painted again, so it counts as work. */
    if (cursor->row.repainting && !charge_work(walk, instruction->offset, visible))
        return false;

    if (painter != NULL)
        paint_data(painter, (size_t)x, values, visible, is_run);
    return true;
}

static ALWAYS_INLINE bool execute(struct cursor *cursor, const struct instruction *instruction,
                                  struct utah_painter *painter)
{
    if (instruction->opcode == RUN_DATA)
        return pixel_data(cursor, instruction, true, painter);
    if (instruction->opcode == BYTE_DATA)
        return pixel_data(cursor, instruction, false, painter);
    switch (instruction->opcode) {
    case SKIP_LINES:
        skip_lines(cursor, instruction);
        return true;
    case SET_COLOR:
        return set_color(cursor, instruction);
    case SKIP_PIXELS:
        skip_pixels(cursor, instruction);
        return true;
    case END_OF_IMAGE:
        trace(cursor->walk, instruction->offset, STRING("eof"), 0, 0, 0);
        check_filler(cursor->walk, instruction->offset + 1, instruction->datum);
        /* A later image without channels is unchecked as a whole, like its header. */
        if (is_map_only(cursor->header) && cursor->header->offset > 0)
            count_unchecked(cursor->walk, 2);
        return true;
    default:
        return report_expected(cursor->walk, RLG_UNKNOWN_OPCODE, instruction->offset, RLG_NONE,
                               instruction->opcode);
    }
}

/* Whether a writer that omits EOF could have stopped here, after an instruction `last`. */
static ALWAYS_INLINE bool could_be_whole(const struct cursor *cursor, uint32_t last)
{
    const struct utah_header *header = cursor->header;
    const uint32_t declared = header->colours + ((header->flags & UTAH_ALPHA) != 0);
    const bool is_data = last == BYTE_DATA || last == RUN_DATA;
    const bool row_is_whole = is_data && cursor->row.painted_count == declared;
    if (last != SKIP_LINES && !row_is_whole)
        return false;
    /* Without a background writers store every pixel, so none may be left ahead of the cursor. */
    if (!(header->flags & UTAH_NO_BACKGROUND) || cursor->row_width == 0)
        return true;
    return cursor->y == header->height - 1 && cursor->x >= header->width;
}

static ALWAYS_INLINE bool end_without_eof(const struct cursor *cursor, uint32_t last)
{
    const size_t end = offset_of(&cursor->file);
    if (!could_be_whole(cursor, last))
        return report(cursor->walk, RLG_IMAGE_INCOMPLETE, end);
    if (!is_map_only(cursor->header))
        report(cursor->walk, RLG_MISSING_EOF, end);
    return true;
}

static ALWAYS_INLINE bool walk_instructions(struct walk *walk, const struct utah_header *header,
                                            struct reader *file, struct utah_painter *painter)
{
    struct cursor cursor = {.walk = walk, .header = header, .file = *file};
    enter_row(&cursor);
    /* No instruction at all is judged as SkipLines is: the cursor is at the start of a row. */
    struct instruction last = {.opcode = SKIP_LINES};
    bool ok = true;
    while (ok && last.opcode != END_OF_IMAGE && remaining(&cursor.file) > 0)
        ok = read_instruction(&cursor, &last) && execute(&cursor, &last, painter);
    if (ok && last.opcode != END_OF_IMAGE)
        ok = end_without_eof(&cursor, last.opcode);

    if (painter != NULL)
        rlg_utah_end_painting(painter, ok);
    *file = cursor.file;
    return ok;
}

bool rlg_utah_check_instructions(struct walk *walk, const struct utah_header *header,
                                 struct reader *file)
{
    return walk_instructions(walk, header, file, NULL);
}

bool rlg_utah_paint_instructions(struct walk *walk, const struct utah_header *header,
                                 struct reader *file, struct utah_painter *painter)
{
    return walk_instructions(walk, header, file, painter);
}
