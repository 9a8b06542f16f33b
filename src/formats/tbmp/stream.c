/* The careful loop. It checks every instruction that the fast loop leaves, and reports on it. */
#include "formats/tbmp/stream.h"

#include "core/checked.h"
#include "formats/tbmp/fast.h"

enum {
    STOP = 0x00
};

struct cursor {
    struct walk *walk;
    const struct tbmp_shape *shape;
    struct reader file;
    uint32_t produced;    /* bytes of the bitmap so far */
    uint32_t size;        /* of the whole bitmap */
    uint8_t *batch;       /* in the window, which is not written when validating */
    uint32_t batch_start; /* which byte of the bitmap is there */
};

static ALWAYS_INLINE bool report_numbers(const struct cursor *cursor, rlg_code code, size_t offset,
                                         uint64_t expected, uint64_t actual)
{
    cursor->walk->row =
        cursor->produced < cursor->size ? cursor->produced / cursor->shape->row_bytes : RLG_NONE;
    return report_expected(cursor->walk, code, offset, expected, actual);
}

static ALWAYS_INLINE bool report_in_row(const struct cursor *cursor, rlg_code code, size_t offset)
{
    return report_numbers(cursor, code, offset, RLG_NONE, RLG_NONE);
}

/* Reports that the stream ends before the bitmap does. */
static ALWAYS_INLINE bool report_short(const struct cursor *cursor, rlg_code code, size_t offset)
{
    return report_numbers(cursor, code, offset, cursor->size, cursor->produced);
}

static ALWAYS_INLINE uint8_t *next_output(const struct cursor *cursor)
{
    return cursor->batch + (cursor->produced - cursor->batch_start);
}

/* Checks that an instruction has the history that it reads, and room for `length` more bytes. */
static ALWAYS_INLINE bool reserve_output(struct cursor *cursor, size_t offset, uint32_t history,
                                         uint32_t length)
{
    if (history > cursor->produced)
        return report_numbers(cursor, RLG_REFERENCE_BEFORE_START, offset, cursor->produced,
                              history);
    if (length > cursor->size - cursor->produced)
        return report_numbers(cursor, RLG_OUTPUT_OVERRUN, offset, cursor->size - cursor->produced,
                              length);
    cursor->produced += length;
    return true;
}

