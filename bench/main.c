/* rle-bench [--shared DIR] [--rows TEXT] [PART]...: prints the tables of docs/performance.md. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "inputs.h"
#include "parts.h"
#include "tables.h"

static const struct part {
    const char *name;
    void (*run)(void);
} parts[] = {
    {"rle-dib", bench_rle_dib},
    {"microsoft", bench_microsoft},
    {"uncompressed", bench_uncompressed},
    {"common-bitmaps", bench_common_bitmaps},
    {"utah", bench_utah},
    {"tbmp", bench_tbmp},
    {"tga", bench_tga},
    {"pcx", bench_pcx},
    {"clean", bench_clean},
    {"png", bench_png},
    {"worst-cases", bench_worst_cases},
};

enum {
    PARTS = sizeof parts / sizeof parts[0]
};

static size_t find_part(const char *name)
{
    size_t part = 0;
    while (part < PARTS && strcmp(parts[part].name, name) != 0)
        part++;
    return part;
}

static int usage(void)
{
    (void)fputs("usage: rle-bench [--shared DIR] [--rows TEXT]", stderr);
    for (size_t part = 0; part < PARTS; part++)
        (void)fprintf(stderr, " [%s]", parts[part].name);
    (void)fputs("\n", stderr);
    return 2;
}

int main(int argc, const char *argv[])
{
    const char *shared = NULL;
    int first = 1;
    for (; first + 1 < argc; first += 2) {
        if (strcmp(argv[first], "--shared") == 0)
            shared = argv[first + 1];
        else if (strcmp(argv[first], "--rows") == 0)
            choose_rows(argv[first + 1]);
        else
            break;
    }
    bool chosen[PARTS + 1] = {false};
    for (int i = first; i < argc; i++)
        chosen[find_part(argv[i])] = true;
    if (chosen[PARTS])
        return usage();

    set_folders(shared);
    for (size_t part = 0; part < PARTS; part++) {
        if (chosen[part] || first == argc)
            parts[part].run();
    }
    print_tables();
    return 0;
}
