/* A PE file's headers and section table, which map addresses (RVAs) to its bytes. */
#ifndef RLG_CONTAINERS_PE_SECTIONS_H
#define RLG_CONTAINERS_PE_SECTIONS_H

#include "core/poison.h"
#include "formats/walker.h"

struct sections {
    struct reader file;
    struct reader table;
    bool loader_rounds_offsets;
    uint8_t
        warned[(UINT16_MAX + 1) / 8]; /* a bit for each section that was reported as misaligned */
    GUARD(after_warned)
};

/* An address, and what to report if its bytes are not in the file. */
struct pointer {
    uint64_t rva;
    size_t field; /* the offset of the field that holds the address */
    rlg_code code;
    size_t blamed; /* the offset for `code` */
};

/*@ // The table has at most 65,535 headers of 40 bytes.
    predicate has_sections(struct sections s) =
        is_reader(s.file) && is_reader(s.table) && s.table.end - s.table.start <= UINT16_MAX * 40;

    // An address has 32 bits, or is the sum of two that have.
    predicate is_pointer(struct pointer p) = p.rva <= 2 * UINT32_MAX && is_code(p.code);

    predicate is_part(struct reader r, struct reader whole) =
        is_reader(r) && r.file == whole.file && whole.start <= r.start && r.end <= whole.end; */

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_pe(struct reader input);

/* Finds the root of the resource tree. False after a finding, also if there are no resources. */
/*@ requires is_reader(input);
    assigns BUDGET(walk), *sections, *root;
    ensures is_reader(sections->file);
    ensures \result ==> has_sections(*sections) && is_pointer(*root) && root->rva <= UINT32_MAX; */
MUST_USE bool rlg_pe_read_headers(struct walk *walk, struct reader input, struct sections *sections,
                                  struct pointer *root);

/* What lies at an address: a struct of fields, which is copied to `head`, and then a body. */
struct extent {
    uint8_t *head;
    size_t head_size;
    uint64_t body_size;
};

#define HEAD_AND_BODY(fields, size) ((struct extent){(uint8_t *)(fields), sizeof *(fields), size})

/* Reads what `pointer` points at, which must lie in one section. False after a finding. */
/*@ requires has_sections(*sections) && is_pointer(pointer);
    requires extent.head_size <= UINT32_MAX && extent.body_size <= UINT32_MAX;
    requires \valid(extent.head + (0 .. extent.head_size - 1));
    assigns FINDINGS(walk), sections->warned[..], extent.head[0 .. extent.head_size - 1], *body;
    ensures \result ==> is_part(*body, sections->file);
    ensures \result ==> extent.head_size <= body->start == body->at == body->end - extent.body_size;
 */
MUST_USE bool rlg_pe_read(struct walk *walk, struct sections *sections, struct pointer pointer,
                          struct extent extent, struct reader *body);

#endif
