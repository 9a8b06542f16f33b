#include <gdk-pixbuf/gdk-pixbuf.h>

#include "reader.h"

bool read_file(const char *path)
{
    const GdkPixbuf *image = gdk_pixbuf_new_from_file(path, NULL);
    if (image == NULL)
        return false;
    const GdkPixbuf *rgba = gdk_pixbuf_add_alpha(image, FALSE, 0, 0, 0);
    put_picture(gdk_pixbuf_get_width(rgba), gdk_pixbuf_get_height(rgba),
                gdk_pixbuf_read_pixels(rgba), gdk_pixbuf_get_rowstride(rgba));
    return true;
}
