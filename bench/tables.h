/* Times the work, and prints the tables of results. */
#ifndef RLG_BENCH_TABLES_H
#define RLG_BENCH_TABLES_H

#include <stdbool.h>

#include "bytes.h"

struct contender {
    void (*run)(void *argument);
    void *argument;
};

struct race {
    const char *work;    /* "RLE8 to indices" */
    const char *data;    /* "noisy" */
    const char *against; /* "libavcodec" */
    double target;       /* 0 for none */
    uint64_t pixels;
    size_t output_size;  /* in all, for the memset; 0 when validating */
    size_t largest_size; /* of one image, if the output is reused for several; else 0 */
    struct contender ours;
    struct contender theirs;
    double their_seconds;   /* in place of `theirs`, if it has timed itself */
    const char *or_against; /* a second rival, or NULL; the faster of the two counts */
    struct contender or_theirs;
    bool half_of_memset_will_do; /* that speed also meets the target */
};

/* From now on, only rows that contain this text are measured, such as "RGBA | samples". */
void choose_rows(const char *text);

/* Whether the row that starts with these two cells is wanted. race() and scale() ask this too. */
bool is_chosen(const char *first, const char *second);

/* The CPU time of this thread and of its children, in user and system mode alike. */
double cpu_seconds(void);

/* Runs both sides and the memset in turns, and takes the least CPU time of each. */
void race(const struct race *race);

/*
 * Times validating and decoding of make(1) and make(10), which is ten times as large, and measures
 * the tools' memory on them. An input may have any verdict.
 */
void scale(const char *format, const char *input, struct bytes (*make)(uint32_t times));

void print_tables(void);

#endif
