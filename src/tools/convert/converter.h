/* One thread of rle-convert, and the steps that it takes an input through. */
#ifndef RLG_TOOLS_CONVERTER_H
#define RLG_TOOLS_CONVERTER_H

#include "convert/batch.h"
#include "convert/plan.h"
#include "system/checker.h"
#include "system/pool.h"

#include <rleguard/encode.h>

struct converter {
    struct run *run;
    const struct options *options;
    struct protected_files *protected_files;
    struct checker checker;
    rlg_encoder *encoder; /* with --to rle-dib */
    void *encoder_memory;

    /* The input in hand. */
    struct job *job;
    const char *path;
    const struct destination *destination; /* NULL for standard output */
    struct buffer pixels;
    struct buffer encoded;
    struct buffer suffix;  /* of the next output's name: what goes between stem and extension */
    struct buffer several; /* for each file or member with pictures: whether it gives more than 1 */
    struct batch batch;
    struct table used_names;
    uint64_t output_bytes; /* of all its outputs so far */
    bool dry_run;          /* outputs are counted, and not written */
    bool failed;           /* none of its files may be kept */
};

struct picture {
    uint32_t width;
    uint32_t height;
    bool premultiplied;
};

/* Its size as RGBA, or more than can be allocated. */
static inline uint64_t bytes_of(struct picture picture)
{
    const uint64_t pixels = (uint64_t)picture.width * picture.height;
    return pixels <= UINT64_MAX / 8 ? 4 * pixels : UINT64_MAX / 2;
}

/* Each step that returns false has said why, with refuse() or in the outcome. */

/* pictures.c: every picture of an input in one of the library's formats. */
void convert_pictures(struct converter *converter);

/* to_rle_dib.c */
bool configure_encoder(struct converter *converter);
bool fits_rle_dib(struct converter *converter, struct picture picture);
/* From `pixels` into `encoded`. */
bool encode_rle_dib(struct converter *converter, struct picture picture);
/* Converts a PNG or RLE-DIB input. False if it is neither. */
bool convert_whole_file(struct converter *converter);

/* delivery.c */
bool refuse(struct converter *converter, enum status status, const char *reason);
/* Checks a number of outputs, and the least that their bytes add up to, against the limits. */
bool outputs_within_limits(struct converter *converter, uint64_t outputs, uint64_t bytes);
/* Gives the input's files their names if all went well, and removes them otherwise. */
void finish_delivery(struct converter *converter);
/* Writes the picture that is in `pixels`, as --to says. */
bool deliver_picture(struct converter *converter, struct picture picture);
/* `picture` is only for the log; it may be 0 by 0. */
bool deliver_bytes(struct converter *converter, const void *bytes, size_t size,
                   struct picture picture);

#endif
