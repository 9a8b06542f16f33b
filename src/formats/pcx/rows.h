/* The rows of a PCX file, run-length coded or not. */
#ifndef RLG_FORMATS_PCX_ROWS_H
#define RLG_FORMATS_PCX_ROWS_H

#include "core/limits.h"
#include "formats/pcx/header.h"
#include "formats/pcx/paint.h"

/* Walks the rows, and returns how many were whole. `painter` is NULL when validating. */
/*@ PROVED_FOR(painter == \null);
    requires is_reader(*file) && is_pcx_shape(shape);
    assigns FINDINGS(walk), walk->halted, *file;
    ensures is_reader(*file); */
uint32_t rlg_pcx_walk_rows(struct walk *walk, struct reader *file, struct pcx_shape shape,
                           const struct pcx_painter *painter);

#endif
