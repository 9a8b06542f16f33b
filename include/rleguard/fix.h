/*
 * Fixing: writing a file again without its harmless faults, and changing no other byte. It is for
 * one's own files; to pass on a stranger's, clean it.
 *
 * In a BMP or a packed DIB, wrong size fields are corrected, the last row gets its padding, and
 * gaps and trailing data are taken out. The palette, the depth, the pixels and the profile stay. An
 * AVI gets its sizes and its frame count, and an icon its directory. An icon, a PCX or a TGA loses
 * its gaps, and every picture file its trailing data. Bytes that may belong to the picture, such as
 * rows or frames that a damaged header leaves out, stay with their finding. So do trailing zeros
 * that the policy allows, except after a PCX palette, which they would hide from other readers.
 */
#ifndef RLEGUARD_FIX_H
#define RLEGUARD_FIX_H

#include "rleguard.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A fixed file is longer than its original by no more than so many bytes. */
#define RLG_FIX_GROWTH 16

/*
 * Writes the fixed file into the `capacity` bytes at `file`, which must not overlap `data`, and
 * validates it under the context's limits and policy. The original need not pass that policy. A
 * capacity of `size + RLG_FIX_GROWTH` is always enough.
 *
 * RLG_OK says that the `*length` bytes at `file` are valid, and decode to the same pictures as
 * `data`. The report is then theirs. A file that has none of those faults comes out as it went in,
 * and so does an archive, which needs a workspace as for rlg_validate.
 *
 * After RLG_FAILED the report says what is still wrong, with offsets into `data`. Nothing is fixed
 * in a file that has an error, as its spare bytes may belong to the picture. `*length` is then 0,
 * or with RLG_BUFFER_TOO_SMALL the capacity that is needed.
 */
RLG_API RLG_MUST_USE rlg_result rlg_fix(rlg_context *context, const void *data, size_t size,
                                        void *file, size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
