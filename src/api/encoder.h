/* The inside of an encoder, for the calls that write files. */
#ifndef RLG_API_ENCODER_H
#define RLG_API_ENCODER_H

#include "containers/avi/write.h"
#include "formats/rle_dib/write_file.h"
#include "formats/tbmp/compress.h"
#include "rleguard/encode.h"

struct rlg_encoder {
    uint64_t option[RLG_KEEP_PALETTE + 1];
    union {
        struct file_writer rle_dib;
        struct avi_writer avi;
        struct tbmp_match_table tbmp;
    } writer;
};

/* Clears `*length` even if an argument is wrong, so that no old length passes for a new one. */
static inline bool check_output(const rlg_encoder *encoder, const void *file, size_t capacity,
                                size_t *length)
{
    if (length == NULL)
        return false;
    *length = 0;
    return encoder != NULL && (file != NULL || capacity == 0);
}

/* The encoder is the caller's memory, so its guards must not stay poisoned when a call returns. */
static inline void unpoison_writer(rlg_encoder *encoder)
{
    UNPOISON(&encoder->writer, sizeof encoder->writer);
}

#endif
