/*
 * librleguard: validates and decodes untrusted run-length images.
 *
 * The library never allocates, does no I/O and has no global state. The caller owns the context,
 * the input, the workspace and the output. A context serves one thread at a time, and any number
 * of files in turn:
 *
 *     rlg_context *context = rlg_context_init(malloc(rlg_context_size()), rlg_context_size());
 *     rlg_verdict verdict = rlg_validate(context, data, size);
 *
 * To decode: rlg_open, then rlg_next_image and rlg_decode for each image, then rlg_finish.
 *
 * Zero never means success: compare with RLG_OK and RLG_VALID. Later releases may add enumerators,
 * and fields at the end of the structs that the library hands out: do not allocate those yourself.
 */
#ifndef RLEGUARD_RLEGUARD_H
#define RLEGUARD_RLEGUARD_H

#include <stddef.h>
#include <stdint.h>

#if defined(RLG_BUILDING_DLL)
#define RLG_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define RLG_API __attribute__((visibility("default")))
#else
#define RLG_API
#endif

#if defined(__GNUC__)
#define RLG_MUST_USE __attribute__((warn_unused_result))
#else
#define RLG_MUST_USE
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define RLG_VERSION "1.1.0"

/* The version of the library that is running, in the form of RLG_VERSION. */
RLG_API const char *rlg_version(void);

typedef enum rlg_result {
    RLG_OK = 1,
    RLG_END = 2,    /* there are no more images, and the file is valid */
    RLG_FAILED = 3, /* the findings say why */
    RLG_MISUSE = 4, /* a wrong argument, or a call out of order; nothing was done */
} rlg_result;

typedef enum rlg_verdict {
    RLG_NO_VERDICT = 0, /* no file is open, or its walk has not ended */
    RLG_VALID = 1,      /* every image was checked to its end */
    RLG_INVALID = 2,
    RLG_UNSUPPORTED = 3, /* not a format or variant that the library checks */
    RLG_OVER_LIMIT = 4,  /* a limit, or a buffer that is too small, stopped the check */
} rlg_verdict;

/* Formats are numbered without gaps. */
typedef enum rlg_format {
    RLG_FORMAT_UNKNOWN = 0,
    RLG_FORMAT_RLE_DIB = 1,
    RLG_FORMAT_BMP = 2,
    RLG_FORMAT_DIB = 3,
    RLG_FORMAT_AVI = 4,
    RLG_FORMAT_UTAH = 5,
    RLG_FORMAT_TBMP = 6,
    RLG_FORMAT_PE = 7,
    RLG_FORMAT_MOHAWK = 8,
    RLG_FORMAT_RLE_DIB_2007 = 9, /* what is said of RLE-DIB images holds for these too */
} rlg_format;

#define RLG_FORMAT_BIT(format) (UINT64_C(1) << (format))

/* "rle-dib", "bmp" and so on; NULL for RLG_FORMAT_UNKNOWN and past the last format. */
RLG_API const char *rlg_format_name(rlg_format format);

/* ---- Codes ---- */

typedef enum rlg_severity {
    RLG_SEVERITY_ERROR = 1,   /* the file is invalid */
    RLG_SEVERITY_STOP = 2,    /* the check could not finish */
    RLG_SEVERITY_WARNING = 3, /* decodes one way only, but is off-spec or hides bytes */
    RLG_SEVERITY_NOTE = 4,    /* allowed, and worth knowing */
} rlg_severity;

/* Codes are numbered from 1 without gaps. A code's number and name never change. */
typedef enum rlg_code {
#define RLG_CODE(number, id, ...) RLG_##id = (number),
#include "codes.def"
#undef RLG_CODE
} rlg_code;

typedef struct rlg_code_info {
    rlg_code code;
    rlg_severity severity;
    const char *name;        /* "row-index-out-of-bounds" */
    const char *clause;      /* the rule's source: "RLE-DIB §15" (UTF-8) */
    const char *summary;     /* one line */
    const char *points_at;   /* what a finding's offset points at */
    const char *explanation; /* a short paragraph */
} rlg_code_info;

/* NULL if there is no such code. */
RLG_API const rlg_code_info *rlg_describe(rlg_code code);

/* ---- The context and its options ---- */

typedef struct rlg_context rlg_context;

RLG_API size_t rlg_context_size(void);

/*
 * Makes a context with the default options in `memory`, which may have any alignment. Returns
 * NULL if `memory` is NULL or too small. The context must not be moved, and needs no clean-up.
 */
RLG_API RLG_MUST_USE rlg_context *rlg_context_init(void *memory, size_t size);

