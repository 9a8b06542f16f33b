/*
 * The state of one thread of rle-convert. A function that takes a converter and returns false has
 * recorded the reason in the outcome.
 */
#ifndef RLG_TOOLS_CONVERTER_H
#define RLG_TOOLS_CONVERTER_H

#include "convert/batch.h"
#include "convert/plan.h"
#include "run/checker.h"
#include "system/pool.h"

#include <rleguard/encode.h>

/* Where the bytes of an output go. */
enum delivery {
    DELIVER_TO_FILES,
    DELIVER_TO_STREAM,    /* standard output, at once */
    DELIVER_AFTER_REPORT, /* standard output, for --framed */
};

struct converter {
    const struct options *options;
    struct checker *checker;
    const struct destination *destinations; /* the plan; NULL unless files are written */
    struct protected_files *protected_files;
    rlg_encoder *encoder; /* with --to rle-dib and --clean */
    void *encoder_memory;
    struct libdeflate_compressor *compressor; /* made for the first PNG */

    /* The rest is about the current input. */
    struct job *job;
    enum delivery delivery;
    struct destination destination; /* not used with DELIVER_TO_STREAM */
    struct buffer held; /* the outputs that wait for the report, unless they are too large */
    struct buffer pixels;
    struct buffer encoded;
    struct buffer last_scanlines; /* those of the last PNG, to tell whether a picture repeats */
    uint32_t last_width;
    struct buffer suffix;      /* goes between the stem and the extension of the next output */
    const char *extension;     /* of the next output, with its dot; NULL for that of --to */
    struct buffer has_several; /* a byte for each member: whether it gives several pictures */
    struct buffer slicings;    /* those of its pictures, if the report is to have them */
    struct output next_output; /* what the report says of it, apart from its name and sizes */
    struct batch batch;
    struct table used_names;
    uint64_t total_bytes; /* of all its outputs so far */
    bool dry_run;         /* outputs are counted and held, and not written */
    bool incomplete;      /* some picture is missing, so none of its files may be kept */
};

struct picture {
    uint32_t width;
    uint32_t height;
    bool premultiplied;
    bool has_palette;
};

/* If the true size overflows, this returns one that cannot be allocated. */
static inline uint64_t rgba_size(struct picture picture)
{
    const uint64_t pixels = (uint64_t)picture.width * picture.height;
    return pixels <= UINT64_MAX / 8 ? 4 * pixels : UINT64_MAX / 2;
}

/* Records why the input cannot be converted, and returns false. */
static inline bool fail_input(struct converter *converter, enum status status, const char *reason)
{
    struct outcome *outcome = &converter->checker->outcome;
    outcome->failure = worse_status(outcome->failure, status);
    put_string(&outcome->failure_message, reason);
    return false;
}

/* In either layout. */
static inline bool is_rle_dib(rlg_format format)
{
    return format == RLG_FORMAT_RLE_DIB || format == RLG_FORMAT_RLE_DIB_2007;
}

#endif
