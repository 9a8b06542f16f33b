/* The parts, which main.c lists. Each adds its rows with race() and scale(). */
#ifndef RLG_BENCH_PARTS_H
#define RLG_BENCH_PARTS_H

void bench_rle_dib(void);
void bench_microsoft(void);
void bench_uncompressed(void);
void bench_common_bitmaps(void);
void bench_utah(void);
void bench_tbmp(void);
void bench_tga(void);
void bench_pcx(void);
void bench_clean(void);
void bench_png(void);
void bench_worst_cases(void);

#endif
