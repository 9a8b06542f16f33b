#include "formats/tbmp/stream.h"

/* An opcode of set 1 is a kind in two bits and a count in six. */
enum {
    RAW_WORDS,
    REPEAT_WORD,
    REPEAT_TWO_WORDS,
    GROUP,
};

enum {
    STOP = 0x00,
    LARGEST_LISTED_COUNT = 31,
};

struct cursor {
    struct walk *walk;
    const struct tbmp_shape *shape;
    const struct form *forms;
    struct reader file;
    uint32_t made; /* bytes of the bitmap so far */
    uint32_t size;
    uint8_t *out; /* where in the window the next one goes, when decoding */
};

static COLD void report_in_row(struct walk *walk, const struct tbmp_shape *shape, uint32_t made,
                               rlg_code code, size_t offset)
{
    walk->row = made < bitmap_size(shape) ? made / shape->row_bytes : RLG_NONE;
    report(walk, code, offset);
}

static ALWAYS_INLINE bool fault(const struct cursor *cursor, rlg_code code, size_t offset)
{
    report_in_row(cursor->walk, cursor->shape, cursor->made, code, offset);
    return false;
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

/* As if byte by byte: a copy that overlaps what it writes repeats itself. */
static ALWAYS_INLINE void copy_back(uint8_t *out, size_t distance, size_t count)
{
    const uint8_t *from = out - distance;
    for (size_t i = 0; i < count; i++)
        out[i] = from[i];
}

static ALWAYS_INLINE void make_byte(uint8_t *out, const struct recipe *recipe, uint32_t operand)
{
    const uint32_t earlier = *(out - recipe->back) & recipe->keep;
    *out = (uint8_t)(earlier + recipe->step + operand / 16 * recipe->high +
                     operand % 16 * recipe->low);
}

static ALWAYS_INLINE bool word(struct cursor *cursor, const struct form *form, bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    const uint8_t *bytes;
    if (!read_bytes(&cursor->file, form->size, &bytes))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(cursor->walk, offset, "word opcode=% at=%", bytes[0], cursor->made, 0);
    const uint32_t first = bytes[form->size > 1];
    const uint32_t last = bytes[form->size - 1];
    if (form->unused || (form->digits && (last / 16 == 0 || last % 16 == 0)))
        fault(cursor, RLG_OPCODE_UNUSED, offset);
    if (!claim(cursor, offset, form->reach, 2))
        return false;
    if (decoding) {
        make_byte(cursor->out++, &form->first, first);
        make_byte(cursor->out++, &form->second, last);
    }
    return true;
}

static ALWAYS_INLINE bool copy(struct cursor *cursor, const struct form *form, bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    const bool is_long = form->kind == FORM_LONG_COPY;
    const uint8_t *bytes;
    const uint8_t *completion;
    if (!read_bytes(&cursor->file, 2 + is_long, &bytes))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    const uint32_t count = is_long ? 3 + bytes[1] / 4U : form->count;
    const uint32_t distance = be16(bytes + is_long) % 1024;
    if (!read_bytes(&cursor->file, count % 2, &completion))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    trace(cursor->walk, offset, "copy count=% distance=% at=%", count, distance, cursor->made);
    if (distance == 0)
        return fault(cursor, RLG_REFERENCE_DISTANCE_ZERO, offset);
    if (!claim(cursor, offset, distance, count + count % 2))
        return false;
    if (decoding) {
        copy_back(cursor->out, distance, count);
        memcpy(cursor->out + count, completion, count % 2);
        cursor->out += count + count % 2;
    }
    return true;
}

static ALWAYS_INLINE bool inner_instruction(struct cursor *cursor, bool decoding)
{
    const size_t offset = offset_of(&cursor->file);
    struct reader ahead = cursor->file;
    const uint8_t *opcode;
    if (!read_bytes(&ahead, 1, &opcode))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    /* Whatever is still due in a group would pass the end. */
    if (cursor->made == cursor->size)
        return fault(cursor, RLG_OUTPUT_OVERRUN, offset);
    const struct form *form = &cursor->forms[*opcode];
    if (form->kind == FORM_UNDEFINED)
        return fault(cursor, RLG_OPCODE_UNDEFINED, offset);
    return form->kind == FORM_WORD ? word(cursor, form, decoding) : copy(cursor, form, decoding);
}

static ALWAYS_INLINE bool raw_words(struct cursor *cursor, size_t offset, uint32_t count,
                                    bool decoding)
{
    const uint32_t length = 2 * count;
    const uint8_t *bytes;
    if (!read_bytes(&cursor->file, length, &bytes))
        return fault(cursor, RLG_BITMAP_TRUNCATED, offset);
    if (!claim(cursor, offset, 0, length))
        return false;
    if (decoding) {
        memcpy(cursor->out, bytes, length);
        cursor->out += length;
    }
    return true;
}

static ALWAYS_INLINE bool repeat(struct cursor *cursor, size_t offset, uint32_t period,
                                 uint32_t count, bool decoding)
{
    const uint32_t length = period * count;
    if (!claim(cursor, offset, period, length))
        return false;
    if (decoding) {
        copy_back(cursor->out, period, length);
        cursor->out += length;
    }
    return true;
}

static ALWAYS_INLINE bool is_listed(uint32_t kind, uint32_t count)
{
    return count > (kind == RAW_WORDS) && (count <= LARGEST_LISTED_COUNT || kind == GROUP);
}

static ALWAYS_INLINE bool instruction(struct cursor *cursor, bool decoding)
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
        return repeat(cursor, offset, kind == REPEAT_WORD ? 2 : 4, count, decoding);
    for (uint32_t i = 0; i < count; i++) {
        if (!inner_instruction(cursor, decoding))
            return false;
    }
    return true;
}

