/* Contracts for what the proved files call. docs/proofs.md explains each assumption. */
#ifndef RLG_PROOFS_OUTSIDE_H
#define RLG_PROOFS_OUTSIDE_H

/* See fast.h as an x86-64 build does, with its test of walk->avx2. */
#include "core/cpu.h"
#undef HAVE_AVX2
#define HAVE_AVX2 1

#include "formats/rle_dib/fast.h"
#include "formats/rle_dib/rle_dib.h"
#include "formats/rle_dib/tokens.h"

/* ---- Assumed: these are called, and their bodies are not seen. ---- */

//@ assigns FINDINGS(walk);
void rlg_add_finding(struct walk *walk, rlg_code code, uint64_t offset, uint64_t bit,
                     uint64_t length, uint64_t expected, uint64_t actual);

//@ assigns FINDINGS(walk); ensures !\result;
bool rlg_report_with_detail(struct walk *walk, rlg_code code, uint64_t offset, uint64_t expected,
                            uint64_t actual, const char *detail);

//@ requires walk->options.trace != \null; assigns \nothing;
void rlg_add_trace(const struct walk *walk, uint64_t position, const char *text, uint64_t a,
                   uint64_t b, uint64_t c);

//@ assigns walk->image.flags, walk->image.palette, walk->image.palette_entries, *palette;
void rlg_rle_dib_attach_palette(struct walk *walk, struct palette *palette);

/* ---- Excluded: it is proved that plain validation never calls these. ---- */

//@ requires \false; assigns \nothing;
bool rlg_rle_dib_paint_row(struct walk *walk, const struct payload *payload,
                           struct bit_cursor *cursor, struct painter *painter, uint32_t y);

//@ requires \false; assigns \nothing;
void rlg_rle_dib_begin_row(struct painter *painter, uint32_t y);

//@ requires \false; assigns \nothing;
bool rlg_rle_dib_end_row(struct painter *painter);

//@ requires \false; assigns \nothing;
void rlg_rle_dib_expand_token(struct painter *painter, const struct bit_cursor *cursor,
                              const struct token *token, uint32_t plane, uint32_t at);

//@ requires \false; assigns \nothing;
void rlg_rle_dib_opaque_run(struct painter *painter, uint32_t column, uint32_t count);

//@ requires \false; assigns \nothing;
void rlg_rle_dib_transparent_run(struct painter *painter, uint32_t column, uint32_t count);

//@ requires \false; assigns \nothing;
uint32_t rlg_rle_dib_fast_rows(struct walk *walk, const struct payload *payload,
                               struct painter *painter, size_t *used_end);

//@ requires \false; assigns \nothing;
void rlg_clear_rows(const struct surface *surface, size_t first, size_t end);

//@ requires \false; assigns \nothing;
static inline void poison_plane_guards(struct planes *planes);

/* ---- Proved: inline functions of layout.h, paint.h and fast.h. ---- */

//@ assigns \nothing; ensures 1 <= \result <= 3;
static inline uint32_t tile_columns(uint32_t tile_type);

//@ assigns \nothing; ensures 1 <= \result <= 3;
static inline uint32_t tile_rows(uint32_t tile_type);

//@ assigns \nothing; ensures 1 <= \result <= MAX_TILES;
static inline uint32_t tile_count(uint32_t tile_type);

//@ assigns \nothing;
static inline uint32_t file_header_size(bool is_2007);

//@ assigns \nothing; ensures 1 <= \result.size_width <= 4;
static inline struct records records_of(struct file_header header);

//@ requires dpi_code < 8; assigns \nothing;
static inline uint32_t design_dpi(uint32_t dpi_code);

//@ assigns \nothing; ensures 1 <= \result <= 8;
static inline uint32_t run_bits_for(uint32_t width);

//@ assigns \nothing; ensures 1 <= \result <= 3;
static inline uint32_t colour_channels(bool palette_mode, bool is_8_bit);

//@ assigns \nothing; ensures walk->options.palette == \null ==> !\result;
static inline bool uses_palette(const struct walk *walk, const struct payload *payload);

//@ assigns \nothing; ensures walk->options.palette == \null ==> !\result;
static inline bool palette_is_short(const struct walk *walk, const struct payload *payload);

//@ requires painter == \null; assigns \nothing;
static inline void clear_failed_rows(const struct painter *painter, uint32_t first, uint32_t end);

//@ requires !walk->avx2; assigns \nothing; ensures \result == 0;
static inline uint32_t walk_fast_rows(struct walk *walk, const struct payload *payload,
                                      struct painter *painter, size_t *used_end);

#endif