typedef enum rlg_option {
    RLG_MAX_BYTES = 1,        /* the input's size; 512 MiB */
    RLG_MAX_PIXELS = 2,       /* pixels in one image; 2^26 */
    RLG_MAX_SIDE = 3,         /* width or height; 65,535 */
    RLG_MAX_TOTAL_PIXELS = 4, /* pixels in one file, every frame counted; 2^32 */
    RLG_MAX_IMAGES = 5,       /* images, frames or members in one file; 2^20 */
    RLG_MAX_WORK = 6,         /* input bytes visited; RLG_WORK_BY_SIZE */
    RLG_STRICT = 7,           /* 1: warnings make a file invalid; 0 */
    RLG_ARCHIVES = 8,         /* 1: open PE and Mohawk files; 0 */
    RLG_FORMATS = 9,          /* the RLG_FORMAT_BITs that the outermost file may have; 0, for any */
    RLG_STRAIGHT_ALPHA = 10,  /* 1: undo premultiplication in RGBA8 and BGRA8 output; 0 */
    RLG_PLAIN_CODE = 11,      /* 1: use no vector instructions, with the same results; 0 */
    RLG_MAX_UNCHECKED = 12,   /* the report's unchecked_bytes; UINT64_MAX, for no limit */
    RLG_ALL_BITMAPS = 13,     /* 1: a PE file's uncompressed bitmaps are members too; 0 */
    RLG_SALVAGE = 14,         /* 1: decode what can be of a damaged image, which stays invalid; 0 */
    RLG_TINT_ONLY = 15,       /* 1: the palette colours only the images that can be tinted; 0 */
} rlg_option;

/* As RLG_MAX_WORK: four times the input's size, plus 1 MiB. */
#define RLG_WORK_BY_SIZE UINT64_MAX

/* Options, policies, the palette and the trace hold for every file from the next rlg_open on. */
RLG_API RLG_MUST_USE rlg_result rlg_set_option(rlg_context *context, rlg_option option,
                                               uint64_t value);
RLG_API RLG_MUST_USE rlg_result rlg_get_option(const rlg_context *context, rlg_option option,
                                               uint64_t *value);

typedef enum rlg_policy {
    RLG_BY_SEVERITY = 0,
    RLG_ALLOW = 1, /* still reported, but no reason to refuse; not for an error or a stop */
    RLG_DENY = 2,  /* makes the file invalid */
} rlg_policy;

RLG_API RLG_MUST_USE rlg_result rlg_set_policy(rlg_context *context, rlg_code code,
                                               rlg_policy policy);

/*
 * The colour table for RLE-DIB's palette modes: `size` bytes of RGB triplets, which must outlive
 * their use. With NULL, the default, such images are grey.
 */
RLG_API RLG_MUST_USE rlg_result rlg_set_palette(rlg_context *context, const void *rgb, size_t size);

/* 65,536 RGB triplets. */
#define RLG_TINT_PALETTE_SIZE 196608

/*
 * Fills the first RLG_TINT_PALETTE_SIZE of the `size` bytes at `table` with a palette for
 * rlg_set_palette. It gives palette images of 8-bit values the hue of the colour 0xRRGGBB, and
 * keeps their saturation and lightness. Set RLG_TINT_ONLY with it: palette images of 5-bit values
 * cannot be tinted, and would take the table's first entries, which are almost black.
 */
RLG_API RLG_MUST_USE rlg_result rlg_fill_tint_palette(uint32_t rgb, void *table, size_t size);

/*
 * A debugging aid: `function` is called for each structure and token, with its position and a line
 * of ASCII whose wording may change. It must not use the context. NULL, the default, turns it off.
 */
typedef void rlg_trace_function(void *user, uint64_t offset, unsigned bit, const char *text);
RLG_API RLG_MUST_USE rlg_result rlg_set_trace(rlg_context *context, rlg_trace_function *function,
                                              void *user);

/* ---- Walking a file ---- */

typedef enum rlg_image_flag {
    RLG_IMAGE_ALPHA = 1 << 0,         /* the file stores alpha */
    RLG_IMAGE_PREMULTIPLIED = 1 << 1, /* colour is multiplied by that alpha */
    RLG_IMAGE_INDEXED = 1 << 2,       /* RLG_INDEX8 is available, and `palette` is set */
    RLG_IMAGE_PALETTE_MODE = 1 << 3,  /* RLE-DIB: values index the caller's palette */
    RLG_IMAGE_5_BIT = 1 << 4,         /* RLE-DIB: values have 5 bits, not 8 */
    RLG_IMAGE_HINT = 1 << 5,          /* RLE-DIB: the transparency hint */
} rlg_image_flag;

/* A sub-image, a frame or a picture. It and what it points at last until the walk moves on. */
typedef struct rlg_image {
    uint64_t index;     /* from 0, over the whole file */
    uint64_t offset;    /* where it starts in the outermost file */
    const char *member; /* its archive member ("4000/20031/1033", in ASCII), or NULL */
    rlg_format format;  /* the member's, in an archive */
    uint32_t flags;     /* rlg_image_flag */
    uint32_t width;     /* either may be 0 */
    uint32_t height;
    uint64_t picture; /* from 0 in each file or member; the tiles of a nine-patch share one */

    /* RLE-DIB. Any other image is the only tile of its picture, and has no DPI. */
    uint32_t tile_type; /* which borders there are: 1 left, 2 top, 4 right, 8 bottom */
    uint32_t tile;      /* from 0, row by row, in a grid of `tile_columns` by `tile_rows` */
    uint32_t tile_columns;
    uint32_t tile_rows;
    uint32_t dpi; /* the design DPI, or 0 if the image is not scalable */

    uint32_t palette_entries; /* how many of them the file, or the caller, defines */
    const uint8_t *palette;   /* 256 entries of R, G, B, A; or NULL */

    const uint8_t *comments; /* Utah: untrusted bytes of the input, strings that end in 0 if */
    size_t comments_size;    /* the file is sound */
} rlg_image;

