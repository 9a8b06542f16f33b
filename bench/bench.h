/*
 * The benchmark's frame. Each format has a file with one function, which main.c lists, and which
 * calls race() for its ratios and scale() for its slowest input and its growth.
 */
#ifndef RLG_BENCH_BENCH_H
#define RLG_BENCH_BENCH_H

#include <stdbool.h>

#include "rleguard/rleguard.h"
#include "support/bytes.h"

void bench_rle_dib(void);
void bench_microsoft(void);
void bench_utah(void);
void bench_tbmp(void);

/* ---- Inputs ---- */

enum picture_kind {
    NOISY,  /* random values: hardly any runs */
    SMOOTH, /* gradients: short runs of uneven length */
    FLAT,   /* a few large shapes: long runs */
    PICTURE_KINDS
};

extern const char *const picture_names[PICTURE_KINDS];

/* One channel of a picture, `width` by `height` bytes, to be freed. Each seed gives another. */
uint8_t *make_plane(enum picture_kind kind, uint32_t width, uint32_t height, uint64_t seed);

struct files {
    struct bytes *file;
    size_t count;
};

/* The list takes over the bytes. */
void add_file(struct files *files, struct bytes file);
void free_files(struct files *files);

/* The samples that match a pattern such as "tbmp/extras-*". None, loudly, without --shared. */
struct files load_samples(const char *pattern);

/* Paths, which last until the program ends. The scratch folder is then removed. */
const char *shared_path(const char *name); /* NULL without --shared */
const char *tool_path(const char *name);
const char *scratch_file(const char *name, const struct bytes *content);

/* ---- Running ---- */

/* Ends the benchmark: a figure for a wrong result would be worthless. */
_Noreturn void give_up(const char *what);
static inline void require(bool holds, const char *what)
{
    if (!holds)
        give_up(what);
}

/* Runs a program, found on PATH, which must succeed. Its output goes to a file, or nowhere. */
void run_program(const char *const argv[], const char *output);

/* Our library on some files. It starts with only the first three fields set. */
struct job {
    const struct files *files;
    rlg_layout layout; /* 0 to validate */
    bool on_canvas;    /* AVI frames stay in the workspace, and `output` is not written */
    uint64_t pixels;   /* after a run: of all images */
    uint8_t *output;   /* after a run: the last image, packed; to be freed */
    size_t capacity;
};

/* Takes a struct job. Every file must be valid. */
void run_job(void *argument);

/* Takes a NULL-terminated argv, and discards the output. */
void run_command(void *argv);

/* ---- Rows of the tables ---- */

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
    double their_seconds; /* in place of `theirs`, if it has timed itself */
};

/* Runs both sides and the memset in turns, and takes the least CPU time of each. */
void race(const struct race *race);

/*
 * Times validating and decoding of make(1) and make(10), which is ten times as large, and measures
 * the tools' memory on them. An input may have any verdict.
 */
void scale(const char *format, const char *input, struct bytes (*make)(uint32_t times));

void print_tables(void);

#endif
