/*
 * What scripts/dev/mutate wraps each check in. It is put in front of every file, before any feature
 * macro, so it includes nothing. Each macro evaluates its operands once.
 *
 * With RLG_MUTANT="SITE CHANGE" in the environment, that one change is made. With
 * RLG_MUTANT_LOG=DESCRIPTOR none is, and such a line is written there for each that would have
 * given another result.
 */
#ifndef RLG_MUTANT_RUNTIME_H
#define RLG_MUTANT_RUNTIME_H

struct mutant_site {
    unsigned number;
    unsigned idle; /* a bit for each change that is of no more interest in this run */
};

enum {
    MUTANT_CHANGES = 4,
    MUTANT_ALL = 15,
    MUTANT_NONE = MUTANT_CHANGES,
};

/* `differing` has a bit for each change that gives another result. Returns the one to make. */
__attribute__((weak, noinline)) int mutant_choose(struct mutant_site *site, unsigned differing)
{
    extern char *getenv(const char *);
    extern long strtol(const char *, char **, int);
    extern int dprintf(int, const char *, ...);
    static long chosen_site, chosen_change, log = -1;
    static int started;
    if (!started) {
        char *chosen = getenv("RLG_MUTANT");
        started = 1;
        chosen_site = chosen ? strtol(chosen, &chosen, 10) : -1;
        chosen_change = chosen ? strtol(chosen, 0, 10) : 0;
        if (getenv("RLG_MUTANT_LOG"))
            log = strtol(getenv("RLG_MUTANT_LOG"), 0, 10);
    }
    if (site->number == chosen_site) {
        site->idle = MUTANT_ALL & ~(1U << chosen_change);
        return (int)chosen_change;
    }
    for (int change = 0; change < MUTANT_CHANGES; change++) {
        if (log >= 0 && (differing & ~site->idle) >> change & 1)
            dprintf((int)log, "%u %d\n", site->number, change);
    }
    site->idle |= log >= 0 ? differing : MUTANT_ALL;
    return MUTANT_NONE;
}

/* Comparisons may be of vectors, so what follows uses only operators that take those too. */
/* clang-format off */
#define MUTANT_BITS(value) __builtin_bit_cast(unsigned _BitInt(8 * sizeof(value)), value)
#define MUTANT_DIFFERS(value, change) (MUTANT_BITS(value) != MUTANT_BITS(real_)) << (change)

/* `real`, or the one of the four others that is asked for. All may use l_ and r_. */
#define MUTANT_PICK(number, left, right, real, a, b, c, d) ({                                      \
    static struct mutant_site site_ = {number, 0};                                                 \
    __auto_type l_ = (left);                                                                       \
    __auto_type r_ = (right);                                                                      \
    __auto_type real_ = (real);                                                                    \
    if (site_.idle != MUTANT_ALL) {                                                                \
        const __typeof__(real_) a_ = (a), b_ = (b), c_ = (c), d_ = (d);                            \
        const unsigned differing_ = MUTANT_DIFFERS(a_, 0) | MUTANT_DIFFERS(b_, 1) |                \
                                    MUTANT_DIFFERS(c_, 2) | MUTANT_DIFFERS(d_, 3);                 \
        const int change_ =                                                                        \
            differing_ & ~site_.idle ? mutant_choose(&site_, differing_) : MUTANT_NONE;            \
        if (change_ != MUTANT_NONE)                                                                \
            real_ = change_ < 2 ? (change_ == 0 ? a_ : b_) : (change_ == 2 ? c_ : d_);             \
    }                                                                                              \
    real_;                                                                                         \
})

#define MUTANT_FALSE (real_ != real_)
#define MUTANT_TRUE (real_ == real_)

/*
 * A bound is shifted without adding to it, which could wrap: the result is turned over where
 * l_ - r_ is the gap that the shift moves to the other side.
 */
#define MUTANT_FLIP(gap, holds, op, shift) ((holds) & -((gap op 0) != (gap op shift)))
#define MUTANT_SHIFTED(op, shift)                                                                  \
    (real_ ^ (MUTANT_FLIP(-1, (l_ < r_) & (l_ == r_ - 1), op, shift) |                             \
              MUTANT_FLIP(0, l_ == r_, op, shift) |                                                \
              MUTANT_FLIP(1, (l_ > r_) & (l_ - 1 == r_), op, shift)))

#define MUTANT_ORDER(number, left, op, right)                                                      \
    MUTANT_PICK(number, left, right, l_ op r_, MUTANT_FALSE, MUTANT_TRUE,                          \
                MUTANT_SHIFTED(op, 1), MUTANT_SHIFTED(op, -1))

#define MUTANT_EQUALITY(number, left, op, right)                                                   \
    MUTANT_PICK(number, left op right, 0, l_, MUTANT_FALSE, MUTANT_TRUE, real_, real_)

#define MUTANT_CLAMP(number, clamp, left, right, step)                                             \
    MUTANT_PICK(number, left, right, clamp(l_, r_), l_, r_,                                        \
                real_ == r_ ? real_ : real_ + step, real_ == l_ ? real_ : real_ + step)
#define MUTANT_MIN(number, clamp, left, right) MUTANT_CLAMP(number, clamp, left, right, 1)
#define MUTANT_MAX(number, clamp, left, right) MUTANT_CLAMP(number, clamp, left, right, -1)

#define MUTANT_LANES(number, clamp, left, right)                                                   \
    MUTANT_PICK(number, left, right, clamp(l_, r_), l_, r_, real_, real_)

/* No amount goes below 0. */
#define MUTANT_LESS (l_ - (l_ != 0))
#define MUTANT_SIZE(number, size)                                                                  \
    MUTANT_PICK(number, (size) + 0, 0, l_, l_ + 1, MUTANT_LESS, l_, l_)
#define MUTANT_CHARGE(number, work)                                                                \
    MUTANT_PICK(number, (work) + 0, 0, l_, 0, l_ + 1, MUTANT_LESS, l_)
/* clang-format on */

#endif
