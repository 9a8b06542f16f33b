/* Microsoft RLE in a still picture: a BMP file, or a packed DIB, which lacks the file header. */
#ifndef RLG_FORMATS_MICROSOFT_BITMAP_H
#define RLG_FORMATS_MICROSOFT_BITMAP_H

#include "formats/microsoft/header.h"

struct bitmap {
    size_t start;
    struct dib_header header;
    struct palette palette;
    struct reader tokens; /* up to the input's end, or to a profile that follows them */
    bool profile_follows;
    struct reader tail; /* what comes after such a profile */
    bool begun;
    bool tokens_ended; /* without an error, so that their size is known */
};

bool rlg_is_bmp(struct reader input);
extern const struct walker rlg_bmp_walker;
bool rlg_is_dib(struct reader input);
extern const struct walker rlg_dib_walker;

#endif
