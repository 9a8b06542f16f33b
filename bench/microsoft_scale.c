/* An ordinary input of BMP, AVI and PE, and the slowest for its size that we know how to make. */
#include "microsoft_scale.h"

#include "microsoft/writer.h"
#include "microsoft_inputs.h"
#include "pe/writer.h"
#include "tables.h"

static struct bytes smooth_bitmap(uint32_t times)
{
    return make_bitmap(SMOOTH, 8, 2000, 500 * times);
}

static struct bytes smooth_animation(uint32_t times)
{
    return make_animation(SMOOTH, 320, 240, 10 * times);
}

static struct bytes dll_of_bitmaps(uint32_t times)
{
    static struct resource resources[1000];
    const size_t count = 100 * times;
    struct bytes bitmap = make_bitmap(SMOOTH, 8, 100, 100);
    for (size_t i = 0; i < count; i++)
        resources[i] = (struct resource){.path = {"4000", "1", "1033"}, .data = bitmap};
    const struct bytes file = pe_of_resources(resources, count, false);
    free_bytes(&bitmap);
    return file;
}

/* Every run has one or two findings, and an unpredictable kind. */
static struct bytes bitmap_of_findings(uint32_t times)
{
    const struct dib dib = {.width = 1, .height = 6000 * times, .bits = 4, .colours = 1};
    struct bytes tokens = {0};
    uint64_t seed = 1;
    for (size_t y = 0; y < dib.height; y++) {
        for (uint32_t x = 0; x < 8;) {
            const uint8_t count = x < 7 && random_below(&seed, 4) == 0 ? 2 : 1;
            PUT(&tokens, count, (uint8_t)(16 * random_below(&seed, 2)));
            x += count;
        }
        PUT(&tokens, END_OF_LINE);
    }
    const struct bytes file = bmp_file(dib, tokens);
    free_bytes(&tokens);
    return file;
}

/* Eight bytes a frame: decoding is bounded by the pixel limits alone. */
static struct bytes empty_frames(uint32_t times)
{
    const uint32_t frames = 1000 * times;
    struct avi_writer avi = begin_avi((struct dib){64, 64, 8, 1, 0}, frames);
    for (size_t i = 0; i < frames; i++)
        put_chunk(&avi.file, "00dc", (struct bytes){0});
    return end_avi(&avi);
}

/* Each is the last kind of chunk that is tried, and has a finding. */
static struct bytes unknown_chunks(uint32_t times)
{
    struct avi_writer avi = begin_avi((struct dib){1, 1, 8, 1, 0}, 1);
    for (size_t i = 0; i < 10000 * times; i++)
        put_chunk(&avi.file, "abcd", (struct bytes){0});
    put_indexed_chunk(&avi, "00dc", (struct bytes){0});
    return end_avi(&avi);
}

/* A billion leaves name one tiny bitmap. The padding buys work, up to the limit. */
static struct bytes shared_leaves(uint32_t times)
{
    struct bytes dib = dib_file((struct dib){1, 1, 8, 1, 0}, BYTES(1, 0, END_OF_BITMAP));
    struct bytes file = pe_of_shared_leaves(1000, dib);
    put_repeated(&file, 0, 500000 * times - file.size);
    free_bytes(&dib);
    return file;
}

void scale_microsoft(void)
{
    scale("bmp", "smooth", smooth_bitmap);
    scale("bmp", "slowest: a finding for each token", bitmap_of_findings);
    scale("avi", "smooth", smooth_animation);
    scale("avi", "slowest to validate: unknown chunks", unknown_chunks);
    scale("avi", "empty frames of 64 by 64", empty_frames);
    scale("pe", "small bitmaps", dll_of_bitmaps);
    scale("pe", "slowest: leaves that share one bitmap", shared_leaves);
}
