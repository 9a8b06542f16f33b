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
    /* Wider deltas seldom beat a literal. 5-bit alpha cannot do with less. */
    WIDEST_DELTA = 5,
};

/*
 * A path is one number, so that the cheaper of two is their minimum, which takes no branch. From
 * the top down it holds the cost in bits, and then the last step's start, type and delta_bits.
 */
#define ONE_BIT (UINT64_C(1) << 20)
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
    uint64_t delta_type; /* the direction of all those tokens, or TOKEN_FILL if none is open */
};

#ifdef __FRAMAC__
/* clang-format off */
#define END_BEFORE(count, end) (\forall integer n; 0 <= n < (count) ==> search->ends[n] < (end))
/* clang-format on */
#endif

/* Returns how many stretches there are. Flat parts are passed eight values at a time. */
/*@ requires \valid_read(channel) && first < end <= MAX_WIDTH;
    assigns search->ends[..];
    ensures 0 < \result <= MAX_WIDTH && END_BEFORE(\result - 1, end);
    ensures search->ends[\result - 1] == end; */
static size_t find_stretches(struct search *search, const struct channel *channel, size_t first,
                             size_t end)
{
    size_t count = 0;
    size_t x = first + 1;
    /*@ loop invariant count < x <= end && END_BEFORE(count, end);
        loop assigns x, count, search->ends[..]; loop variant end - x; */
    for (; x + 8 <= end; x += 8) {
        if (le64(channel->values + x + 1) == le64(channel->values + x))
            continue;
        /*@ loop invariant i <= 8 && count < x + i && END_BEFORE(count, end);
            loop assigns i, count, search->ends[..]; loop variant 8 - i; */
        for (size_t i = 0; i < 8; i++) {
            search->ends[count] = (uint16_t)(x + i);
            count += channel->values[x + i + 1] != channel->values[x + i];
        }
    }
    /*@ loop invariant count < x <= end && END_BEFORE(count, end);
        loop assigns x, count, search->ends[..]; loop variant end - x; */
    for (; x < end; x++) {
        search->ends[count] = (uint16_t)x;
        count += channel->values[x + 1] != channel->values[x];
    }
    search->ends[count] = (uint16_t)end;
    return count + 1;
}

struct stretch {
    uint16_t start;
    uint16_t length;
    uint8_t value;
    uint8_t before; /* the value before it */
};

//@ requires bits <= 8; assigns \nothing; ensures \result <= 8 * UINT16_MAX * ONE_BIT;
static ALWAYS_INLINE uint64_t cost_of_fields(uint32_t bits, struct stretch stretch)
{
    return bits * (stretch.length * ONE_BIT);
}

/*
 * Takes each delta token over the stretch, or starts it anew from the path `fresh`. Only the first
 * delta of a stretch is not 0. Returns the cheapest of these paths.
 */
/*@ requires lost_bits <= 8 && fresh <= 1 << 63;
    assigns paths->deltas[..], paths->delta_type; */
static ALWAYS_INLINE uint64_t extend_deltas(struct paths *paths, struct stretch stretch,
                                            uint32_t lost_bits, uint64_t fresh)
{
    const uint32_t up = (256U + stretch.value - stretch.before) % 256;
    const uint32_t type = TOKEN_DELTA_UP + up / 128;
    const uint8_t field = (uint8_t)(min_size(up, 256 - up) >> lost_bits);
    /* If no token can hold this delta, none stays open. */
    if (field >= 1 << WIDEST_DELTA || low_bits(up, lost_bits) != 0) {
        paths->delta_type = TOKEN_FILL;
        return UINT64_MAX;
    }
    const uint64_t turn = (type != paths->delta_type) * IMPOSSIBLE;
    paths->delta_type = type;
    fresh += DELTA_WIDTH_BITS * ONE_BIT + type * ONE_TYPE;
    uint64_t best = UINT64_MAX;
    /*@ loop invariant bits >= 1;
        loop assigns bits, best, paths->deltas[..]; loop variant WIDEST_DELTA - bits; */
    for (uint32_t bits = 1; bits <= WIDEST_DELTA; bits++) {
        const uint64_t path = min_u64(paths->deltas[bits - 1] | turn, fresh + (bits - 1)) +
                              cost_of_fields(bits, stretch) +
                              (uint16_t)(field >> bits) * IMPOSSIBLE;
        paths->deltas[bits - 1] = path;
        best = min_u64(best, path);
    }
    return best;
}

/*@ requires is_coding(coding) && paths->best <= MAX_WIDTH * 256 * IMPOSSIBLE;
    assigns *paths;
    ensures paths->best <= \old(paths->best) + 256 * IMPOSSIBLE; */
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
                     cost_of_fields(coding.value_bits, stretch) + if_inexact;
    const uint64_t delta = extend_deltas(paths, stretch, lost_bits, token);
    paths->best = min_u64(min_u64(flat, paths->literal), delta);
}

/*@ requires is_coding(coding) && start < MAX_WIDTH && 0 < stretches <= MAX_WIDTH;
    requires END_BEFORE(stretches - 1, MAX_WIDTH);
    requires search->ends[stretches - 1] <= MAX_WIDTH;
    assigns search->last_steps[..]; */
static ALWAYS_INLINE void find_last_steps(struct search *search, const struct channel *channel,
                                          struct coding coding, uint16_t start, size_t stretches)
{
    struct paths paths = {.literal = IMPOSSIBLE, .delta_type = TOKEN_FILL};
    /*@ loop invariant paths.best <= i * 256 * IMPOSSIBLE && (i < stretches ==> start < MAX_WIDTH);
        loop assigns i, start, paths, search->last_steps[..]; loop variant stretches - i; */
    for (size_t i = 0; i < stretches; i++) {
        const uint16_t end = search->ends[i];
        const struct stretch stretch = {start, (uint16_t)(end - start), channel->values[start + 1],
                                        channel->values[start]};
        extend_paths(&paths, coding, stretch);
        search->last_steps[end] = (uint32_t)(paths.best % ONE_BIT);
        start = end;
    }
}

void rlg_rle_dib_search(struct search *search, struct channel *channel, struct coding coding,
                        uint32_t first, uint32_t end)
{
    const size_t stretches = find_stretches(search, channel, first, end);
    /* The commonest coding gets a loop of its own, in which these are constants. */
    if (coding.value_bits == 8 && !coding.is_alpha)
        find_last_steps(search, channel, (struct coding){coding.run_bits, 8, false},
                        (uint16_t)first, stretches);
    else
        find_last_steps(search, channel, coding, (uint16_t)first, stretches);
    /*@ loop invariant end <= MAX_WIDTH;
        loop assigns end, channel->path[..]; loop variant end; */
    while (end > first) {
        const uint32_t last = search->last_steps[end];
        /* A step always starts before its end. The minimum spares the proof from showing that. */
        const uint32_t start = (uint32_t)min_size(last / ONE_START, end - 1);
        const struct step step = {.type = last / ONE_TYPE % 8, .delta_bits = last % ONE_TYPE};
        add_steps(channel, coding, step, start, end);
        end = start;
    }
}
