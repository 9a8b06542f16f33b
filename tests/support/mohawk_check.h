/* What the tests of Mohawk archives share: one archive, and ways to build and change it. */
#ifndef RLG_TESTS_MOHAWK_CHECK_H
#define RLG_TESTS_MOHAWK_CHECK_H

#include "mohawk/writer.h"
#include "support/check.h"
#include "tbmp/writer.h"

enum {
    IMAGE_SIZE = 12,
    MOVIE_SIZE = 10,
};

extern struct mohawk_archive archive;
extern struct bytes *const file; /* its bytes */

/* The file table of the first has an image, a movie and another image. */
extern const struct resource usual[3];
extern const struct resource one_image[1];

/*
 * Replaces the archive, and sets RLG_ARCHIVES. There is a letter for each file: a digit is a 24-bit
 * image of one such grey pixel, and m is a movie. With `last`, the directory follows the files.
 */
void build(const char *letters, const struct resource *resources, size_t count, bool last);
void build_usual(void);
void build_small(void);

void move_file(size_t index, size_t start);
void resize_file(size_t index, size_t size);
/* Points a 16-bit offset field at `position`. */
void point(size_t field, size_t position);
void append(const char *bytes, size_t size);

/* The directory's bytes for one type without names, with so many resources and file entries. */
size_t entries_of(size_t resources, size_t files);

#endif
