/* rle-bench [--shared DIR] [PART]...: prints the tables of docs/performance.md. */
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
    {"rle-dib", bench_rle_dib}, {"microsoft", bench_microsoft}, {"utah", bench_utah},
    {"tbmp", bench_tbmp},       {"clean", bench_clean},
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

int main(int argc, const char *argv[])
{
    const bool shared = argc > 2 && strcmp(argv[1], "--shared") == 0;
    const int first = shared ? 3 : 1;
    bool chosen[PARTS + 1] = {false};
    for (int i = first; i < argc; i++)
        chosen[find_part(argv[i])] = true;
    if (chosen[PARTS]) {
        (void)fputs("usage: rle-bench [--shared DIR] [rle-dib] [microsoft] [utah] [tbmp] [clean]\n",
                    stderr);
        return 2;
    }

    set_folders(shared ? argv[2] : NULL);
    for (size_t part = 0; part < PARTS; part++) {
        if (chosen[part] || first == argc)
            parts[part].run();
    }
    print_tables();
    return 0;
}
