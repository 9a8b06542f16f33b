/*
 * What scripts/mutate wraps each check in. It is put in front of every file, before any feature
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

/* `real`, or the one of the four others that is asked for. */
#define MUTANT_PICK(number, same, real, a, b, c, d)                                                \
    ({                                                                                             \
        static struct mutant_site site_ = {number, 0};                                             \
        __auto_type real_ = (real);                                                                \
        if (site_.idle != MUTANT_ALL) {                                                            \
            const __typeof__(real_) a_ = (a), b_ = (b), c_ = (c), d_ = (d);                        \
            const unsigned differing_ = !same(real_, a_) | !same(real_, b_) << 1 |                 \
                                        !same(real_, c_) << 2 | !same(real_, d_) << 3;             \
            const int change_ =                                                                    \
                differing_ & ~site_.idle ? mutant_choose(&site_, differing_) : MUTANT_NONE;        \
            if (change_ != MUTANT_NONE)                                                            \
                real_ = change_ < 2 ? (change_ == 0 ? a_ : b_) : (change_ == 2 ? c_ : d_);         \
        }                                                                                          \
        real_;                                                                                     \
    })

#define MUTANT_SAME(a, b) ((a) == (b))
#define MUTANT_SAME_LANES(a, b) (__builtin_reduce_or((a) ^ (b)) == 0)

#define MUTANT_WITH(left, right, result)                                                           \
    ({                                                                                             \
        __auto_type l_ = (left);                                                                   \
        __auto_type r_ = (right);                                                                  \
        result;                                                                                    \
    })

/* l_ - r_, cut off at -2 and 2, so that shifting a bound cannot wrap. */
#define MUTANT_GAP (l_ < r_ ? (l_ + 1 == r_ ? -1 : -2) : l_ == r_ ? 0 : r_ + 1 == l_ ? 1 : 2)

#define MUTANT_ORDER(number, left, op, right)                                                      \
    MUTANT_WITH(                                                                                   \
        left, right,                                                                               \
        MUTANT_PICK(number, MUTANT_SAME, l_ op r_, 0, 1, MUTANT_GAP op 1, MUTANT_GAP op - 1))

#define MUTANT_EQUALITY(number, left, op, right)                                                   \
    ({                                                                                             \
        const int result_ = left op right;                                                         \
        MUTANT_PICK(number, MUTANT_SAME, result_, 0, 1, real_, real_);                             \
    })

#define MUTANT_CLAMP(number, clamp, left, right, step)                                             \
    MUTANT_WITH(left, right,                                                                       \
                MUTANT_PICK(number, MUTANT_SAME, clamp(l_, r_), l_, r_,                            \
                            real_ == r_ ? real_ : real_ + step,                                    \
                            real_ == l_ ? real_ : real_ + step))
#define MUTANT_MIN(number, clamp, left, right) MUTANT_CLAMP(number, clamp, left, right, 1)
#define MUTANT_MAX(number, clamp, left, right) MUTANT_CLAMP(number, clamp, left, right, -1)

#define MUTANT_STEP(lane, step)                                                                    \
    (__typeof__(r_))((lane __attribute__((vector_size(sizeof r_))))r_ + (lane)step)
#define MUTANT_LANES(number, greater, lane, left, right)                                           \
    MUTANT_WITH(left, right,                                                                       \
                MUTANT_PICK(number, MUTANT_SAME_LANES, greater(l_, r_), l_ ^ l_, ~(l_ ^ l_),       \
                            greater(l_, MUTANT_STEP(lane, 1)),                                     \
                            greater(l_, MUTANT_STEP(lane, -1))))

#endif
