/*
 * Writing RLE-DIB: from pixels, or from another RLE-DIB file, which sanitises it.
 *
 * Both write to the `capacity` bytes at `file`, which must overlap nothing else that is passed, and
 * set `*length` to the size of the whole file. If that is more than `capacity`, the result is
 * RLG_FAILED: call again with so much. NULL and 0 only measure, which takes as long as writing.
 * After any other failure `*length` is 0. Only after RLG_OK is there anything of use at `file`.
 * To write a file of unknown size in one pass, see rlg_set_grow.
 *
 * A later release may write the same picture in other bytes.
 */
#ifndef RLEGUARD_ENCODE_H
#define RLEGUARD_ENCODE_H

#include "rleguard.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Holds options and the search's tables. It serves one thread at a time, and any number of files.
 */
typedef struct rlg_encoder rlg_encoder;

/* As rlg_context_size and rlg_context_init. */
RLG_API size_t rlg_encoder_size(void);
RLG_API RLG_MUST_USE rlg_encoder *rlg_encoder_init(void *memory, size_t size);

/*
 * Lets the output grow, so that no file is written twice. When it needs more room, `function` is
 * called, and does as realloc: it returns `size` bytes that start with the output so far, or NULL
 * for the stop RLG_OUT_OF_MEMORY. The file is then in the memory that it returned last, and no
 * longer at `file`. `size` never passes RLG_MAX_OUTPUT_BYTES. NULL, the default, turns it off.
 */
typedef void *rlg_grow_function(void *user, size_t size);
RLG_API RLG_MUST_USE rlg_result rlg_set_grow(rlg_encoder *encoder, rlg_grow_function *function,
                                             void *user);

typedef enum rlg_encoder_option {
    RLG_SLICE_LEFT = 1, /* a nine-patch's fixed borders, in pixels; 0, for no such border */
    RLG_SLICE_TOP = 2,
    RLG_SLICE_RIGHT = 3,
    RLG_SLICE_BOTTOM = 4,
    RLG_DESIGN_DPI = 5,    /* 0 for a picture that never scales; 96 */
    RLG_PREMULTIPLIED = 6, /* 1: the pixels are premultiplied, and are stored as they are; 0 */
    RLG_HINT = 7,          /* 1: every tile gets RLG_IMAGE_HINT; 0 */
    RLG_KEEP_PALETTE = 8,  /* 1: an indexed clean copy keeps every entry and index; 0 */
    RLG_BACKGROUND = 9,    /* rlg_clean draws a picture with alpha on this 0xRRGGBB; RLG_NONE */
    /* Writing stops as soon as the file passes this size, with RLG_LIMIT_OUTPUT_BYTES; 4 GiB. */
    RLG_MAX_OUTPUT_BYTES = 10,
} rlg_encoder_option;

/* Any slice and DPI can be set: rlg_check_fit judges them. */
RLG_API RLG_MUST_USE rlg_result rlg_set_encoder_option(rlg_encoder *encoder,
                                                       rlg_encoder_option option, uint64_t value);

/* ---- From pixels ---- */

typedef enum rlg_fit {
    RLG_FIT_UNKNOWN = 0, /* there is no encoder */
    RLG_FITS = 1,
    RLG_UNFIT_DPI = 2,    /* it is not 0, 96, 120, 144, 168, 192, 216 or 240 */
    RLG_UNFIT_EMPTY = 3,  /* the picture has no pixels */
    RLG_UNFIT_SLICES = 4, /* they leave no pixel between them */
    RLG_UNFIT_SIZE = 5,   /* a tile is wider than 8,191 or higher than 4,095 */
} rlg_fit;

/* Whether the format can hold a picture of this size with these options; else the first reason. */
RLG_API RLG_MUST_USE rlg_fit rlg_check_fit(const rlg_encoder *encoder, uint32_t width,
                                           uint32_t height);

/* One line of ASCII, for people; its wording may change. NULL if there is no such value. */
RLG_API const char *rlg_describe_fit(rlg_fit fit);

/*
 * Writes one picture as a file that is valid under RLG_STRICT. `layout` is RLG_RGBA8 or RLG_BGRA8;
 * `size` and `stride` are as for rlg_decode. It is RLG_MISUSE if `size` does not cover the picture,
 * or the picture does not fit.
 */
RLG_API RLG_MUST_USE rlg_result rlg_encode(rlg_encoder *encoder, uint32_t width, uint32_t height,
                                           rlg_layout layout, const void *pixels, size_t size,
                                           ptrdiff_t stride, void *file, size_t capacity,
                                           size_t *length);

/* ---- From RLE-DIB ---- */

/*
 * Both calls open `data` in the context and walk it to its end, under the context's limits and
 * policy, as if RLG_FORMATS named RLE-DIB alone. If it is not valid, the result is RLG_FAILED and
 * the report says why.
 *
 * If RLG_FORMATS names RLG_FORMAT_RLE_DIB_2007, they read whichever of the two layouts it names.
 * The output is always RLG_FORMAT_RLE_DIB, which can hold all that a file of 2007 does.
 */

/* `*workspace_size` is what rlg_rewrite needs from rlg_set_workspace. */
RLG_API RLG_MUST_USE rlg_result rlg_measure_rewrite(rlg_context *context, const void *data,
                                                    size_t size, size_t *workspace_size);

/*
 * Writes the file again from its decoded values. Every image, tile, flag, palette index and the DPI
 * stay; unused bytes, shared rows, clipped runs and reserved bits go. So the only warnings that
 * remain are those about the picture itself: empty-image, patch-size-mismatch and
 * palette-index-out-of-range. The encoder's options play no part.
 */
RLG_API RLG_MUST_USE rlg_result rlg_rewrite(rlg_encoder *encoder, rlg_context *context,
                                            const void *data, size_t size, void *file,
                                            size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
