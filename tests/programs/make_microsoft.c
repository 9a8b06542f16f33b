/*
 * make_microsoft pictures: writes bitmaps and AVIs that have every pixel painted, for other
 * programs to read. make_microsoft bombs: writes small files that describe far too much.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "microsoft/writer.h"
#include "pe/writer.h"

static void save(struct bytes file, const char *name)
{
    save_bytes(&file, name);
    free_bytes(&file);
}

/* Paints stretches of noise and of one colour, and leaves others as they are. */
static void scribble(struct dib dib, uint8_t *indices, uint64_t *seed)
{
    const size_t size = (size_t)dib.width * dib.height;
    for (size_t at = 0; at < size;) {
        const uint32_t kind = random_below(seed, 3);
        const uint32_t value = random_below(seed, 1U << dib.bits);
        const size_t end = at + 1 + random_below(seed, random_below(seed, 8) == 0 ? 300 : 12);
        for (; at < end && at < size; at++) {
            if (kind != 0)
                indices[at] = (uint8_t)(kind == 1 ? value : random_below(seed, 1U << dib.bits));
        }
    }
}

static void write_pictures(struct dib dib, uint64_t *seed)
{
    const size_t size = (size_t)dib.width * dib.height;
    uint8_t *indices = memset(must_allocate(2 * size), 0, 2 * size);
    uint8_t *previous = indices + size;
    char name[32];
    struct avi_writer avi = begin_avi(dib, 4);
    for (size_t frame = 0; frame < 4; frame++) {
        memcpy(previous, indices, size);
        scribble(dib, indices, seed);
        struct bytes tokens = encode_indices(dib, indices, frame > 0 ? previous : NULL);
        if (frame == 0) {
            (void)snprintf(name, sizeof name, "rle%u-%u.bmp", dib.bits, dib.width);
            save(bmp_file(dib, tokens), name);
        }
        if (frame == 2)
            put_indexed_chunk(&avi, "00pc", BYTES(1, 2, 0, 0, 10, 20, 30, 0, 200, 100, 50, 0));
        put_indexed_chunk(&avi, "00dc", tokens);
        free_bytes(&tokens);
    }
    (void)snprintf(name, sizeof name, "rle%u-%u.avi", dib.bits, dib.width);
    save(end_avi(&avi), name);
    free(indices);
}

static void write_bombs(void)
{
    save(bmp_file((struct dib){32768, 32768, 8, 1, 0}, BYTES(END_OF_BITMAP)), "pixels.bmp");

    const size_t frames = 1000000;
    struct avi_writer avi = begin_avi((struct dib){8192, 8192, 8, 1, 0}, frames);
    for (size_t i = 0; i < frames; i++)
        put_chunk(&avi.file, "00dc", (struct bytes){0});
    save(end_avi(&avi), "frames.avi");

    struct bytes bitmap = bmp_file((struct dib){1, 1, 8, 1, 0}, BYTES(1, 0, END_OF_BITMAP));
    save(pe_of_shared_leaves(1000, bitmap), "leaves.dll");
    free_bytes(&bitmap);
}

int main(int argc, char *argv[])
{
    if (argc == 2 && strcmp(argv[1], "bombs") == 0) {
        write_bombs();
        return 0;
    }
    if (argc != 2 || strcmp(argv[1], "pictures") != 0) {
        (void)fputs("usage: make_microsoft pictures|bombs\n", stderr);
        return 2;
    }
    const uint32_t widths[] = {7, 64, 333};
    uint64_t seed = 1;
    for (uint32_t bits = 4; bits <= 8; bits += 4) {
        for (size_t i = 0; i < sizeof widths / sizeof widths[0]; i++)
            write_pictures((struct dib){.width = widths[i], .height = 40, .bits = bits}, &seed);
    }
    return 0;
}
