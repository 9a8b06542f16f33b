/*
 * A delta counts from the value before it, however that was coded, so what a token costs does not
 * depend on the tokens before it. The cheapest path to the end of a stretch therefore follows from
 * those to the end of the stretch before, in constant time.
 *
 * Three things are given up for speed. No token starts inside a stretch, a delta goes the shorter
 * way round, and the search ignores that a very long token has to be written as several.
 */
#include "formats/rle_dib/search.h"

#include "core/bit_cursor.h"
#include "core/checked.h"
#include "core/compiler.h"

enum {
    /* Deltas of 7 bits would hardly ever beat a literal. 5-bit alpha cannot do with less than 5. */
    WIDEST_DELTA = 6,
};

/*
 * A path is one number, so that the cheaper of two is their minimum, which takes no branch. From
 * the top down it holds the cost in bits, and then the last step's start, type and delta_bits.
 */
#define ONE_BIT (UINT64_C(1) << 32)
#define IMPOSSIBLE (ONE_BIT << 20) /* more than any row costs */
enum {
    ONE_TYPE = 8,
    ONE_START = 8 * ONE_TYPE,
};

/* The cheapest paths to the end of a stretch. */
struct paths {
    uint64_t best;
    uint64_t literal;              /* of those that end in a literal, which can still grow */
    uint64_t deltas[WIDEST_DELTA]; /* the same for a delta token, by its delta_bits */
    uint64_t delta_type;           /* the direction of all those tokens */
};

/* Returns how many stretches there are. Flat parts are passed eight values at a time. */
static size_t find_stretches(struct search *search, const struct channel *channel, size_t first,
                             size_t end)
{
    size_t count = 0;
    size_t x = first + 1;
    for (; x + 8 <= end; x += 8) {
        if (le64(channel->values + x + 1) == le64(channel->values + x))
            continue;
        for (size_t i = 0; i < 8; i++) {
            search->ends[count] = (uint16_t)(x + i);
            count += channel->values[x + i + 1] != channel->values[x + i];
        }
    }
    for (; x < end; x++) {
        search->ends[count] = (uint16_t)x;
        count += channel->values[x + 1] != channel->values[x];
    }
    search->ends[count] = (uint16_t)end;
    return count + 1;
}

struct stretch {
    uint32_t start;
    uint32_t length;
    uint8_t value;
    uint8_t before; /* the value before it */
};

/*
 * Takes each delta token over the stretch, or starts it anew from the path `fresh`. Only the first
 * delta of a stretch is not 0. Returns the cheapest of these paths.
 */
static ALWAYS_INLINE uint64_t extend_deltas(struct paths *paths, struct stretch stretch,
                                            uint32_t lost_bits, uint64_t fresh)
{
    const uint32_t up = (256U + stretch.value - stretch.before) % 256;
    const uint32_t type = TOKEN_DELTA_UP + up / 128;
    /* A delta that the mode cannot express gets a field that is too wide for every token. */
    const uint64_t field =
        (min_size(up, 256 - up) >> lost_bits) + (low_bits(up, lost_bits) << WIDEST_DELTA);
    const uint64_t turn = (type ^ paths->delta_type) * IMPOSSIBLE;
    paths->delta_type = type;
    fresh += DELTA_WIDTH_BITS * ONE_BIT + type * ONE_TYPE;
    uint64_t best = UINT64_MAX;
    for (uint32_t bits = 1; bits <= WIDEST_DELTA; bits++) {
        const uint64_t path = min_u64(paths->deltas[bits - 1] | turn, fresh + (bits - 1)) +
                              bits * ONE_BIT * stretch.length + (field >> bits) * IMPOSSIBLE;
        paths->deltas[bits - 1] = path;
        best = min_u64(best, path);
    }
    return best;
}

static ALWAYS_INLINE void extend_paths(struct paths *paths, struct coding coding,
                                       struct stretch stretch)
{
    /* These two are the best path, and then the head of an alpha run or of a token. */
    const uint64_t run =
        (paths->best / ONE_BIT + TYPE_BITS + coding.run_bits) * ONE_BIT + stretch.start * ONE_START;
    const uint64_t token = run + (coding.is_alpha ? TYPE_BITS * ONE_BIT : 0);
    const uint32_t lost_bits = 8 - coding.value_bits;
    const uint64_t if_inexact = low_bits(stretch.value, lost_bits) * IMPOSSIBLE;

    const uint64_t flat =
        coding.is_alpha && stretch.value == 255
            ? run + STEP_OPAQUE * ONE_TYPE
            : token + TOKEN_FILL * ONE_TYPE + coding.value_bits * ONE_BIT + if_inexact;
    paths->literal = min_u64(paths->literal, token + TOKEN_LITERAL * ONE_TYPE) +
                     coding.value_bits * ONE_BIT * stretch.length + if_inexact;
    const uint64_t delta = extend_deltas(paths, stretch, lost_bits, token);
    paths->best = min_u64(min_u64(flat, paths->literal), delta);
}

static ALWAYS_INLINE void find_last_steps(struct search *search, const struct channel *channel,
                                          struct coding coding, uint32_t start, size_t stretches)
{
    /* No token is open yet: the first stretch differs from this direction, whichever it takes. */
    struct paths paths = {.literal = IMPOSSIBLE, .delta_type = TOKEN_FILL};
    for (size_t i = 0; i < stretches; i++) {
        const uint32_t end = search->ends[i];
        const struct stretch stretch = {start, end - start, channel->values[start + 1],
                                        channel->values[start]};
        extend_paths(&paths, coding, stretch);
        search->last_steps[end] = (uint32_t)paths.best;
        start = end;
    }
}

void rlg_rle_dib_search(struct search *search, struct channel *channel, struct coding coding,
                        uint32_t first, uint32_t end)
{
    const size_t stretches = find_stretches(search, channel, first, end);
    /* The commonest coding gets a loop of its own, in which these are constants. */
    if (coding.value_bits == 8 && !coding.is_alpha)
        find_last_steps(search, channel, (struct coding){coding.run_bits, 8, false}, first,
                        stretches);
    else
        find_last_steps(search, channel, coding, first, stretches);
    while (end > first) {
        const uint32_t last = search->last_steps[end];
        const uint32_t start = last / ONE_START;
        const struct step step = {.type = last / ONE_TYPE % 8, .delta_bits = last % ONE_TYPE};
        add_steps(channel, coding, step, start, end);
        end = start;
    }
}
