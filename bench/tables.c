#include "tables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "inputs.h"
#include "job.h"
#include "process.h"

enum {
    LEAST_TURNS = 5,
    LINE_SIZE = 400
};
static const double least_seconds = 0.4;

/* These rows go into the short table that leads the page, and not into the long one. */
static const char *const summary_rows[] = {
    "RLE-DIB, validated in plain code | samples",
    "RLE-DIB to RGBA | samples",
    "RLE8 to RGBA | samples",
    "Uncompressed 24-bit BMP to RGBA | noisy",
    "AVI frames, on the canvas | samples",
    "Utah RGB to raw pixels, whole process | the mandrill, tiled",
    "tBMP to RGBA | the game's credits and icons",
    "`rle-convert` to PNG | RLE bitmap samples",
};

static struct bytes summary;
static struct bytes ratios;
static struct bytes growth;
static const char *chosen_text = "";

void choose_rows(const char *text)
{
    chosen_text = text;
}

bool is_chosen(const char *first, const char *second)
{
    char start[LINE_SIZE];
    (void)snprintf(start, sizeof start, "| %s | %s |", first, second);
    return strstr(start, chosen_text) != NULL;
}

double cpu_seconds(void)
{
    struct timespec own;
    struct rusage children;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &own);
    getrusage(RUSAGE_CHILDREN, &children);
    return (double)(own.tv_sec + children.ru_utime.tv_sec + children.ru_stime.tv_sec) +
           (double)own.tv_nsec / 1e9 +
           (double)(children.ru_utime.tv_usec + children.ru_stime.tv_usec) / 1e6;
}

/* Runs the contenders in turns, so that all meet the same noise. One without a function is 0. */
static void time_in_turns(const struct contender *contenders, size_t count, double *best)
{
    const double begin = cpu_seconds();
    for (int turn = 0; turn < LEAST_TURNS || cpu_seconds() - begin < least_seconds; turn++) {
        for (size_t i = 0; i < count; i++) {
            const double start = cpu_seconds();
            if (contenders[i].run != NULL)
                contenders[i].run(contenders[i].argument);
            const double seconds = contenders[i].run != NULL ? cpu_seconds() - start : 0;
            if (turn == 0 || seconds < best[i])
                best[i] = seconds;
        }
    }
}

static void add_line(struct bytes *table, const char *line)
{
    (void)fputs(line, stderr);
    put_text(table, line);
}

struct clearing {
    uint8_t *buffer;
    size_t size;
    size_t total;
};

static void clear(void *argument)
{
    const struct clearing *clearing = argument;
    for (size_t left = clearing->total, size; left > 0; left -= size) {
        size = left < clearing->size ? left : clearing->size;
        memset(clearing->buffer, 1, size);
        __asm__ volatile("" : : "r"(clearing->buffer) : "memory");
    }
}

static bool is_in_summary(const struct race *race)
{
    char cells[LINE_SIZE];
    (void)snprintf(cells, sizeof cells, "%s | %s", race->work, race->data);
    for (size_t i = 0; i < sizeof summary_rows / sizeof *summary_rows; i++) {
        if (strcmp(cells, summary_rows[i]) == 0)
            return true;
    }
    return false;
}

static int decimals_for(double ratio)
{
    if (ratio < 0.1)
        return 4;
    return ratio < 100 ? 2 : 0;
}

static void add_ratio(const struct race *race, const char *against, double ours, double theirs,
                      double clearing)
{
    const double ratio = theirs / ours;
    const double megapixels = (double)race->pixels / 1e6;
    const bool met =
        ratio >= race->target || (race->half_of_memset_will_do && ours <= 2 * clearing);
    char limit[32] = "";
    char target[64] = "";
    if (race->output_size > 0)
        (void)snprintf(limit, sizeof limit, "%.0f", megapixels / clearing);
    if (race->target > 0)
        (void)snprintf(target, sizeof target, "%.*g×%s%s", race->target < 1 ? 3 : 6, race->target,
                       race->half_of_memset_will_do ? ", or half of memset" : "",
                       met ? "" : " **missed**");
    char line[LINE_SIZE];
    if (is_in_summary(race)) {
        (void)snprintf(line, sizeof line, "| %s | %s | %.0f | %s | %.*f× | %s |\n", race->work,
                       race->data, megapixels / ours, against, decimals_for(ratio), ratio, target);
        add_line(&summary, line);
        return;
    }
    (void)snprintf(line, sizeof line, "| %s | %s | %s | %.0f | %.*f | %s | %.*f× | %s |\n",
                   race->work, race->data, against, megapixels / ours,
                   megapixels / theirs < 10 ? 2 : 0, megapixels / theirs, limit,
                   decimals_for(ratio), ratio, target);
    add_line(&ratios, line);
}

