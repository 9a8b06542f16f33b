/* The careful loop, which checks every instruction and alone reports. */
#include "formats/tbmp/stream.h"

#include "core/checked.h"
#include "formats/tbmp/fast.h"

enum {
    STOP = 0x00
};

struct cursor {
    struct walk *walk;
    const struct tbmp_shape *shape;
    const struct forms *forms;
    struct reader file;
    uint32_t made; /* bytes of the bitmap so far */
    uint32_t size;
    uint8_t *batch;       /* in the window, which is not written when validating */
    uint32_t batch_start; /* which byte of the bitmap is there */
};

static ALWAYS_INLINE bool fault(const struct cursor *cursor, rlg_code code, size_t offset)
{
    cursor->walk->row =
        cursor->made < cursor->size ? cursor->made / cursor->shape->row_bytes : RLG_NONE;
    return report(cursor->walk, code, offset);
}

static ALWAYS_INLINE uint8_t *next_output(const struct cursor *cursor)
{
    return cursor->batch + (cursor->made - cursor->batch_start);
}

/* Takes `length` bytes of the bitmap for an instruction that reads `reach` bytes of history. */
static ALWAYS_INLINE bool claim(struct cursor *cursor, size_t offset, uint32_t reach,
                                uint32_t length)
{
    if (reach > cursor->made)
        return fault(cursor, RLG_REFERENCE_BEFORE_START, offset);
    if (length > cursor->size - cursor->made)
        return fault(cursor, RLG_OUTPUT_OVERRUN, offset);
    cursor->made += length;
    return true;
}

static ALWAYS_INLINE bool word(struct cursor *cursor, uint32_t opcode, bool decoding)
{
    const struct form *form = &cursor->forms->form[opcode];
    const size_t offset = offset_of(&cursor->file);
    uint32_t bits;
    if (!read_le(&cursor->file, cursor->forms->size[opcode], &bits))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(cursor->walk, offset, "word opcode=% at=%", opcode, cursor->made, 0);
    if (has_zero_step(form, bits))
        fault(cursor, RLG_OPCODE_UNUSED, offset);
    uint8_t *out = next_output(cursor);
    if (!claim(cursor, offset, form->reach, 2))
        return false;
    if (decoding)
        follow_form(out, form, form->far, bits);
    return true;
}

static ALWAYS_INLINE bool copy(struct cursor *cursor, const struct form *form, bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    const uint8_t *bytes;
    const uint8_t *completion;
    if (!read_bytes(&cursor->file, copy_head_size(form), &bytes))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    const uint32_t count = copy_count(form, bytes);
    const uint32_t distance = copy_distance(form, bytes);
    if (!read_bytes(&cursor->file, count % 2, &completion))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(cursor->walk, offset, "copy count=% distance=% at=%", count, distance, cursor->made);
    if (distance == 0)
        return fault(cursor, RLG_REFERENCE_DISTANCE_ZERO, offset);
    uint8_t *out = next_output(cursor);
    if (!claim(cursor, offset, distance, count + count % 2))
        return false;
    if (decoding) {
        copy_back(out, distance, count);
        memcpy(out + count, completion, count % 2);
    }
    return true;
}

static ALWAYS_INLINE bool inner_instruction(struct cursor *cursor, bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    struct reader ahead = cursor->file;
    uint32_t opcode;
    if (!read_le(&ahead, 1, &opcode))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    /* Whatever is still due in a group would pass the end. */
    if (cursor->made == cursor->size)
        return fault(cursor, RLG_OUTPUT_OVERRUN, offset);
    const struct form *form = &cursor->forms->form[opcode];
    if (form->kind == FORM_UNDEFINED)
        return fault(cursor, RLG_OPCODE_UNDEFINED, offset);
    return is_copy(form) ? copy(cursor, form, decoding) : word(cursor, opcode, decoding);
}

static ALWAYS_INLINE bool raw_words(struct cursor *cursor, size_t offset, uint32_t count,
                                    bool decoding)
{
    const uint32_t length = 2 * count;
    uint8_t *out = next_output(cursor);
    const uint8_t *bytes;
    if (!read_bytes(&cursor->file, length, &bytes))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    if (!claim(cursor, offset, 0, length))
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
    if (!claim(cursor, offset, period, length))
        return false;
    if (decoding)
        repeat_words(out, period, length);
    return true;
}

