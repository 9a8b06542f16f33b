#include "api/foreign.h"

#include "formats/icon/directory.h"

/* What the input looks like, or an empty string. */
//@ requires is_reader(input); assigns \nothing; ensures is_string(\result);
static struct string likeness(struct reader input)
{
    if (next_is(&input, "\x89PNG\r\n\x1A\n", 8))
        return STRING("it looks like PNG");
    if (next_is(&input, "\xFF\xD8\xFF", 3))
        return STRING("it looks like JPEG");
    if (next_is(&input, "GIF87a", 6) || next_is(&input, "GIF89a", 6))
        return STRING("it looks like GIF");
    if (rlg_may_be_icon(input))
        return STRING("it looks like a damaged icon or cursor");
    /* The second is an empty archive. */
    if (next_is(&input, "PK\3\4", 4) || next_is(&input, "PK\5\6", 4))
        return STRING("it looks like ZIP");
    return STRING("");
}

bool rlg_report_foreign(struct walk *walk, rlg_code code, struct reader input)
{
    return rlg_report_with_detail(walk, code, 0, RLG_NONE, RLG_NONE, likeness(input));
}
