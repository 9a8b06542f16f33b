/*
 * The changes that fix a file: spans that are cut out or filled in, and fields that get another
 * value. All offsets are the original's.
 */
#ifndef RLG_FORMATS_EDITS_H
#define RLG_FORMATS_EDITS_H

#include "core/report.h"

enum {
    MOST_EDITS = 64 /* of each kind; each entry of an icon can take four fields */
};

struct splice {
    size_t offset;
    size_t removed;
    size_t added; /* zeros */
};

/* It has four bytes, is little-endian, and lies before every splice. */
struct field_edit {
    size_t offset;
    uint32_t value;
};

struct edits {
    struct splice splices[MOST_EDITS]; /* in the file's order, and apart */
    size_t splice_count;
    struct field_edit fields[MOST_EDITS];
    size_t field_count;
};

/* The file to fix. Its trailing data runs from `end` to `size`. */
struct original {
    const uint8_t *data;
    size_t size;
    size_t end;
};

/*
 * Each picture format plans its own edits, after a walk that has ended without an error. It must
 * leave trailing data that may be part of the picture.
 */
#define DECLARE(number, ID, id, name, extension, walker, ...)                                      \
    struct walker;                                                                                 \
    void rlg_##walker##_plan_fix(const struct walk *walk, const struct walker *state,              \
                                 struct original file, struct edits *edits);
/* NOLINTNEXTLINE(readability-redundant-declaration): formats may share a walker. */
RLG_FORMAT_TABLE(DECLARE, RLG_SKIP_ROW)
#undef DECLARE

/* Findings are capped, but the first of each code is always kept. */
static inline bool was_found(const struct walk *walk, rlg_code code)
{
    return walk->tally.kept[code] > 0;
}

static inline void cut_span(struct edits *edits, size_t start, size_t end)
{
    if (start < end)
        edits->splices[edits->splice_count++] = (struct splice){start, end - start, 0};
}

static inline void add_zeros(struct edits *edits, size_t offset, size_t count)
{
    edits->splices[edits->splice_count++] = (struct splice){offset, 0, count};
}

/* A field that cannot hold its value stays as it is, and so does its finding. */
static inline void set_field(struct edits *edits, size_t offset, uint64_t value)
{
    if (value <= UINT32_MAX)
        edits->fields[edits->field_count++] = (struct field_edit){offset, (uint32_t)value};
}

/* Where a byte of the original, which is not cut out, or its end comes to lie. */
static inline size_t edited_offset(const struct edits *edits, size_t offset)
{
    size_t edited = offset;
    for (size_t i = 0; i < edits->splice_count && edits->splices[i].offset <= offset; i++)
        edited = edited - min_size(edits->splices[i].removed, offset - edits->splices[i].offset) +
                 edits->splices[i].added;
    return edited;
}

/* The other way round. Zeros that were added count as the byte that follows them. */
static inline uint64_t original_offset(const struct edits *edits, uint64_t offset)
{
    for (size_t i = 0; i < edits->splice_count && edits->splices[i].offset <= offset; i++)
        offset = offset - min_u64(edits->splices[i].added, offset - edits->splices[i].offset) +
                 edits->splices[i].removed;
    return offset;
}

#endif
