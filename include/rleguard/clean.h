/*
 * Cleaning: writing a file again, in its own format, from its picture alone. The copy has a form
 * that common readers all show alike, and what no reader shows is gone. Cleaning twice changes
 * nothing. docs/cleaning.md gives the form for each format.
 *
 * rlg_measure_clean and rlg_clean open `data` in the context and validate it, under the context's
 * limits and policy. They fail unless it is valid, and the report then says why. With RLG_SALVAGE
 * they also take an invalid or unsupported file of which an image can be decoded; the report's
 * verdict stays as it is, unless a limit is met. An archive is always unsupported, since code
 * cannot be cleaned.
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
 * Writes the clean copy. `file`, `capacity` and `length` are as in encode.h; a length that did not
 * fit may be a few bytes more than the file then takes. Of the encoder's options, RLG_KEEP_PALETTE,
 * RLG_BACKGROUND and RLG_MAX_OUTPUT_BYTES apply.
 *
 * The copy is validated strictly before RLG_OK is returned. The only warnings that it may have are
 * those about the picture itself, which docs/cleaning.md lists.
 */
RLG_API RLG_MUST_USE rlg_result rlg_clean(rlg_encoder *encoder, rlg_context *context,
                                          const void *data, size_t size, void *file,
                                          size_t capacity, size_t *length);

/*
 * What a file can have that its clean copy lacks; docs/cleaning.md lists each case. The bits are
 * used in order, without gaps.
 */
typedef enum rlg_loss {
    RLG_LOSS_SOUND = 1 << 0,
    RLG_LOSS_OTHER_STREAMS = 1 << 1, /* of an AVI, such as subtitles */
    RLG_LOSS_PROFILE = 1 << 2,       /* a colour profile, gamma or primaries */
    RLG_LOSS_COMMENTS = 1 << 3,
    RLG_LOSS_METADATA = 1 << 4,       /* such as names, dates or an image's position */
    RLG_LOSS_EXTRA_CHANNELS = 1 << 5, /* of a Utah image, after the third */
    RLG_LOSS_HIDDEN_BYTES = 1 << 6,   /* bytes that no structure uses */
    RLG_LOSS_PALETTE = 1 << 7,        /* entries were blackened or merged, or maps applied */
    RLG_LOSS_HIDDEN_COLOUR = 1 << 8,  /* colour under an alpha of 0, or beyond its alpha */
    RLG_LOSS_SKIPPED_PIXELS = 1 << 9, /* they were transparent, and are painted now */
    RLG_LOSS_DEPTH = 1 << 10,         /* the copy has other bits for a pixel or a channel */
    RLG_LOSS_ALPHA = 1 << 11,         /* by RLG_BACKGROUND, or because it was not meant */
    RLG_LOSS_IMAGES = 1 << 12,        /* they were empty, or could not be read */
    RLG_LOSS_DAMAGE = 1 << 13,        /* the file was salvaged, and pixels may be missing */
} rlg_loss;

/* The rlg_loss bits of the copy that the encoder's last rlg_clean wrote; 0 if that failed. */
RLG_API uint32_t rlg_get_losses(const rlg_encoder *encoder);

/* "sound", "hidden-colour" and so on, as in a report's `dropped`. NULL unless it is one loss. */
RLG_API const char *rlg_loss_name(rlg_loss loss);

#ifdef __cplusplus
}
#endif

#endif
