/* A context with the memory that a caller lends it, and the careful walk that others must match. */
#ifndef RLG_FUZZ_MODEL_H
#define RLG_FUZZ_MODEL_H

#include "harness/settings.h"

struct input {
    const uint8_t *data; /* a heap block of its exact size */
    size_t size;
    struct settings settings;
};

/* Starts as all zeros, and is kept from one input to the next. */
struct caller {
    rlg_context *context;
    uint8_t *memory;
    uint8_t *pristine; /* the start of the context, as rlg_context_init left it */
    uint8_t *workspace;
    size_t workspace_size;
    uint8_t filling; /* of new memory: the model's differs, so that a use of it shows */
};

/*
 * Gives the caller a context with these settings, no workspace and no open file. The formats' state
 * stays as the last file left it, as it does in a real program.
 */
void start_caller(struct caller *caller, const struct settings *settings);

/* Replaces the workspace with one at an odd address. The old one is freed, so a use is seen. */
void lend_workspace(struct caller *caller, size_t size);
/* Does so if the next call needs one of another size. */
void lend_needed_workspace(struct caller *caller);

/* For the next file. A trace turns the fast loops off. */
void set_way(const struct caller *caller, const struct input *input, bool plain, bool traced);

struct decoded_image {
    rlg_image image; /* what it points at is gone */
    rlg_result result;
    uint8_t *rgba;
    uint8_t first_colour[3]; /* of its palette, if it has one */
};

/* The outcome of decoding every image to packed RGBA8 with plain code. */
struct model {
    struct caller caller; /* its context holds the report */
    struct decoded_image *images;
    size_t count;
    size_t room;
};

/* Replaces what the model held. It starts as all zeros. */
void make_model(struct model *model, const struct input *input, bool traced);

/* Requires that the model has this image, and returns it. */
const struct decoded_image *find_in_model(const struct model *model, const rlg_image *image);

#endif
