#include "harness/growth.h"

#include <stdlib.h>
#include <string.h>

#include "harness/check_size_bound.h"

enum {
    LONGEST_PIECE = 24,
    ADDED_BYTES = 6000, /* more than any palette explains */
    BMP_IMAGE_SIZE = 34,
};

static uint32_t load_le32(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Makes the sizes of the BMP or RIFF structures that hold the byte before `end` larger. */
static void enlarge_sizes(uint8_t *file, size_t size, size_t end, size_t added)
{
    for (size_t at = 2; at + 4 <= end; at += 2) {
        const uint64_t value = load_le32(file + at);
        const bool is_of_bmp = file[0] == 'B' && (at == 2 || at == BMP_IMAGE_SIZE);
        const bool is_of_list = at >= 4 && (memcmp(file + at - 4, "RIFF", 4) == 0 ||
                                            memcmp(file + at - 4, "LIST", 4) == 0);
        if (value > size || !(is_of_bmp || (is_of_list && at + 4 + value >= end)))
            continue;
        for (size_t i = 0; i < 4; i++)
            file[at + i] = (uint8_t)((value + added) >> 8 * i);
    }
}

void check_growth(const struct input *input, struct choices *choices)
{
    static struct model model;
    const size_t length = 2 + 2 * choose(choices, 1 + choose(choices, LONGEST_PIECE / 2));
    if (input->size < length || input->size > ADDED_BYTES)
        return;
    const size_t end = length + 2 * choose(choices, (uint32_t)(input->size - length) / 2 + 1);
    const size_t added = ADDED_BYTES / length * length;

    uint8_t *file = fuzz_allocate(input->size + added);
    memcpy(file, input->data, end);
    for (size_t at = end; at < end + added; at += length)
        memcpy(file + at, input->data + end - length, length);
    memcpy(file + end + added, input->data + end, input->size - end);
    enlarge_sizes(file, input->size, end, added);

    struct input grown = {file, input->size + added, input->settings};
    grown.settings.option[RLG_MAX_BYTES] = grown.size;
    grown.settings.option[RLG_MAX_WORK] = RLG_WORK_BY_SIZE;
    make_model(&model, &grown, false);
    check_size_bound(&model, &grown);
    free(file);
}
