/*
 * WebAssembly's vector code for converting rows. Each function returns how many pixels it has
 * converted, and plain code does the rest.
 */
#ifndef RLG_PIXELS_ROWS_WASM_H
#define RLG_PIXELS_ROWS_WASM_H

#include "pixels/bit_fields.h"
#include "pixels/packed_indices.h"

#ifdef __wasm_simd128__
/* The fields must be of the kind FIELDS_ARE_BYTES. */
size_t rlg_convert_byte_fields_wasm(uint8_t *pixels, const uint8_t *row, size_t count,
                                    const struct bit_fields *fields);

/* The result is a multiple of 16. */
size_t rlg_expand_packed_indices_wasm(uint8_t *pixels, const uint8_t *packed, unsigned bits,
                                      size_t count, const struct colours *colours);
#endif

#endif
