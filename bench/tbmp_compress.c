#include "tbmp_compress.h"

#include "formats/tbmp/compress.h"
#include "tbmp/writer.h"

struct bytes compress_tbmp(const uint8_t *indices, uint32_t width, uint32_t height)
{
    static struct tbmp_match_table table;
    const size_t size = (size_t)width * height;
    struct bytes instructions = {must_allocate(2 * size), 0, 2 * size};
    struct sink sink = sink_of(instructions.data, instructions.capacity);
    rlg_tbmp_compress(&sink, &table, indices, size / 2);
    instructions.size = (size_t)sink_length(&sink);
    struct bytes file = packed_tbmp(width, height, width, &instructions);
    free_bytes(&instructions);
    return file;
}
