/* The instructions of a Utah RLE image, up to its EOF or the file's end. */
#ifndef RLG_FORMATS_UTAH_INSTRUCTIONS_H
#define RLG_FORMATS_UTAH_INSTRUCTIONS_H

#include "core/limits.h"
#include "formats/utah/paint.h"

/*
 * Both run the same instructions, and the second also paints their data. They move `file` past the
 * image, or return false after an error or a stop.
 */
/*@ requires APART(walk, file) && \valid(header) && \separated(header, walk, file);
    requires is_reader(*file) && header->colours <= UINT8_MAX;
    assigns BUDGET(walk), *file;
    ensures is_reader(*file); */
MUST_USE bool rlg_utah_check_instructions(struct walk *walk, const struct utah_header *header,
                                          struct reader *file);
/*@ PROVED_FOR(!walk->avx2);
    requires APART(walk, file) && APART(header, painter) && \separated(header, walk, file, painter);
    requires is_reader(*file) && header->colours <= UINT8_MAX && IS_PAINTER(painter);
    assigns BUDGET(walk), *file, PAINTED(painter);
    ensures is_reader(*file); */
MUST_USE bool rlg_utah_paint_instructions(struct walk *walk, const struct utah_header *header,
                                          struct reader *file, struct utah_painter *painter);

#endif
