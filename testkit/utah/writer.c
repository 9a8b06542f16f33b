#include "utah/writer.h"

void put_utah_header(struct bytes *file, struct utah_spec spec)
{
    PUT(file, 0x52, 0xCC, 0, 0, 0, 0);
    put_le(file, 2, spec.width);
    put_le(file, 2, spec.height);
    PUT(file, spec.flags, spec.colours, 8, spec.maps, spec.map_bits);
    const size_t values = spec.flags & H_NO_BACKGROUND ? 0 : spec.colours;
    for (size_t i = 0; i < values; i++)
        PUT(file, i < sizeof spec.background ? spec.background[i] : 0);
    if (values % 2 == 0)
        PUT(file, 0);
}

void put_utah_map(struct bytes *file, size_t entries, unsigned first, unsigned step)
{
    for (size_t value = 0; value < entries; value++)
        PUT(file, 0, (uint8_t)(first + step * value));
}

void put_utah_comments(struct bytes *file, const char *text, size_t size)
{
    put_le(file, 2, size);
    put_data(file, text, size);
    put_repeated(file, 0, size % 2);
}

size_t put_utah_op(struct bytes *file, unsigned opcode, size_t datum)
{
    const size_t offset = file->size;
    if (datum <= UINT8_MAX && !(opcode & OP_LONG)) {
        PUT(file, (uint8_t)opcode, (uint8_t)datum);
        return offset;
    }
    PUT(file, (uint8_t)(opcode | OP_LONG), 0);
    put_le(file, 2, datum);
    return offset;
}

size_t put_utah_run(struct bytes *file, uint8_t value, size_t count)
{
    const size_t offset = put_utah_op(file, OP_RUN_DATA, count - 1);
    PUT(file, value, 0);
    return offset;
}

size_t put_utah_values(struct bytes *file, const uint8_t *values, size_t count)
{
    const size_t offset = put_utah_op(file, OP_BYTE_DATA, count - 1);
    put_data(file, values, count);
    put_repeated(file, 0, count % 2);
    return offset;
}

void put_utah_row(struct bytes *file, unsigned channel, const uint8_t *values, size_t width)
{
    put_utah_op(file, OP_SET_COLOR, channel);
    size_t written = 0;
    for (size_t x = 0, end = 0; x < width; x = end) {
        while (end < width && values[end] == values[x])
            end++;
        if (end - x < 5)
            continue;
        if (written < x)
            put_utah_values(file, values + written, x - written);
        put_utah_run(file, values[x], end - x);
        written = end;
    }
    if (written < width)
        put_utah_values(file, values + written, width - written);
}
