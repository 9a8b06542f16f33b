#include "pcx/writer.h"

struct bytes pcx_header(struct pcx_form form)
{
    struct bytes file = {0};
    PUT(&file, 0x0A, 5, 1, (uint8_t)form.bits, 0, 0, 0, 0);
    put_le(&file, 2, form.width - 1);
    put_le(&file, 2, form.height - 1);
    put_le(&file, 2, 72);
    put_le(&file, 2, 96);
    for (uint8_t i = 0; i < 16; i++)
        PUT(&file, i, (uint8_t)(16 + i), (uint8_t)(32 + i));
    if (form.planes * form.bits == 1) {
        set_be(&file, PCX_AT_COLOURS, 3, 0);
        set_be(&file, PCX_AT_COLOURS + 3, 3, 0xFFFFFF);
    }
    PUT(&file, 0, (uint8_t)form.planes);
    put_le(&file, 2, form.step);
    put_le(&file, 2, 1);
    put_repeated(&file, 0, PCX_AT_ROWS - file.size);
    return file;
}

void put_pcx_run(struct bytes *file, uint32_t count, uint8_t value)
{
    PUT(file, (uint8_t)(0xC0 + count), value);
}

void put_pcx_palette(struct bytes *file)
{
    PUT(file, PCX_MARK);
    for (unsigned i = 0; i < 256; i++)
        PUT(file, (uint8_t)i, (uint8_t)(255 - i), 7);
}
