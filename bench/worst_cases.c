/* The time that the tools take for the worst inputs of two sizes, at the default limits. */
#include <math.h>
#include <stdio.h>

#include "inputs.h"
#include "parts.h"
#include "process.h"
#include "require.h"
#include "tables.h"
#include "worst_inputs.h"

enum {
    SMALL = 1 << 16,
    LARGE = 1 << 20,
    MOST_TURNS = 5,
};

/*
 * No further turn starts once the turns have taken so long. In a virtual machine, the first can
 * spend a second on getting fresh memory.
 */
static const double enough_seconds = 2;

static const struct mode {
    const char *name;
    const char *tool;
    const char *flags[3];
    bool draws; /* each pixel then counts twice, so the input gets half as many */
} modes[] = {
    {"Validate", "rle-validate", {"--archives"}, false},
    {"Decode", "rle-convert", {"-o-", "--to=rgba"}, false},
    {"Draw", "rle-convert", {"-o-", "--to=rgba", "--compose"}, true},
    {"Salvage", "rle-convert", {"-o-", "--to=rgba", "--salvage"}, false},
    {"Clean", "rle-convert", {"-o-", "--clean"}, false},
    {"PNG", "rle-convert", {"-o-", "--to=png"}, false},
};

enum {
    MODES = sizeof modes / sizeof modes[0]
};

/* Zeros bring the file to its size. Returns its path. */
static const char *write_input(const struct worst_input *input, const struct mode *mode,
                               size_t size)
{
    const uint64_t pixels = (1 << 24) + UINT64_C(256) * size;
    struct bytes file = input->make((struct allowance){.size = size,
                                                       .pixels = mode->draws ? pixels / 2 : pixels,
                                                       .drawn = pixels,
                                                       .work = UINT64_C(4) * size + (1 << 20)});
    require(file.size <= size, input->name);
    put_repeated(&file, 0, size - file.size);
    const char *path = scratch_file("worst", &file);
    free_bytes(&file);
    return path;
}

struct timing {
    double seconds;
    bool refused;
};

static struct timing time_mode(const struct worst_input *input, const struct mode *mode,
                               size_t size)
{
    const char *argv[] = {tool_path(mode->tool),
                          "-j1",
                          write_input(input, mode, size),
                          mode->flags[0],
                          mode->flags[1],
                          mode->flags[2],
                          NULL};
    struct timing least = {INFINITY, false};
    const double begin = cpu_seconds();
    for (int turn = 0; turn < MOST_TURNS && cpu_seconds() - begin < enough_seconds; turn++) {
        const double start = cpu_seconds();
        least.refused = status_of(argv) != 0;
        least.seconds = fmin(least.seconds, cpu_seconds() - start);
    }
    return least;
}

struct row {
    struct timing small[MODES];
    struct timing large[MODES];
};

static void print_timing(const char *before, struct timing timing)
{
    printf(timing.refused ? "%s(%.0f)" : "%s%.0f", before, timing.seconds * 1e3);
}

static void print_row(const char *name, const struct row *row)
{
    double growth = 0;
    printf("| %s", name);
    for (size_t i = 0; i < MODES; i++) {
        print_timing(" | ", row->small[i]);
        print_timing(" → ", row->large[i]);
        growth = fmax(growth, row->large[i].seconds / row->small[i].seconds);
    }
    printf(" | %.1f× |\n", growth);
    (void)fflush(stdout);
}

static struct timing slower(struct timing a, struct timing b)
{
    return a.seconds > b.seconds ? a : b;
}

static void print_heading(void)
{
    printf("| Input, 64 KB → 1 MB |");
    for (size_t i = 0; i < MODES; i++)
        printf(" %s, ms |", modes[i].name);
    printf(" Greatest growth |\n|---|");
    for (size_t i = 0; i <= MODES; i++)
        printf("--:|");
    printf("\n");
}

void bench_worst_cases(void)
{
    struct row worst = {0};
    size_t rows = 0;
    for (const struct worst_input *input = worst_inputs; input->name != NULL; input++) {
        if (!is_chosen(input->name, ""))
            continue;
        if (rows++ == 0)
            print_heading();
        struct row row;
        for (size_t i = 0; i < MODES; i++) {
            row.small[i] = time_mode(input, &modes[i], SMALL);
            row.large[i] = time_mode(input, &modes[i], LARGE);
            worst.small[i] = slower(worst.small[i], row.small[i]);
            worst.large[i] = slower(worst.large[i], row.large[i]);
        }
        print_row(input->name, &row);
    }
    if (rows > 1)
        print_row("**The worst of these**", &worst);
    printf("\n");
}
