/* The careful loop. It checks every instruction that the fast loop leaves, and reports on it. */
#include "formats/tbmp/stream.h"

#include "core/checked.h"
#include "formats/tbmp/fast.h"

enum {
    STOP = 0x00
};

struct cursor {
    const struct set_2_table *set_2;
    struct reader file;
    uint32_t produced; /* bytes of the bitmap so far */
    uint32_t size;     /* of the whole bitmap */
    uint32_t row_bytes;
    uint8_t *batch;       /* in the window, which is not written when validating */
    uint32_t batch_start; /* which byte of the bitmap is there */
};

/*@ predicate is_cursor(struct cursor c) =
        is_reader(c.file) && c.batch_start <= c.produced <= c.size &&
        (c.size > 0 ==> c.row_bytes > 0);

    // The batch has room for so many more bytes.
    predicate has_room(struct cursor c, integer bytes) =
        c.produced - c.batch_start + bytes <= TBMP_BATCH + TBMP_LONGEST_OUTPUT;

    predicate can_walk(struct cursor c) =
        is_cursor(c) && is_set_2(c.set_2) &&
        has_window(c.batch, TBMP_BATCH + TBMP_LONGEST_OUTPUT); */

#ifdef __FRAMAC__
/* For contracts: the function takes an instruction, or part of one, of at most so much output. */
/* clang-format off */
#define PRODUCES(most)                                                                             \
    requires is_cursor(*cursor) && has_room(*cursor, most);                                        \
    assigns FINDINGS(walk), cursor->file.at, cursor->produced, *output;                            \
    ensures is_cursor(*cursor) && cursor->file.at >= \old(cursor->file.at);                        \
    ensures cursor->produced <= \old(cursor->produced) + most;                                     \
    ensures \result ==> is_tbmp_output(*output)
#define BATCH(c) WINDOW((c)->batch, TBMP_BATCH + TBMP_LONGEST_OUTPUT)
/* clang-format on */
#endif

//@ requires is_cursor(*cursor) && is_code(code); assigns FINDINGS(walk); ensures !\result;
static ALWAYS_INLINE bool report_numbers(struct walk *walk, const struct cursor *cursor,
                                         rlg_code code, size_t offset, uint64_t expected,
                                         uint64_t actual)
{
    walk->row = cursor->produced < cursor->size ? cursor->produced / cursor->row_bytes : RLG_NONE;
    return report_expected(walk, code, offset, expected, actual);
}

//@ requires is_cursor(*cursor) && is_code(code); assigns FINDINGS(walk); ensures !\result;
static ALWAYS_INLINE bool report_in_row(struct walk *walk, const struct cursor *cursor,
                                        rlg_code code, size_t offset)
{
    return report_numbers(walk, cursor, code, offset, RLG_NONE, RLG_NONE);
}

/* Reports that the stream ends before the bitmap does. */
//@ requires is_cursor(*cursor) && is_code(code); assigns FINDINGS(walk); ensures !\result;
static ALWAYS_INLINE bool report_short(struct walk *walk, const struct cursor *cursor,
                                       rlg_code code, size_t offset)
{
    return report_numbers(walk, cursor, code, offset, cursor->size, cursor->produced);
}

/*@ requires is_cursor(*cursor);
    assigns \nothing;
    ensures \result == cursor->batch + (cursor->produced - cursor->batch_start); */
static ALWAYS_INLINE uint8_t *next_output(const struct cursor *cursor)
{
    return cursor->batch + (cursor->produced - cursor->batch_start);
}

/* Checks that an instruction has the history that it reads, and room for `length` more bytes. */
/*@ requires is_cursor(*cursor);
    assigns FINDINGS(walk), cursor->produced;
    ensures \old(cursor->produced) <= cursor->produced <= \old(cursor->produced) + length;
    ensures is_cursor(*cursor); */
static ALWAYS_INLINE bool reserve_output(struct walk *walk, struct cursor *cursor, size_t offset,
                                         uint32_t history, uint32_t length)
{
    if (history > cursor->produced)
        return report_numbers(walk, cursor, RLG_REFERENCE_BEFORE_START, offset, cursor->produced,
                              history);
    if (length > cursor->size - cursor->produced)
        return report_numbers(walk, cursor, RLG_OUTPUT_OVERRUN, offset,
                              cursor->size - cursor->produced, length);
    cursor->produced += length;
    return true;
}

