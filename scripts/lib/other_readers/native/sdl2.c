#include <SDL_image.h>

#include "reader.h"

bool read_file(const char *path)
{
    SDL_Surface *image = IMG_Load(path);
    const SDL_Surface *rgba =
        image != NULL ? SDL_ConvertSurfaceFormat(image, SDL_PIXELFORMAT_RGBA32, 0) : NULL;
    if (rgba == NULL)
        return false;
    put_picture(rgba->w, rgba->h, rgba->pixels, rgba->pitch);
    return true;
}
