/* The rows of a PCX file, run-length coded or not. */
#ifndef RLG_FORMATS_PCX_ROWS_H
#define RLG_FORMATS_PCX_ROWS_H

#include "core/limits.h"
#include "formats/pcx/header.h"
#include "formats/pcx/paint.h"

#ifdef __FRAMAC__
/* For contracts: the output, or nothing without a painter. */
/* clang-format off */
#define OUTPUT_OF(painter) output_start[0 .. (painter != \null ? output_size : 0) - 1]
/* clang-format on */
#endif

/* Walks the rows, and returns how many were whole. `painter` is NULL when validating. */
/*@ requires painter == \null || IS_PCX_PAINTER(painter);
    requires is_reader(*file) && is_pcx_shape(shape);
    assigns FINDINGS(walk), walk->halted, *file, OUTPUT_OF(painter);
    ensures is_reader(*file) && file->file == \old(file->file);
    ensures file->start == \old(file->start) && file->end == \old(file->end); */
uint32_t rlg_pcx_walk_rows(struct walk *walk, struct reader *file, struct pcx_shape shape,
                           const struct pcx_painter *painter);

#endif
