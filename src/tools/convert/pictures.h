/* Converts every picture of an input that is in one of the library's formats. */
#ifndef RLG_TOOLS_PICTURES_H
#define RLG_TOOLS_PICTURES_H

#include "convert/converter.h"

void convert_pictures(struct converter *converter);

#endif