static ALWAYS_INLINE bool word(struct cursor *cursor, uint32_t opcode, bool decoding)
{
    const struct operation *operation = &rlg_tbmp_set_2.operation[opcode];
    const size_t offset = offset_of(&cursor->file);
    uint32_t bits;
    if (!read_le(&cursor->file, rlg_tbmp_set_2.size[opcode], &bits))
        return report_short(cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(cursor->walk, offset, STRING("word opcode=% at=%"), opcode, cursor->produced, 0);
    if (has_zero_step(operation, bits))
        report_in_row(cursor, RLG_OPCODE_UNUSED, offset);
    uint8_t *out = next_output(cursor);
    if (!reserve_output(cursor, offset, operation->history, 2))
        return false;
    if (decoding)
        apply_operation(out, operation, operation->distance_base, bits);
    return true;
}

static ALWAYS_INLINE bool copy(struct cursor *cursor, const struct operation *operation,
                               bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    uint8_t head[TBMP_LONG_COPY_HEAD] = {0};
    if (!read_copy(&cursor->file, copy_head_size(operation), head))
        return report_short(cursor, RLG_BITMAP_TRUNCATED, offset);
    const uint32_t count = copy_count(operation, head);
    const uint32_t distance = copy_distance(operation, head);
    /* After an odd count, one more byte completes the last word. */
    const uint8_t *completion;
    if (!read_bytes(&cursor->file, count % 2, &completion))
        return report_short(cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(cursor->walk, offset, STRING("copy count=% distance=% at=%"), count, distance,
          cursor->produced);
    if (distance == 0)
        return report_in_row(cursor, RLG_REFERENCE_DISTANCE_ZERO, offset);
    uint8_t *out = next_output(cursor);
    if (!reserve_output(cursor, offset, distance, count + count % 2))
        return false;
    if (decoding) {
        copy_back(out, distance, count);
        memcpy(out + count, completion, count % 2);
    }
    return true;
}

static ALWAYS_INLINE bool set_2_instruction(struct cursor *cursor, bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    struct reader ahead = cursor->file;
    uint32_t opcode;
    if (!read_le(&ahead, 1, &opcode))
        return report_short(cursor, RLG_BITMAP_TRUNCATED, offset);
    /* The bitmap is full, so any instruction left in the group would pass its end. */
    if (cursor->produced == cursor->size)
        return report_in_row(cursor, RLG_OUTPUT_OVERRUN, offset);
    const struct operation *operation = &rlg_tbmp_set_2.operation[opcode];
    if (operation->kind == SET_2_UNDEFINED)
        return report_in_row(cursor, RLG_OPCODE_UNDEFINED, offset);
    return is_copy(operation) ? copy(cursor, operation, decoding) : word(cursor, opcode, decoding);
}

static ALWAYS_INLINE bool raw_words(struct cursor *cursor, size_t offset, uint32_t count,
                                    bool decoding)
{
    const uint32_t length = 2 * count;
    uint8_t *out = next_output(cursor);
    const uint8_t *bytes;
    if (!read_bytes(&cursor->file, length, &bytes))
        return report_short(cursor, RLG_BITMAP_TRUNCATED, offset);
    if (!reserve_output(cursor, offset, 0, length))
        return false;
    if (decoding)
        memcpy(out, bytes, length);
    return true;
}

static ALWAYS_INLINE bool repeat(struct cursor *cursor, size_t offset, uint32_t period,
                                 uint32_t count, bool decoding)
{
    const uint32_t length = period * count;
    uint8_t *out = next_output(cursor);
    if (!reserve_output(cursor, offset, period, length))
        return false;
    if (decoding)
        repeat_words(out, period, length);
    return true;
}

/* For a group this reads only the opcode, and sets `group_left`. */
static ALWAYS_INLINE bool set_1_instruction(struct cursor *cursor, uint32_t *group_left,
                                            bool decoding)
{
    static const struct string texts[] = {
        STRING_FIELDS("raw words=% at=%"), STRING_FIELDS("repeat-word count=% at=%"),
        STRING_FIELDS("repeat-two-words count=% at=%"), STRING_FIELDS("group count=% at=%")};
    const size_t offset = offset_of(&cursor->file);
    uint32_t opcode;
    if (!read_le(&cursor->file, 1, &opcode))
        return report_short(cursor, RLG_BITMAP_TRUNCATED, offset);
    if (opcode == STOP)
        return report_short(cursor, RLG_OUTPUT_SHORT, offset);
    const uint32_t kind = opcode / 64;
    const uint32_t count = opcode % 64;
    trace(cursor->walk, offset, texts[kind], count, cursor->produced, 0);
    if (!is_listed(kind, count))
        report_in_row(cursor, RLG_OPCODE_UNUSED, offset);

    if (kind == RAW_WORDS)
        return raw_words(cursor, offset, count, decoding);
    if (kind != GROUP)
        return repeat(cursor, offset, period_of(kind), count, decoding);
    *group_left = count;
    return true;
}

/* Lets the fast loop go as far as it may. Returns whether it took anything. */
static ALWAYS_INLINE bool run_fast_loop(struct cursor *cursor, uint32_t *group_left, bool decoding)
{
    const size_t bitmap_left = cursor->size - cursor->produced;
    if (tracing(cursor->walk) || cursor->produced < TBMP_MAX_DISTANCE ||
        bitmap_left < TBMP_LONGEST_OUTPUT)
        return false;
    const size_t start = offset_of(&cursor->file);
    const size_t batch_left = TBMP_BATCH - (cursor->produced - cursor->batch_start);
    const size_t room = min_size(bitmap_left - TBMP_LONGEST_OUTPUT, batch_left);
    cursor->produced +=
        take_fast_instructions(&cursor->file, next_output(cursor), room, group_left, decoding);
    return offset_of(&cursor->file) != start;
}

/* A batch ends between instructions of set 1, up to TBMP_LONGEST_OUTPUT bytes past TBMP_BATCH. */
static ALWAYS_INLINE bool walk_batch(struct cursor *cursor, bool decoding)
{
    cursor->batch_start = cursor->produced;
    while (cursor->produced < cursor->size && cursor->produced - cursor->batch_start < TBMP_BATCH) {
        uint32_t group_left = 0;
        if (!run_fast_loop(cursor, &group_left, decoding) &&
            !set_1_instruction(cursor, &group_left, decoding))
            return false;
        for (; group_left > 0; group_left--) {
            if (!set_2_instruction(cursor, decoding))
                return false;
        }
    }
    return true;
}

static ALWAYS_INLINE bool walk_batches(struct cursor *cursor, struct tbmp_painter *painter)
{
    bool ok = true;
    while (ok && cursor->produced < cursor->size) {
        ok = walk_batch(cursor, painter != NULL);
        if (painter != NULL) {
            rlg_tbmp_paint(painter, cursor->batch, cursor->produced - cursor->batch_start);
            memmove(cursor->batch - TBMP_HISTORY, next_output(cursor) - TBMP_HISTORY, TBMP_HISTORY);
        }
    }
    return ok;
}

static bool skip_zero(struct reader *file)
{
    if (!next_is(file, "\0", 1))
        return false;
    return skip(file, 1);
}

/* Reads the stop after a full bitmap, and the one zero byte that most real streams add. */
static void read_stop(struct walk *walk, struct reader *file)
{
    const size_t offset = offset_of(file);
    walk->row = RLG_NONE;
    if (!skip_zero(file)) {
        report(walk, RLG_STOP_MISSING, offset);
        return;
    }
    trace(walk, offset, STRING("stop"), 0, 0, 0);
    skip_zero(file);
}

bool rlg_tbmp_walk_stream(struct walk *walk, const struct tbmp_shape *shape, struct reader *file,
                          struct tbmp_window *window, struct tbmp_painter *painter)
{
    struct cursor cursor = {.walk = walk,
                            .shape = shape,
                            .file = *file,
                            .size = bitmap_size(shape),
                            .batch = window->bytes + TBMP_HISTORY};
    POISON_GUARD(window->guard);
    /* Byte rules and block moves also read bytes that they then drop. These must be initialised. */
    if (painter != NULL)
        memset(window->bytes, 0, sizeof window->bytes);
    if (!(painter != NULL ? walk_batches(&cursor, painter) : walk_batches(&cursor, NULL)))
        return false;
    *file = cursor.file;
    read_stop(walk, file);
    return true;
}
