/* Writes generated RLE-DIB files, 0.bin and so on: the even ones ordinary, the others odd. */
#include <stdio.h>
#include <stdlib.h>

#include "support/rle_dib_generator.h"

int main(int argc, char **argv)
{
    if (argc != 5) {
        (void)fputs("usage: make_rle_dib DIR SEED COUNT MAX_SIDE\n", stderr);
        return 2;
    }
    uint64_t seed = strtoull(argv[2], NULL, 10);
    const unsigned long count = strtoul(argv[3], NULL, 10);
    const uint32_t max_side = (uint32_t)strtoul(argv[4], NULL, 10);
    for (unsigned long i = 0; i < count; i++) {
        char path[4096];
        if ((size_t)snprintf(path, sizeof path, "%s/%lu.bin", argv[1], i) >= sizeof path)
            return 2;
        struct generated generated =
            generate_rle_dib_file(&seed, i % 2 ? STYLE_ODD : STYLE_ORDINARY, max_side);
        save_bytes(&generated.file, path);
        free_generated(&generated);
    }
    return 0;
}
