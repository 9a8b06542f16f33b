/* The rows of BMP, AVI and PE in the table of growth. */
#ifndef RLG_BENCH_MICROSOFT_SCALE_H
#define RLG_BENCH_MICROSOFT_SCALE_H

void scale_microsoft(void);

#endif
