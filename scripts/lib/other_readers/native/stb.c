#include <stb_image.h>

#include "reader.h"

bool read_file(const char *path)
{
    int width;
    int height;
    const uint8_t *rgba = stbi_load(path, &width, &height, NULL, 4);
    if (rgba == NULL)
        return false;
    put_picture(width, height, rgba, 4 * width);
    return true;
}
