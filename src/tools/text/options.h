/* The command lines of both tools. */
#ifndef RLG_TOOLS_OPTIONS_H
#define RLG_TOOLS_OPTIONS_H

#include "text/buffer.h"

#include <rleguard/rleguard.h>

enum tool {
    TOOL_VALIDATE = 1,
    TOOL_CONVERT = 2,
    TOOL_BOTH = TOOL_VALIDATE | TOOL_CONVERT,
};

enum action {
    ACTION_RUN,
    ACTION_HELP,
    ACTION_VERSION,
    ACTION_EXPLAIN,
    ACTION_LIST_CODES,
};

enum sandbox_mode {
    SANDBOX_AUTO = 1,
    SANDBOX_REQUIRE,
    SANDBOX_OFF,
};

enum target {
    TO_OWN_FORMAT, /* --clean, --fix and --extract */
    TO_PNG,
    TO_RGBA,
    TO_RLE_DIB,
};

enum {
    MAX_JOBS = 256,
    MAX_GLOBS = 256,
    MAX_FLAG_ROWS = 128,
    DEFAULT_COMPRESSION = 1,
    MAX_COMPRESSION = 12,
    /* One for each code, and one for the unused number 0. */
#define RLG_CODE(...) +1 /* NOLINT(bugprone-macro-parentheses): a term of the sum below */
    POLICY_SLOTS = 1
#include <rleguard/codes.def>
#undef RLG_CODE
};

struct limit {
    bool given;
    uint64_t value;
};

struct globs {
    const char *patterns[MAX_GLOBS];
    size_t count;
};

/* Strings point into the arguments, or into the policy file's values. */
struct options {
    enum tool tool;
    enum action action;
    char **inputs;
    size_t input_count;
    struct limit limits[RLG_MAX_UNCHECKED + 1]; /* by rlg_option */
    const char *palette;
    enum sandbox_mode sandbox;
    uint32_t jobs; /* 0: one for each core */
    bool quiet;
    bool framed;
    bool on_command_line[MAX_FLAG_ROWS]; /* by flag_index */
    const char *policy_file;
    struct globs includes, excludes;
    bool follow_links;
    bool vector;

    /* Checking and reporting. */
    rlg_code explain;
    const char *files_from;
    const char *baseline;
    uint64_t formats;
    uint8_t policy[POLICY_SLOTS]; /* rlg_policy, by code */
    bool json, strict, archives, all_bitmaps, skip_unsupported, null, verbose, sha256, dump;
    bool allow_empty, sarif, summary, map;

    /* Converting. */
    const char *output; /* a folder, "-", or NULL for each input's own */
    enum target to;
    struct limit max_outputs, max_output_bytes;
    uint32_t size[2];   /* width and height; 0 if not given */
    uint32_t slices[4]; /* left, top, right, bottom */
    uint32_t dpi;
    uint32_t image;
    uint32_t tint; /* 0xRRGGBB */
    uint32_t compression;
    bool has_compression;
    uint32_t background; /* 0xRRGGBB */
    bool clean, keep_palette, has_background;
    bool fix, extract, force, premultiplied;
    bool straight_alpha, salvage, compose, hint, has_slices, has_dpi, has_image, has_tint;
};

/*
 * `arguments` are those after the program's name; the inputs are gathered at their front. For wrong
 * usage it returns false, and puts one line that is safe to print in `error`.
 */
bool parse_options(enum tool tool, char **arguments, size_t count, struct options *options,
                   struct buffer *error);

/* Call this after any policy file is read. It sets what flags imply, and fails on a conflict. */
bool finish_options(struct options *options, struct buffer *error);

static inline const char *tool_name(enum tool tool)
{
    return tool == TOOL_VALIDATE ? "rle-validate" : "rle-convert";
}

/* "-" stands for standard input or output. */
static inline bool is_dash(const char *argument)
{
    return argument != NULL && strcmp(argument, "-") == 0;
}

#endif
