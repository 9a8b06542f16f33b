/* Writes generated tBMP images, 0.tbmp and so on, each with its pixels beside it in 0.rgba. */
#include "programs/generator_arguments.h"
#include "tbmp/writer.h"

int main(int argc, char **argv)
{
    const struct generator_arguments arguments = parse_generator_arguments(argc, argv);
    uint64_t seed = arguments.seed;
    for (uint32_t i = 0; i < arguments.count; i++) {
        const uint32_t width = 1 + random_below(&seed, arguments.max_side);
        const uint32_t height = 1 + random_below(&seed, arguments.max_side);
        const uint32_t row_bytes = (width + 3) / 4 * 4;
        struct tbmp_model model = {.seed = random_below(&seed, UINT32_MAX)};
        fill_tbmp_model(&model, (size_t)height * row_bytes);
        struct bytes file = packed_tbmp(width, height, row_bytes, &model.instructions);
        struct bytes rgba = tbmp_pixels(&model.bitmap, width, height, row_bytes);
        save_numbered(&file, arguments.folder, i, "tbmp");
        save_numbered(&rgba, arguments.folder, i, "rgba");
        free_bytes(&file);
        free_bytes(&rgba);
        free_tbmp_model(&model);
    }
    return 0;
}
