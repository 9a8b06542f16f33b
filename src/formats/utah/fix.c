/* rlg_fix takes only trailing data out of a Utah RLE file. */
#include "formats/edits.h"
#include "formats/utah/opcodes.h"
#include "formats/utah/utah.h"

/* A long form has a zero after its opcode, which tells it from a capital letter. */
static bool starts_with_instruction(struct reader rest)
{
    uint32_t word;
    if (!read_le(&rest, 2, &word))
        return false;
    const uint32_t opcode = word / 256 == 0 ? word % 256 & ~(uint32_t)LONG_FORM : word % 256;
    return opcode >= SKIP_LINES && opcode <= END_OF_IMAGE;
}

/* An instruction may have been damaged into an EOF, and padding may stand between two images. */
static bool may_go_on(const struct utah *utah)
{
    struct reader rest = utah->file;
    uint32_t last_not_zero = 0;
    uint32_t byte;
    while (!rlg_is_utah(rest)) {
        if (!read_le(&rest, 1, &byte))
            return last_not_zero == END_OF_IMAGE || starts_with_instruction(utah->file);
        if (byte != 0)
            last_not_zero = byte;
    }
    return true;
}

void rlg_utah_plan_fix(const struct walk *walk, const struct utah *state, struct original file,
                       struct edits *edits)
{
    (void)walk;
    if (!may_go_on(state))
        cut_span(edits, file.end, file.size);
}
