#include "tga/writer.h"

void put_tga_header(struct bytes *file, struct tga_form form)
{
    PUT(file, (uint8_t)form.id_size, form.entries > 0, (uint8_t)form.type);
    put_le(file, 2, form.first);
    put_le(file, 2, form.entries);
    put_le(file, 1, form.entry_bits);
    put_le(file, 4, 0);
    put_le(file, 2, form.width);
    put_le(file, 2, form.height);
    PUT(file, (uint8_t)form.bits, (uint8_t)form.flags);
    put_repeated(file, 'i', form.id_size);
}

size_t put_tga_run(struct bytes *file, size_t size, uint32_t value, size_t count)
{
    const size_t offset = file->size;
    put_le(file, 1, 128 + count - 1);
    put_le(file, size, value);
    return offset;
}

size_t put_tga_literal(struct bytes *file, size_t size, const uint32_t *values, size_t count)
{
    const size_t offset = file->size;
    put_le(file, 1, count - 1);
    for (size_t i = 0; i < count; i++)
        put_le(file, size, values[i]);
    return offset;
}

size_t put_tga_extension(struct bytes *file, uint8_t attributes_type)
{
    const size_t offset = file->size;
    put_le(file, 2, TGA_EXTENSION_SIZE);
    put_repeated(file, 0, TGA_AT_ATTRIBUTES_TYPE - 2);
    PUT(file, attributes_type);
    return offset;
}

size_t put_tga_footer(struct bytes *file, uint64_t extension, uint64_t directory)
{
    const size_t offset = file->size;
    put_le(file, 4, extension);
    put_le(file, 4, directory);
    put_text(file, "TRUEVISION-XFILE.");
    PUT(file, 0);
    return offset;
}
