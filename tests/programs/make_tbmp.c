/* Writes generated tBMP images, 0.tbmp and so on, and beside each the pixels it means, as 0.rgba.
 */
#include <stdio.h>
#include <stdlib.h>

#include "support/tbmp_writer.h"

static void save_and_free(struct bytes bytes, const char *folder, unsigned long number,
                          const char *extension)
{
    char path[4096];
    if ((size_t)snprintf(path, sizeof path, "%s/%lu.%s", folder, number, extension) >= sizeof path)
        abort();
    save_bytes(&bytes, path);
    free_bytes(&bytes);
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        (void)fputs("usage: make_tbmp DIR SEED COUNT MAX_SIDE\n", stderr);
        return 2;
    }
    uint64_t seed = strtoull(argv[2], NULL, 10);
    const unsigned long count = strtoul(argv[3], NULL, 10);
    const uint32_t max_side = (uint32_t)strtoul(argv[4], NULL, 10);
    for (unsigned long i = 0; i < count; i++) {
        const uint32_t width = 1 + random_below(&seed, max_side);
        const uint32_t height = 1 + random_below(&seed, max_side);
        const uint32_t row_bytes = (width + 3) / 4 * 4;
        struct tbmp_model model = {.seed = random_below(&seed, UINT32_MAX)};
        fill_tbmp_model(&model, (size_t)height * row_bytes);
        save_and_free(packed_tbmp(width, height, row_bytes, &model.instructions), argv[1], i,
                      "tbmp");
        save_and_free(tbmp_pixels(&model.bitmap, width, height, row_bytes), argv[1], i, "rgba");
        free_tbmp_model(&model);
    }
    return 0;
}
