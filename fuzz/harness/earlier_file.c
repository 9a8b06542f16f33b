#include "harness/earlier_file.h"

#include <stdlib.h>
#include <string.h>

#include "harness/extremes.h"
#include "harness/pixels.h"

enum {
    SEPARATOR_SIZE = sizeof SEPARATOR - 1
};

size_t first_file_size(const uint8_t *data, size_t size)
{
    for (size_t at = 0; at + SEPARATOR_SIZE <= size; at++) {
        const uint8_t *found = memchr(data + at, SEPARATOR[0], size - SEPARATOR_SIZE + 1 - at);
        if (found == NULL)
            break;
        at = (size_t)(found - data);
        if (memcmp(found, SEPARATOR, SEPARATOR_SIZE) == 0)
            return at;
    }
    return size;
}

/* It may stop at any image, as a caller may. */
static void decode_some(struct caller *caller, struct choices *choices)
{
    lend_needed_workspace(caller);
    const rlg_image *image;
    while (rlg_next_image(caller->context, &image) == RLG_OK && !one_in(choices, 16)) {
        const struct output output = choose_output(choices, image);
        lend_needed_workspace(caller);
        REQUIRE(rlg_decode(caller->context, output.layout, output.pixels, output.size,
                           output.stride) != RLG_MISUSE);
        free(output.pixels);
    }
}

static void replace_settings(rlg_context *context, const struct settings *settings)
{
    for (int code = 1; code < CODE_COUNT; code++)
        REQUIRE(rlg_set_policy(context, (rlg_code)code, RLG_BY_SEVERITY) == RLG_OK);
    apply_settings(context, settings);
}

void walk_earlier_file(struct caller *caller, const uint8_t *data, size_t size,
                       const struct settings *settings)
{
    const size_t start = first_file_size(data, size) + SEPARATOR_SIZE;
    if (start > size)
        return;
    uint8_t *exact = fuzz_copy(data + start, size - start);
    struct choices choices = choices_from_hash(exact, size - start);
    struct input earlier = {exact, size - start,
                            choose_settings(&choices, size - start, settings->option[RLG_FORMATS])};
    fit_limits(&earlier);
    replace_settings(caller->context, &earlier.settings);
    REQUIRE(rlg_open(caller->context, earlier.data, earlier.size) != RLG_MISUSE);
    decode_some(caller, &choices);
    free(exact);
    replace_settings(caller->context, settings);
}

void check_in_turn(const uint8_t *data, size_t size, void (*check)(const uint8_t *, size_t))
{
    const size_t first_size = first_file_size(data, size);
    if (first_size < size)
        check(data + first_size + SEPARATOR_SIZE, size - first_size - SEPARATOR_SIZE);
    /* A read past its end must not land in the separator. */
    uint8_t *exact = fuzz_copy(data, first_size);
    check(exact, first_size);
    free(exact);
}
