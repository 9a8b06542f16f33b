/* The options, policy and palette that a file is walked under. */
#ifndef RLG_FUZZ_SETTINGS_H
#define RLG_FUZZ_SETTINGS_H

#include "harness/fuzz.h"

enum {
    LAST_OPTION = RLG_VECTOR_CHECKS,
    CODE_COUNT = 1       /* for the number 0, which no code has */
#define RLG_CODE(...) +1 /* NOLINT(bugprone-macro-parentheses): one term of a sum */
#include "rleguard/codes.def"
#undef RLG_CODE
};

/* The limits that keep a run short. extremes.h raises them. */
enum {
    USUAL_PIXELS = 1 << 15,
    USUAL_SIDE = 65535,
    USUAL_IMAGES = 100,
    USUAL_WORK = 1 << 12, /* beyond four for each byte */
};

struct settings {
    uint64_t option[LAST_OPTION + 1];
    uint8_t policy[CODE_COUNT];
    const uint8_t *palette;
    size_t palette_size;
};

/* The limits are low, so that a run stays short, and at times so low that a small file meets one.
 */
struct settings choose_settings(struct choices *choices, size_t input_size, uint64_t formats);

/* For a file that the library wrote, which may be longer than its source. */
struct settings roomy_settings(uint64_t formats);

/* A code that `settings` leaves to its severity keeps the policy that it has. */
void apply_settings(rlg_context *context, const struct settings *settings);

#endif