static ALWAYS_INLINE bool skip_zero(struct reader *file)
{
    return next_is(file, "\0", 1) && skip(file, 1);
}

/* With the bitmap full. Most real streams have one more zero byte after their stop. */
static ALWAYS_INLINE void read_stop(struct cursor *cursor)
{
    const size_t offset = offset_of(&cursor->file);
    if (!skip_zero(&cursor->file)) {
        fault(cursor, RLG_STOP_MISSING, offset);
        return;
    }
    trace(cursor->walk, offset, "stop", 0, 0, 0);
    skip_zero(&cursor->file);
}

static ALWAYS_INLINE bool walk_instructions(struct cursor *cursor, uint8_t *window,
                                            struct tbmp_painter *painter)
{
    uint8_t *const batch = window + TBMP_HISTORY;
    bool sound = true;
    while (sound && cursor->made < cursor->size) {
        const uint32_t first = cursor->made;
        cursor->out = batch;
        while (sound && cursor->made < cursor->size && cursor->made - first < TBMP_BATCH)
            sound = instruction(cursor, painter != NULL);
        if (painter != NULL) {
            rlg_tbmp_paint(painter, batch, cursor->made - first);
            memmove(window, cursor->out - TBMP_HISTORY, TBMP_HISTORY);
        }
    }
    if (sound)
        read_stop(cursor);
    return sound;
}

bool rlg_tbmp_walk_stream(struct walk *walk, const struct tbmp_shape *shape, struct reader *file,
                          struct tbmp_stream *stream, struct tbmp_painter *painter)
{
    struct cursor cursor = {.walk = walk,
                            .shape = shape,
                            .forms = stream->forms,
                            .file = *file,
                            .size = bitmap_size(shape)};
    rlg_tbmp_make_forms(stream->forms);
    /* A recipe reads the history even where it keeps nothing of it. */
    memset(stream->window, 0, TBMP_HISTORY);
    const bool sound = painter != NULL ? walk_instructions(&cursor, stream->window, painter)
                                       : walk_instructions(&cursor, stream->window, NULL);
    *file = cursor.file;
    return sound;
}
