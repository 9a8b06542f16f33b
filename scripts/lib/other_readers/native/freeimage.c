#include <FreeImage.h>

#include "reader.h"

bool read_file(const char *path)
{
    FIBITMAP *stored = FreeImage_Load(FIF_BMP, path, 0);
    FIBITMAP *image = stored != NULL ? FreeImage_ConvertTo32Bits(stored) : NULL;
    if (image == NULL)
        return false;
    const int width = (int)FreeImage_GetWidth(image);
    const int height = (int)FreeImage_GetHeight(image);
    put_size(width, height);
    for (int y = height - 1; y >= 0; y--) {
        const uint8_t *pixel = FreeImage_GetScanLine(image, y);
        for (int x = 0; x < width; x++, pixel += 4) {
            const uint8_t rgba[] = {pixel[FI_RGBA_RED], pixel[FI_RGBA_GREEN], pixel[FI_RGBA_BLUE],
                                    pixel[FI_RGBA_ALPHA]};
            put_pixels(rgba, 1);
        }
    }
    return true;
}
