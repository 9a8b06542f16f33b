#include <gd.h>

#include "reader.h"

bool read_file(const char *path)
{
    gdImagePtr image = gdImageCreateFromFile(path);
    if (image == NULL)
        return false;
    put_size(gdImageSX(image), gdImageSY(image));
    for (int y = 0; y < gdImageSY(image); y++) {
        for (int x = 0; x < gdImageSX(image); x++) {
            const int colour = gdImageGetTrueColorPixel(image, x, y);
            const int clearness = gdTrueColorGetAlpha(colour) * 255 / gdAlphaMax;
            const uint8_t rgba[] = {gdTrueColorGetRed(colour), gdTrueColorGetGreen(colour),
                                    gdTrueColorGetBlue(colour), 255 - clearness};
            put_pixels(rgba, 1);
        }
    }
    return true;
}
