#include "support/avi_layout.h"

#include <string.h>

static const struct dib dib = {.width = 2, .height = 1, .bits = 8, .colours = 2};
size_t mark;

static void put_plain_chunk(struct bytes *file, const char *tag, size_t frames)
{
    if (strcmp(tag, "avih") == 0)
        put_avih(file, dib, frames);
    else if (strcmp(tag, "vids") == 0 || strcmp(tag, "auds") == 0 || strcmp(tag, "txts") == 0)
        put_strh(file, tag, frames);
    else if (strcmp(tag, "strf") == 0)
        put_strf(file, dib);
    else if (strcmp(tag, "idx1") == 0)
        put_chunk(file, tag, BYTES('0', '0', 'd', 'c', 0, 0, 0, 0, 4, 0, 0, 0, 6, 0, 0, 0));
    else if (strcmp(tag, "JUNK") == 0)
        put_chunk(file, tag, BYTES(0, 0, 0));
    else
        put_chunk(file, tag, BYTES(1, 1, 1, 0, END_OF_BITMAP));
}

struct bytes *laid_out(const char *layout, size_t frames)
{
    struct bytes *file = hold((struct bytes){0});
    size_t open[8] = {0};
    size_t depth = 0;
    for (const char *c = layout; *c != '\0'; c++) {
        char name[] = "LIST....";
        if (*c == '^') {
            mark = file->size;
        } else if (*c == ')') {
            end_chunk(file, open[--depth % 8]);
        } else if (*c != ' ' && c[4] != '(') {
            put_plain_chunk(file, memcpy(name + 4, c, 4), frames);
            c += 3;
        } else if (*c != ' ') {
            memcpy(name, strncmp(c, "AVI", 3) == 0 ? "RIFF" : "LIST", 4);
            memcpy(name + 4, c, 4);
            open[depth++] = begin_chunk(file, name);
            c += 4;
        }
    }
    return file;
}

const rlg_finding *assert_marked(rlg_code code, size_t distance, const char *name,
                                 const char *layout)
{
    const struct bytes *file = laid_out(layout, 1);
    return assert_shows(code, mark + distance, name, file);
}
