/*
 * Builds a sample: a file, together with the pixels that it was meant to give. A generator follows
 * the format's description and its writer. Of the library it knows only the names of the
 * formats and codes.
 */
#ifndef RLG_TESTKIT_SAMPLE_H
#define RLG_TESTKIT_SAMPLE_H

#include "bytes.h"
#include "choices.h"
#include "rleguard/rleguard.h"

#define NO_FLAW ((rlg_code)0)
#define NOT_COUNTED UINT64_MAX

struct picture;

struct recipe {
    struct choices *choices;
    rlg_format format;
    rlg_code flaw;        /* the code that the file is to cause: one of nth_flaw's, or NO_FLAW */
    bool is_tiny;         /* for a member of an archive that has many */
    bool may_be_unsorted; /* A PE may have a tree that we accept, but Windows cannot search. */

    /* Picks among the ways to have the flaw. The first four turns give the most telling ones. */
    uint32_t turn;

    /*
     * With a picture there is no flaw, and the file is one spelling of that picture. It is valid,
     * but may have warnings. All that a clean copy keeps comes from the picture, and all else from
     * the choices, so two spellings clean to the same bytes. An archive takes no picture.
     */
    const struct picture *picture;

    /*
     * A loose file has no flaw either, but takes liberties after which only a decoder can tell its
     * verdict and its pixels. Most such files are valid or close to it.
     */
    bool is_loose;
};

struct image_size {
    uint32_t width;
    uint32_t height;
};

/* The pixels mean nothing if the flaw keeps the file from being valid. */
struct sample {
    struct bytes file;
    struct bytes sizes;   /* a struct image_size for each image */
    struct bytes rgba;    /* of all images, one after the other */
    struct bytes variant; /* the words of add_variant, each with its terminator */
    uint64_t unchecked;   /* what unchecked_bytes is if there is no flaw, or NOT_COUNTED */
};

/* The flaws that a file of this format can be given, from 0. Past the last, it is NO_FLAW. */
rlg_code nth_flaw(rlg_format format, size_t index);
size_t count_flaws(rlg_format format);

/* Any format that is not an archive. */
rlg_format choose_picture_format(struct choices *choices);
bool is_archive_format(rlg_format format);

/* Picks a recipe for our own fuzz targets. Half of them have a flaw, and some others are loose. */
struct recipe choose_recipe(struct choices *choices, rlg_format format);

/* A file without a flaw has no error and no warning, but may have notes. */
struct sample generate_sample(struct recipe recipe);
void free_sample(struct sample *sample);

/* The file of such a sample alone. The caller frees it. */
struct bytes generate_file(struct recipe recipe);

size_t count_images(const struct sample *sample);
struct image_size size_of_image(const struct sample *sample, size_t index);

#endif
