/* Writes generated RLE-DIB files, 0.bin and so on: the even ones ordinary, the others odd. */
#include "programs/generator_arguments.h"
#include "rle_dib/encoder.h"

int main(int argc, char **argv)
{
    const struct generator_arguments arguments = parse_generator_arguments(argc, argv);
    uint64_t seed = arguments.seed;
    for (uint32_t i = 0; i < arguments.count; i++) {
        struct generated generated =
            generate_rle_dib_file(&seed, i % 2 ? STYLE_ODD : STYLE_ORDINARY, arguments.max_side);
        save_numbered(&generated.file, arguments.folder, i, "bin");
        free_generated(&generated);
    }
    return 0;
}