typedef enum rlg_layout {
    RLG_RGBA8 = 1,
    RLG_BGRA8 = 2,
    RLG_INDEX8 = 3, /* one byte a pixel; for images with RLG_IMAGE_INDEXED */
    /* RLE-DIB only: the three channels as stored (0 for one that its mode lacks), then alpha. */
    RLG_CHANNELS8 = 4,
} rlg_layout;

/*
 * Starts on a file, leaving any other. `data` needs no padding, and must stay as it is until the
 * walk ends. RLG_FAILED says that the walk has ended already.
 */
RLG_API rlg_result rlg_open(rlg_context *context, const void *data, size_t size);

/*
 * The workspace that the next call needs, often 0. Ask after rlg_open (a Mohawk archive needs one
 * to be checked at all) and before rlg_decode (an AVI's canvas). The limits bound it.
 */
RLG_API size_t rlg_workspace_size(const rlg_context *context);

/*
 * Lends the context a workspace of any alignment, until it is replaced. The caller must not write
 * to it meanwhile. It must not overlap the context or the input. It may be replaced at any time,
 * but an AVI then repaints its earlier frames.
 */
RLG_API RLG_MUST_USE rlg_result rlg_set_workspace(rlg_context *context, void *memory, size_t size);

/*
 * Moves to the next image, which is within the limits; the one before is validated if it was not
 * decoded. When there is none, returns RLG_END for a valid file and RLG_FAILED for any other.
 */
RLG_API RLG_MUST_USE rlg_result rlg_next_image(rlg_context *context, const rlg_image **image);

/*
 * Checks and decodes the current image, once, into the `size` bytes at `pixels`. Rows are `stride`
 * bytes apart: 0 packs them, and a negative stride puts the bottom row first. Bytes between rows
 * are left alone. Unless the result is RLG_MISUSE every pixel is written, with zeros where it could
 * not be decoded; a buffer that is too short gets zeros in its whole rows. RLG_OK speaks for this
 * image only: rlg_finish judges the file.
 *
 * The output must not overlap the input or the workspace, with one exception that saves a copy: an
 * AVI's frame as packed RLG_INDEX8 may have the workspace itself as `pixels`.
 */
RLG_API RLG_MUST_USE rlg_result rlg_decode(rlg_context *context, rlg_layout layout, void *pixels,
                                           size_t size, ptrdiff_t stride);

/* Validates what is left of the file, and gives the verdict on all of it. */
RLG_API RLG_MUST_USE rlg_verdict rlg_finish(rlg_context *context);

/* rlg_open and rlg_finish in one. */
RLG_API RLG_MUST_USE rlg_verdict rlg_validate(rlg_context *context, const void *data, size_t size);

/* ---- The report ---- */

/* A field of a finding that does not apply. */
#define RLG_NONE UINT64_MAX

/* At most so many findings of one code are kept, and the rest are counted. */
#define RLG_MAX_REPEATS 8

typedef struct rlg_finding {
    rlg_code code;
    rlg_severity severity;
    int rejects;     /* 1 if, under the policy, it makes the file invalid */
    uint64_t offset; /* in the outermost file; at most its size */
    uint64_t bit;    /* within that byte, from the least significant */
    uint64_t length; /* of a span of bytes */
    uint64_t image;  /* an rlg_image's index */
    uint64_t row;    /* from the top */
    uint64_t expected;
    uint64_t actual;
    uint64_t omitted;    /* on the last one kept of a code: how many more there were */
    const char *member;  /* as in rlg_image */
    const char *message; /* ASCII, for people; its wording may change */
} rlg_finding;

typedef struct rlg_report {
    rlg_format format; /* of the outermost file */
    rlg_verdict verdict;
    uint64_t images;
    uint32_t width; /* of the first image */
    uint32_t height;
    uint64_t total_pixels;
    uint64_t unchecked_bytes; /* bytes that are not judged: comments, names, sound, code */
    uint64_t work;            /* as RLG_MAX_WORK counts it */
    size_t findings;
} rlg_report;

/* What is known so far. Both last until the next rlg_open; a finding past the last is NULL. */
RLG_API const rlg_report *rlg_get_report(const rlg_context *context);
RLG_API const rlg_finding *rlg_get_finding(const rlg_context *context, size_t index);

/*
 * The finding behind the verdict: the first one that calls for it. NULL for a valid file, and while
 * there is no verdict.
 */
RLG_API const rlg_finding *rlg_get_reason(const rlg_context *context);

#ifdef __cplusplus
}
#endif

#endif