//@ requires is_set_2(cursor->set_2) && opcode < 256; PRODUCES(2);
static ALWAYS_INLINE bool word(struct walk *walk, struct cursor *cursor, uint32_t opcode,
                               struct tbmp_output *output)
{
    const struct operation *operation = set_2_operation(cursor->set_2, opcode);
    const size_t offset = offset_of(&cursor->file);
    uint32_t bits;
    if (!read_le(&cursor->file, set_2_size(cursor->set_2, opcode), &bits))
        return report_short(walk, cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(walk, offset, STRING("word opcode=% at=%"), opcode, cursor->produced, 0);
    if (has_zero_step(operation, bits))
        report_in_row(walk, cursor, RLG_OPCODE_UNUSED, offset);
    *output = operation_output(operation, operation->distance_base, bits);
    return reserve_output(walk, cursor, offset, operation->history, 2);
}

//@ requires is_operation(operation) && copies(operation); PRODUCES(TBMP_LONGEST_COPY);
static ALWAYS_INLINE bool copy(struct walk *walk, struct cursor *cursor,
                               const struct operation *operation, struct tbmp_output *output)
{
    const size_t offset = offset_of(&cursor->file);
    uint8_t head[TBMP_LONG_COPY_HEAD] = {0};
    if (!read_copy(&cursor->file, copy_head_size(operation), head))
        return report_short(walk, cursor, RLG_BITMAP_TRUNCATED, offset);
    const uint32_t count = copy_count(operation, head);
    const uint32_t distance = copy_distance(operation, head);
    /* After an odd count, one more byte completes the last word. */
    uint32_t completion;
    if (!read_le(&cursor->file, count % 2, &completion))
        return report_short(walk, cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(walk, offset, STRING("copy count=% distance=% at=%"), count, distance, cursor->produced);
    if (distance == 0)
        return report_in_row(walk, cursor, RLG_REFERENCE_DISTANCE_ZERO, offset);
    *output = copy_output(OUTPUT_COPY, distance, count, completion);
    return reserve_output(walk, cursor, offset, distance, count + count % 2);
}

//@ requires is_set_2(cursor->set_2); PRODUCES(TBMP_LONGEST_COPY);
static ALWAYS_INLINE bool set_2_instruction(struct walk *walk, struct cursor *cursor,
                                            struct tbmp_output *output)
{
    const size_t offset = offset_of(&cursor->file);
    struct reader ahead = cursor->file;
    uint32_t opcode;
    if (!read_le(&ahead, 1, &opcode))
        return report_short(walk, cursor, RLG_BITMAP_TRUNCATED, offset);
    /* The bitmap is full, so any instruction left in the group would pass its end. */
    if (cursor->produced == cursor->size)
        return report_in_row(walk, cursor, RLG_OUTPUT_OVERRUN, offset);
    const struct operation *operation = set_2_operation(cursor->set_2, opcode);
    if (operation->kind == SET_2_UNDEFINED)
        return report_in_row(walk, cursor, RLG_OPCODE_UNDEFINED, offset);
    return is_copy(operation) ? copy(walk, cursor, operation, output)
                              : word(walk, cursor, opcode, output);
}

//@ requires count < 64; PRODUCES(2 * 63);
static ALWAYS_INLINE bool raw_words(struct walk *walk, struct cursor *cursor, size_t offset,
                                    uint32_t count, struct tbmp_output *output)
{
    const uint32_t length = 2 * count;
    const uint8_t *bytes;
    if (!read_bytes(&cursor->file, length, &bytes))
        return report_short(walk, cursor, RLG_BITMAP_TRUNCATED, offset);
    *output = raw_output(bytes, length);
    return reserve_output(walk, cursor, offset, 0, length);
}

//@ requires period <= 4 && count < 64; PRODUCES(4 * 63);
static ALWAYS_INLINE bool repeat(struct walk *walk, struct cursor *cursor, size_t offset,
                                 uint32_t period, uint32_t count, struct tbmp_output *output)
{
    const uint32_t length = period * count;
    *output = repeat_output(period, length);
    return reserve_output(walk, cursor, offset, period, length);
}

/* For a group this reads only the opcode, and sets `group_left`. */
/*@ requires is_cursor(*cursor) && has_room(*cursor, TBMP_LONGEST_OUTPUT) && *group_left == 0;
    requires is_tbmp_output(*output);
    assigns BUDGET(walk), cursor->file.at, cursor->produced, *group_left, *output;
    ensures \result ==> is_tbmp_output(*output);
    ensures is_cursor(*cursor) && has_room(*cursor, TBMP_LONGEST_COPY * *group_left);
    ensures cursor->file.at >= \old(cursor->file.at) + (\result ? 1 : 0); */
static ALWAYS_INLINE bool set_1_instruction(struct walk *walk, struct cursor *cursor,
                                            uint32_t *group_left, struct tbmp_output *output)
{
    static const struct string texts[] = {
        STRING_FIELDS("raw words=% at=%"), STRING_FIELDS("repeat-word count=% at=%"),
        STRING_FIELDS("repeat-two-words count=% at=%"), STRING_FIELDS("group count=% at=%")};
    const size_t offset = offset_of(&cursor->file);
    uint32_t opcode;
    if (!read_le(&cursor->file, 1, &opcode))
        return report_short(walk, cursor, RLG_BITMAP_TRUNCATED, offset);
    if (opcode == STOP)
        return report_short(walk, cursor, RLG_OUTPUT_SHORT, offset);
    const uint32_t kind = opcode / 64;
    const uint32_t count = opcode % 64;
    trace(walk, offset, texts[kind], count, cursor->produced, 0);
    if (!is_listed(kind, count)) {
        report_in_row(walk, cursor, RLG_OPCODE_UNUSED, offset);
        /* A count of 0 gives no output, so any number of these can stand in one batch. */
        if (!make_progress(walk, 1))
            return false;
    }

    if (kind == RAW_WORDS)
        return raw_words(walk, cursor, offset, count, output);
    if (kind != GROUP)
        return repeat(walk, cursor, offset, period_of(kind), count, output);
    *group_left = count;
    return true;
}

/* Lets the fast loop go as far as it may. Returns whether it took anything. */
/*@ requires can_walk(*cursor) && has_room(*cursor, TBMP_LONGEST_OUTPUT) && *group_left == 0;
    assigns cursor->file.at, cursor->produced, *group_left, BATCH(cursor);
    ensures is_cursor(*cursor) && has_room(*cursor, TBMP_LONGEST_COPY * *group_left);
    ensures \result ==> cursor->file.at > \old(cursor->file.at);
    ensures !\result ==> cursor->file.at == \old(cursor->file.at) && *group_left == 0;
    ensures !\result ==> cursor->produced == \old(cursor->produced); */
static ALWAYS_INLINE bool run_fast_loop(const struct walk *walk, struct cursor *cursor,
                                        uint32_t *group_left, bool decoding)
{
    const size_t bitmap_left = cursor->size - cursor->produced;
    if (tracing(walk) || cursor->produced < TBMP_MAX_DISTANCE || bitmap_left < TBMP_LONGEST_OUTPUT)
        return false;
    const size_t start = offset_of(&cursor->file);
    const size_t batch_left = TBMP_BATCH - (cursor->produced - cursor->batch_start);
    const size_t room = min_size(bitmap_left - TBMP_LONGEST_OUTPUT, batch_left);
    cursor->produced += take_fast_instructions(cursor->set_2, &cursor->file, next_output(cursor),
                                               room, group_left, decoding);
    return offset_of(&cursor->file) != start;
}

/* Takes one or more instructions of set 1, and the rest of the last one's group. */
/*@ requires can_walk(*cursor) && has_room(*cursor, TBMP_LONGEST_OUTPUT);
    assigns BUDGET(walk), cursor->file.at, cursor->produced, BATCH(cursor);
    ensures has_room(*cursor, 0);
    ensures is_cursor(*cursor) && cursor->file.at >= \old(cursor->file.at) + (\result ? 1 : 0); */
static ALWAYS_INLINE bool take_instructions(struct walk *walk, struct cursor *cursor, bool decoding)
{
    uint32_t group_left = 0;
    struct tbmp_output output = repeat_output(2, 0); /* the opcode of a group has none */
    if (!run_fast_loop(walk, cursor, &group_left, decoding)) {
        uint8_t *out = next_output(cursor);
        if (!set_1_instruction(walk, cursor, &group_left, &output))
            return false;
        if (decoding)
            write_output(out, output);
    }
    /*@ loop invariant is_cursor(*cursor) && has_room(*cursor, TBMP_LONGEST_COPY * group_left);
        loop invariant cursor->file.at > \at(cursor->file.at, Pre);
        loop assigns FINDINGS(walk), cursor->file.at, cursor->produced, group_left, output;
        loop assigns BATCH(cursor); loop variant group_left; */
    for (; group_left > 0; group_left--) {
        uint8_t *out = next_output(cursor);
        if (!set_2_instruction(walk, cursor, &output))
            return false;
        if (decoding)
            write_output(out, output);
    }
    return true;
}

/* A batch ends between instructions of set 1, up to TBMP_LONGEST_OUTPUT bytes past TBMP_BATCH. */
/*@ requires can_walk(*cursor) && cursor->produced < cursor->size;
    assigns BUDGET(walk), cursor->file.at, cursor->produced, cursor->batch_start, BATCH(cursor);
    ensures has_room(*cursor, 0);
    ensures is_cursor(*cursor) && cursor->file.at >= \old(cursor->file.at) + (\result ? 1 : 0); */
static ALWAYS_INLINE bool walk_batch(struct walk *walk, struct cursor *cursor, bool decoding)
{
    cursor->batch_start = cursor->produced;
    /*@ loop invariant is_cursor(*cursor) && cursor->file.at >= \at(cursor->file.at, Pre);
        loop invariant cursor->produced - cursor->batch_start < TBMP_BATCH;
        loop assigns BUDGET(walk), cursor->file.at, cursor->produced, BATCH(cursor);
        loop variant cursor->file.end - cursor->file.at; */
    do {
        if (!take_instructions(walk, cursor, decoding))
            return false;
    } while (cursor->produced < cursor->size &&
             cursor->produced - cursor->batch_start < TBMP_BATCH);
    return make_progress(walk, cursor->produced - cursor->batch_start);
}

/*@ requires is_reader(*file);
    assigns file->at;
    ensures is_reader(*file) && (\result ==> file->at > 0); */
static bool skip_zero(struct reader *file)
{
    if (!next_is(file, "\0", 1))
        return false;
    return skip(file, 1);
}

/* Reads the stop after a full bitmap, and the one zero byte that most real streams add. */
//@ requires is_reader(*file); assigns FINDINGS(walk), file->at; ensures is_reader(*file);
static void read_stop(struct walk *walk, struct reader *file)
{
    const size_t offset = offset_of(file);
    walk->row = RLG_NONE;
    if (!skip_zero(file)) {
        report(walk, RLG_STOP_MISSING, offset);
        return;
    }
    trace(walk, offset, STRING("stop"), 0, 0, 0);
    map_span(walk, PART_PIXELS, offset, 1);
    if (skip_zero(file))
        map_span(walk, PART_PADDING, offset_of(file) - 1, 1);
}

/*@ requires is_shape(*shape) && is_reader(file);
    assigns \nothing;
    ensures is_cursor(\result) && \result.file.at == file.at && \result.batch == batch;
    ensures \result.row_bytes == shape->row_bytes && is_set_2(\result.set_2); */
static ALWAYS_INLINE struct cursor first_cursor(const struct tbmp_shape *shape, struct reader file,
                                                uint8_t *batch)
{
    return (struct cursor){.set_2 = rlg_tbmp_set_2(),
                           .file = file,
                           .size = bitmap_size(shape),
                           .row_bytes = shape->row_bytes,
                           .batch = batch};
}

/* Ends a stream whose instructions were read up to `rest`, and which is sound if `ok`. */
/*@ requires is_reader(*file) && is_reader(rest) && file->at <= rest.at;
    assigns FINDINGS(walk), *file;
    ensures is_reader(*file); */
static bool end_stream(struct walk *walk, struct reader *file, struct reader rest, bool ok)
{
    map_since(walk, PART_PIXELS, offset_of(file), rest);
    if (!ok)
        return false;
    *file = rest;
    read_stop(walk, file);
    return true;
}

bool rlg_tbmp_check_stream(struct walk *walk, const struct tbmp_shape *shape, struct reader *file,
                           struct tbmp_window *window)
{
    struct cursor cursor = first_cursor(shape, *file, window->bytes + TBMP_HISTORY);
    bool ok = true;
    /*@ loop invariant is_cursor(cursor) && cursor.file.at >= file->at;
        loop assigns BUDGET(walk), cursor.file.at, cursor.produced, cursor.batch_start, ok;
        loop assigns window->bytes[..];
        loop variant ok ? cursor.file.end - cursor.file.at + 1 : 0; */
    while (ok && cursor.produced < cursor.size)
        ok = walk_batch(walk, &cursor, false);
    return end_stream(walk, file, cursor.file, ok);
}

bool rlg_tbmp_paint_stream(struct walk *walk, const struct tbmp_shape *shape, struct reader *file,
                           struct tbmp_window *window, struct tbmp_painter *painter)
{
    struct cursor cursor = first_cursor(shape, *file, window->bytes + TBMP_HISTORY);
    POISON_GUARD(window->guard);
    /* Byte rules and block moves also read bytes that they then drop. These must be initialised. */
    set_bytes(window->bytes, 0, sizeof window->bytes);
    bool ok = true;
    /*@ loop invariant is_cursor(cursor) && cursor.file.at >= file->at && is_tbmp_painter(*painter);
        loop assigns BUDGET(walk), cursor.file.at, cursor.produced, cursor.batch_start, ok;
        loop assigns window->bytes[..], TBMP_PAINTING(painter);
        loop variant ok ? cursor.file.end - cursor.file.at + 1 : 0; */
    while (ok && cursor.produced < cursor.size) {
        ok = walk_batch(walk, &cursor, true);
        rlg_tbmp_paint(painter, cursor.batch, cursor.produced - cursor.batch_start);
        move_bytes(cursor.batch - TBMP_HISTORY, next_output(&cursor) - TBMP_HISTORY, TBMP_HISTORY);
    }
    return end_stream(walk, file, cursor.file, ok);
}
