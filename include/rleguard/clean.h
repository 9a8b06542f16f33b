/*
 * Cleaning: writing a file again, in its own format, from its picture alone. Whatever else the file
 * held is gone, so two files with one picture give the same bytes, and cleaning twice changes
 * nothing. docs/cleaning.md says what the picture is in each format.
 *
 * Both calls open `data` in the context and walk it to its end, under the context's limits and
 * policy. They fail unless it is valid, and the report then says why. With RLG_SALVAGE they also
 * take an invalid or unsupported file of which an image can be decoded; the report's verdict stays
 * as it is. An archive is always unsupported, since code cannot be cleaned.
 *
 * A later release may write the same picture in other bytes.
 */
#ifndef RLEGUARD_CLEAN_H
#define RLEGUARD_CLEAN_H

#include "encode.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `*workspace_size` is what rlg_clean needs from rlg_set_workspace: at most two pictures. */
RLG_API RLG_MUST_USE rlg_result rlg_measure_clean(rlg_context *context, const void *data,
                                                  size_t size, size_t *workspace_size);

/*
 * Writes the clean file. `file`, `capacity` and `length` are as in encode.h. Of the encoder's
 * options, only RLG_KEEP_PALETTE plays a part. A length that did not fit may be a few bytes more
 * than the file then takes. A file of RLG_FORMAT_DIB may be recognised only if RLG_FORMATS names it
 * alone, if that held for the input.
 */
RLG_API RLG_MUST_USE rlg_result rlg_clean(rlg_encoder *encoder, rlg_context *context,
                                          const void *data, size_t size, void *file,
                                          size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
