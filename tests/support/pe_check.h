/* What the tests of PE files share. A file made here is held, and RLG_ARCHIVES is set for it. */
#ifndef RLG_TESTS_PE_CHECK_H
#define RLG_TESTS_PE_CHECK_H

#include "pe/writer.h"
#include "support/microsoft_check.h"

/* Offsets of the first section's fields. */
enum {
    VIRTUAL_SIZE = PE_SECTIONS + 8,
    SECTION_RVA = PE_SECTIONS + 12,
    RAW_SIZE = PE_SECTIONS + 16,
    RAW_OFFSET = PE_SECTIONS + 20,
};

/* A member of each format, and the size of the Microsoft ones. */
extern struct bytes as_dib, as_bmp, as_avi, as_rle_dib;
extern const struct dib member_dib;
/* Makes them: the set-up of a cmocka group. */
int make_members(void **state);

struct bytes *of_resources(struct resource *resources, size_t count);

/* A file of one resource, which is then `sole`. That of single() is the bitmap 2/7/1033. */
struct bytes *named(const char *type, const char *id, struct bytes data);
struct bytes *single(void);
extern struct resource sole;

/* Overwrites a little-endian field, and returns the file. */
struct bytes *changed(struct bytes *file, size_t offset, size_t width, uint64_t value);

#endif