void race(const struct race *race)
{
    if (!is_chosen(race->work, race->data))
        return;
    const size_t size = race->largest_size > 0 ? race->largest_size : race->output_size;
    struct clearing clearing = {must_allocate(size), size, race->output_size};
    const struct contender contenders[] = {
        race->ours, race->theirs, race->or_theirs, {clear, &clearing}};
    double best[4];
    time_in_turns(contenders, 4, best);
    free(clearing.buffer);

    if (race->theirs.run == NULL)
        best[1] = race->their_seconds;
    if (race->or_theirs.run != NULL && best[2] < best[1])
        add_ratio(race, race->or_against, best[0], best[2], best[3]);
    else
        add_ratio(race, race->against, best[0], best[1], best[3]);
}

static void walk_any(void *argument)
{
    struct job *job = argument;
    job->pixels = 0;
    walk_file(job, job->files->file);
}

struct cost {
    double size;
    double pixels;
    double seconds[2]; /* to validate, and to decode */
    double memory[2];  /* of rle-validate, and of rle-convert; in MiB */
};

static struct cost measure(struct bytes input)
{
    struct cost cost = {.size = (double)input.size};
    const struct files files = {&input, 1};
    struct job jobs[] = {{.files = &files}, {.files = &files, .layout = RLG_RGBA8}};
    time_in_turns((struct contender[]){{walk_any, &jobs[0]}, {walk_any, &jobs[1]}}, 2,
                  cost.seconds);
    free(jobs[1].output);
    cost.pixels = (double)jobs[1].pixels;

    const char *path = scratch_file("scaled", &input);
    const char *total = "--max-total-pixels=4G"; /* as in job.c */
    const char *validate[] = {tool_path("rle-validate"), "-j1", "--archives", total, path, NULL};
    const char *convert[] = {
        tool_path("rle-convert"), "-j1", "--to=rgba", "-o-", total, path, NULL};
    const char *answer = scratch_file("peak", &(struct bytes){0});
    cost.memory[0] = (double)peak_memory(validate, answer) / 1024;
    cost.memory[1] = (double)peak_memory(convert, answer) / 1024;
    free_bytes(&input);
    return cost;
}

void scale(const char *format, const char *input, struct bytes (*make)(uint32_t times))
{
    if (!is_chosen(format, input))
        return;
    const struct cost one = measure(make(1));
    const struct cost ten = measure(make(10));
    char line[LINE_SIZE];
    (void)snprintf(line, sizeof line,
                   "| %s | %s | %.2f → %.2f | %.1f → %.1f | %.1f → %.1f | %.1f → %.1f "
                   "| %.0f → %.0f | %.0f → %.0f |\n",
                   format, input, one.size / 1e3, ten.size / 1e3, one.pixels / 1e6,
                   ten.pixels / 1e6, one.seconds[0] * 1e9 / one.size,
                   ten.seconds[0] * 1e9 / ten.size, one.seconds[1] * 1e9 / one.size,
                   ten.seconds[1] * 1e9 / ten.size, one.memory[0], ten.memory[0], one.memory[1],
                   ten.memory[1]);
    add_line(&growth, line);
}

static void print_table(const char *heading, struct bytes *rows)
{
    if (rows->size == 0)
        return;
    PUT(rows, 0);
    printf("%s%s\n", heading, (const char *)rows->data);
}

void print_tables(void)
{
    print_table("| Work | Data | Million pixels a second | Against | Times as fast | Target |\n"
                "|---|---|--:|---|--:|--:|\n",
                &summary);
    print_table("| Work | Data | Against | Ours, Mpx/s | Theirs, Mpx/s | memset, Mpx/s | Ratio "
                "| Target |\n|---|---|---|--:|--:|--:|--:|--:|\n",
                &ratios);
    print_table("| Format | Input | Size, kB | Mpx | Validate, ns/byte | Decode, ns/byte "
                "| rle-validate, MiB | rle-convert, MiB |\n|---|---|--:|--:|--:|--:|--:|--:|\n",
                &growth);
}
