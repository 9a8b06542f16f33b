#include "api/foreign.h"

struct magic {
    const char *bytes;
    size_t size;
    const char *detail;
};

static const struct magic magics[] = {
    {"\x89PNG\r\n\x1A\n", 8, "it looks like PNG"},
    {"\xFF\xD8\xFF", 3, "it looks like JPEG"},
    {"GIF87a", 6, "it looks like GIF"},
    {"GIF89a", 6, "it looks like GIF"},
    {"\0\0\1\0", 4, "it looks like ICO"},
    {"PK\3\4", 4, "it looks like ZIP"},
    {"PK\5\6", 4, "it looks like ZIP"}, /* an empty one */
};

bool rlg_report_foreign(struct walk *walk, rlg_code code, struct reader input)
{
    for (size_t i = 0; i < COUNT_OF(magics); i++) {
        if (next_is(&input, magics[i].bytes, magics[i].size))
            return rlg_report_with_detail(walk, code, 0, RLG_NONE, RLG_NONE, magics[i].detail);
    }
    return report(walk, code, 0);
}