/* One instruction of set 1. Of a group it reads the opcode only, and sets `due`. */
static ALWAYS_INLINE bool instruction(struct cursor *cursor, uint32_t *due, bool decoding)
{
    static const char *const texts[] = {"raw words=% at=%", "repeat-word count=% at=%",
                                        "repeat-two-words count=% at=%", "group count=% at=%"};
    const size_t offset = offset_of(&cursor->file);
    uint32_t opcode;
    if (!read_le(&cursor->file, 1, &opcode))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    if (opcode == STOP)
        return fault(cursor, RLG_OUTPUT_SHORT, offset);
    const uint32_t kind = opcode / 64;
    const uint32_t count = opcode % 64;
    trace(cursor->walk, offset, texts[kind], count, cursor->made, 0);
    if (!is_listed(kind, count))
        fault(cursor, RLG_OPCODE_UNUSED, offset);

    if (kind == RAW_WORDS)
        return raw_words(cursor, offset, count, decoding);
    if (kind != GROUP)
        return repeat(cursor, offset, period_of(kind), count, decoding);
    *due = count;
    return true;
}

/* Lets the fast loop go as far as it may. False if that is nowhere. */
static ALWAYS_INLINE bool hurry(struct cursor *cursor, uint32_t *due, bool decoding)
{
    const size_t output = cursor->size - cursor->made;
    struct reader ahead = cursor->file;
    const uint8_t *in;
    if (tracing(cursor->walk) || cursor->made < TBMP_FARTHEST || output < TBMP_LONGEST_OUTPUT)
        return false;
    /* The longest instruction fits here, and so at each of the bytes that then remain. */
    if (!read_bytes(&ahead, TBMP_LONGEST_INPUT, &in))
        return false;

    uint8_t *out = next_output(cursor);
    const size_t batch_left = TBMP_BATCH - (cursor->made - cursor->batch_start);
    struct tbmp_run run = {
        .in = in,
        .in_limit = in + remaining(&ahead),
        .out = out,
        .out_limit = out + min_size(output - TBMP_LONGEST_OUTPUT, batch_left),
    };
    if (decoding)
        rlg_tbmp_decode_fast(cursor->forms, &run);
    else
        rlg_tbmp_check_fast(cursor->forms, &run);
    if (run.in == in)
        return false;
    cursor->made += (uint32_t)(run.out - out);
    *due = run.due;
    return skip(&cursor->file, (size_t)(run.in - in));
}

/* Ends between instructions of set 1, up to TBMP_LONGEST_OUTPUT bytes past TBMP_BATCH. */
static ALWAYS_INLINE bool make_batch(struct cursor *cursor, bool decoding)
{
    cursor->batch_start = cursor->made;
    while (cursor->made < cursor->size && cursor->made - cursor->batch_start < TBMP_BATCH) {
        uint32_t due = 0;
        if (!hurry(cursor, &due, decoding) && !instruction(cursor, &due, decoding))
            return false;
        for (; due > 0; due--) {
            if (!inner_instruction(cursor, decoding))
                return false;
        }
    }
    return true;
}

static ALWAYS_INLINE bool make_bitmap(struct cursor *cursor, struct tbmp_painter *painter)
{
    bool sound = true;
    while (sound && cursor->made < cursor->size) {
        sound = make_batch(cursor, painter != NULL);
        if (painter != NULL) {
            rlg_tbmp_paint(painter, cursor->batch, cursor->made - cursor->batch_start);
            memmove(cursor->batch - TBMP_HISTORY, next_output(cursor) - TBMP_HISTORY, TBMP_HISTORY);
        }
    }
    return sound;
}

static bool skip_zero(struct reader *file)
{
    if (!next_is(file, "\0", 1))
        return false;
    return skip(file, 1);
}

/* With the bitmap full. Most real streams have one more zero byte after their stop. */
static void read_stop(struct walk *walk, struct reader *file)
{
    const size_t offset = offset_of(file);
    walk->row = RLG_NONE;
    if (!skip_zero(file)) {
        report(walk, RLG_STOP_MISSING, offset);
        return;
    }
    trace(walk, offset, "stop", 0, 0, 0);
    skip_zero(file);
}

bool rlg_tbmp_walk_stream(struct walk *walk, const struct tbmp_shape *shape, struct reader *file,
                          struct tbmp_stream *stream, struct tbmp_painter *painter)
{
    struct cursor cursor = {.walk = walk,
                            .shape = shape,
                            .forms = &stream->forms,
                            .file = *file,
                            .size = bitmap_size(shape),
                            .batch = stream->window + TBMP_HISTORY};
    rlg_tbmp_make_forms(&stream->forms);
    /* Recipes and blocks read bytes of which they keep nothing. */
    if (painter != NULL)
        memset(stream->window, 0, sizeof stream->window);
    if (!(painter != NULL ? make_bitmap(&cursor, painter) : make_bitmap(&cursor, NULL)))
        return false;
    *file = cursor.file;
    read_stop(walk, file);
    return true;
}
