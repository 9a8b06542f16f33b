/* The two inputs that --to rle-dib converts as whole files: PNG, and RLE-DIB itself. */
#ifndef RLG_TOOLS_TO_RLE_DIB_H
#define RLG_TOOLS_TO_RLE_DIB_H

#include "convert/converter.h"

/* Returns false only if the input is neither of them. */
bool convert_whole_file(struct converter *converter);

#endif
