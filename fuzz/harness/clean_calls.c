#include "harness/clean_calls.h"

#include <stdlib.h>
#include <string.h>

#include "harness/cancelling.h"
#include "harness/invariants.h"
#include "sample.h"

static struct caller caller;

static rlg_encoder *new_encoder(struct clean_options options)
{
    static void *memory;
    if (memory == NULL)
        memory = fuzz_allocate(rlg_encoder_size());
    rlg_encoder *encoder = rlg_encoder_init(memory, rlg_encoder_size());
    REQUIRE(rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, options.keeps_palette) == RLG_OK);
    REQUIRE(rlg_set_encoder_option(encoder, RLG_BACKGROUND, options.background) == RLG_OK);
    return encoder;
}

/* Returns whether the input is accepted. */
static bool prepare_caller(const struct input *input)
{
    start_caller(&caller, &input->settings);
    size_t needed;
    const bool accepted =
        rlg_measure_clean(caller.context, input->data, input->size, &needed) == RLG_OK;
    lend_workspace(&caller, accepted ? needed : input->size);
    return accepted;
}

static bool is_valid_picture(const struct input *input)
{
    return rlg_validate(caller.context, input->data, input->size) == RLG_VALID &&
           !is_archive_format(rlg_get_report(caller.context)->format);
}

/* Only the bytes of a 2007 file's copy can tell whether it would be taken for the later layout. */
static bool may_be_ambiguous(void)
{
    const rlg_report *report = rlg_get_report(caller.context);
    return report->format == RLG_FORMAT_RLE_DIB_2007 && report->width % 256 == 0 &&
           has_finding(caller.context, RLG_UNSUPPORTED_VARIANT);
}

struct copy clean(const struct input *input, struct clean_options options, size_t capacity)
{
    const bool accepted = prepare_caller(input);
    for (int tries = 0;; tries++) {
        rlg_encoder *encoder = new_encoder(options);
        struct bytes file = {fuzz_allocate(capacity), 0, capacity};
        if (rlg_clean(encoder, caller.context, input->data, input->size, file.data, capacity,
                      &file.size) == RLG_OK) {
            REQUIRE(accepted && file.size <= capacity);
            return (struct copy){file, rlg_get_losses(encoder)};
        }
        free(file.data);
        REQUIRE(rlg_get_losses(encoder) == 0);
        if (file.size == 0) {
            REQUIRE(accepted ? may_be_ambiguous() : !is_valid_picture(input));
            return (struct copy){0};
        }
        REQUIRE(tries == 0 && file.size > capacity);
        capacity = file.size;
    }
}

bool is_same_file(const struct bytes *a, const struct bytes *b)
{
    return a->size == b->size && (a->size == 0 || memcmp(a->data, b->data, a->size) == 0);
}

struct growing_output {
    struct bytes file;
    uint64_t limit;       /* as RLG_MAX_OUTPUT_BYTES */
    uint32_t refused_at;  /* the number of the request that gets no memory, from 1 */
    uint32_t cancel_soon; /* the pixels after the next request at which progress is due, or 0 */
    uint32_t requests;
};

/* The block always moves, so that a use of the old one is seen. */
static void *grow(void *user, size_t size)
{
    struct growing_output *output = user;
    struct bytes *file = &output->file;
    REQUIRE(size > file->capacity && size <= output->limit);
    if (++output->requests == output->refused_at)
        return NULL;
    if (output->cancel_soon > 0)
        hasten_progress(caller.context, output->cancel_soon);
    uint8_t *moved = memcpy(fuzz_allocate(size), file->data, file->capacity);
    free(file->data);
    *file = (struct bytes){moved, 0, size};
    return moved;
}

void check_growing_output(const struct input *input, struct clean_options options,
                          const struct copy *copy, struct choices *choices)
{
    const size_t capacity = choose(choices, 64);
    struct growing_output output = {{fuzz_allocate(capacity), 0, capacity}, .limit = UINT32_MAX};
    bool was_cancelled = false;
    REQUIRE(prepare_caller(input));
    const uint32_t obstacle = choose(choices, 8);
    if (obstacle == 0)
        output.limit = copy->file.size - choose(choices, 2);
    else if (obstacle == 1)
        output.limit = choose(choices, (uint32_t)copy->file.size);
    else if (obstacle == 2)
        output.refused_at = 1 + choose(choices, 2);
    else if (obstacle == 3)
        output.cancel_soon = 1 + choose(choices, 2U << choose(choices, 16));
    if (output.cancel_soon > 0)
        REQUIRE(rlg_set_progress(caller.context, cancel_at_once, &was_cancelled) == RLG_OK);

    rlg_encoder *encoder = new_encoder(options);
    REQUIRE(rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, output.limit) == RLG_OK);
    REQUIRE(rlg_set_grow(encoder, grow, &output) == RLG_OK);
    size_t length;
    const rlg_result result = rlg_clean(encoder, caller.context, input->data, input->size,
                                        output.file.data, capacity, &length);
    output.file.size = length;
    const bool was_refused = output.refused_at > 0 && output.requests >= output.refused_at;
    if (was_cancelled || was_refused || copy->file.size > output.limit) {
        REQUIRE(result == RLG_FAILED && length == 0 && rlg_get_losses(encoder) == 0);
        REQUIRE(has_finding(caller.context, was_cancelled ? RLG_CANCELLED
                                            : was_refused ? RLG_OUT_OF_MEMORY
                                                          : RLG_LIMIT_OUTPUT_BYTES));
    } else {
        REQUIRE(result == RLG_OK && rlg_get_losses(encoder) == copy->losses);
        REQUIRE(is_same_file(&output.file, &copy->file));
    }
    free_bytes(&output.file);
}
