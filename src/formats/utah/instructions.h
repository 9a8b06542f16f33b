/* The instructions of a Utah RLE image, up to its EOF or the file's end. */
#ifndef RLG_FORMATS_UTAH_INSTRUCTIONS_H
#define RLG_FORMATS_UTAH_INSTRUCTIONS_H

#include "formats/utah/paint.h"

/*
 * One walker, compiled without painting and with it. Both move `file` past the image, or return
 * false after an error or a stop.
 */
MUST_USE bool rlg_utah_check_instructions(struct walk *walk, const struct utah_header *header,
                                          struct reader *file);
MUST_USE bool rlg_utah_paint_instructions(struct walk *walk, const struct utah_header *header,
                                          struct reader *file, struct utah_painter *painter);

#endif
