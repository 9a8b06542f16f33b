/* A plain file. This is built once for each row of the format table, with FORMAT defined. */
#include <string.h>

#include "harness/fuzz.h"

/* FORMAT, and the formats that share its walker. */
static uint64_t related_formats(void)
{
#define WALKER(number, ID, id, name, extension, walker, ...) [RLG_FORMAT_##ID] = #walker,
    static const char *const walkers[] = {RLG_FORMAT_TABLE(WALKER, WALKER)};
    uint64_t formats = 0;
    for (size_t format = 1; format < sizeof walkers / sizeof walkers[0]; format++) {
        if (strcmp(walkers[format], walkers[FORMAT]) == 0)
            formats |= RLG_FORMAT_BIT(format);
    }
    return formats;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint64_t related;
    if (related == 0)
        related = related_formats();
    struct choices choices = choices_from_hash(data, size);
    /*
     * Some damaged files are walked only if no other format is asked for. The other inputs try how
     * related formats are told apart.
     */
    check_file(data, size, one_in(&choices, 4) ? related : RLG_FORMAT_BIT(FORMAT));
    return 0;
}
