/*
 * The WebAssembly module's side of the npm package. It puts the tools' flags, checker and JSON
 * report around the library, so that the package gives the tools' results. An instance works on
 * one file at a time. js/src/engine.ts declares the exports for TypeScript.
 */
#ifndef RLG_JS_GLUE_H
#define RLG_JS_GLUE_H

#include "run/checker.h"

#define EXPORT(name) __attribute__((export_name(#name))) name

/* JavaScript reads this as an array of numbers, which is far faster than parsing JSON. */
struct description {
    double width, height, format, index, picture, tile, tiles, tile_type, dpi, duration;
    double is_premultiplied, is_damaged, is_member;
};

struct call {
    struct session session; /* only its options and its palette are used */
    struct checker checker;
    struct buffer text;   /* a message or JSON, for JavaScript to read */
    struct buffer output; /* pixels, or a clean copy */

    /* Decoding. */
    uint64_t images;          /* how many the check has found */
    double start;             /* the index of the first image that is still wanted */
    struct description image; /* of the one in the output */
    bool holds_first_image;   /* the check has decoded it, and JavaScript has not had it yet */
};

extern struct call call;

/* Empties `call.text` and returns it. */
struct buffer *new_text(void);

/* ---- call.c ---- */

void *EXPORT(allocate)(size_t size);
void EXPORT(release)(void *memory);
const char *EXPORT(text_data)(void);
size_t EXPORT(text_size)(void);
const char *EXPORT(output_data)(void);
size_t EXPORT(output_size)(void);
const struct description *EXPORT(image_description)(void);
const char *EXPORT(format_name)(rlg_format format);

/* Forgets the last call's file and options. */
void EXPORT(begin)(bool cleans);

/* Call this after the options are set. Returns where the input goes; or NULL, and a report. */
char *EXPORT(reserve_input)(double size);

/* JavaScript works out the input's SHA-256, if the options ask for it. */
bool EXPORT(wants_digest)(void);
void EXPORT(set_digest)(const uint8_t *sha256);

/* Records that the time is up. */
void EXPORT(cancel)(void);

/* Puts the JSON report in the text. */
void EXPORT(write_report)(void);

/* Puts the code's explanation in the text; or returns false, and the text says what is wrong. */
bool EXPORT(explain)(const char *code);

/* ---- settings.c. After false, the text says what is wrong. Strings must last the call. ---- */

/* `flag` is one of the tools', and `value` is NULL for a switch. */
bool EXPORT(set_flag)(const char *flag, const char *value);

/* Keeps a policy from turning this switch on. */
bool EXPORT(clear_flag)(const char *flag);

void EXPORT(set_palette)(char *rgb, size_t size);

/* A policy's lines come after the flags, which win over them. */
void EXPORT(start_policy)(void);
bool EXPORT(add_to_policy)(const char *name, char *value);
bool EXPORT(finish_policy)(void);

/* Returns the place of `word` in a list that starts at 1, or 0. Each name ends in 0; "" ends it. */
unsigned EXPORT(find_option)(const char *word, const char *names);

/* ---- walk.c. After false or STEP_REFUSED, the report says why. ---- */

enum step {
    STEP_REFUSED = 0,
    STEP_IMAGE = 1, /* the output has its pixels, and the text its member */
    STEP_LAST_IMAGE = 2,
    STEP_END = 3,
};

void EXPORT(check)(void);

/* Checks the whole file, and returns whether its images may be decoded. */
bool EXPORT(start_decoding)(double start);

/* Decodes the next image that has pixels. */
enum step EXPORT(decode_next)(void);

/* Leaves the clean copy in the output. */
bool EXPORT(clean)(void);

#endif
