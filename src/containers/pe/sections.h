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

//@ requires is_reader(input); assigns \nothing;
bool rlg_is_pe(struct reader input);

/* Finds the root of the resource tree. False after a finding, also if there are no resources. */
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
MUST_USE bool rlg_pe_read(struct walk *walk, struct sections *sections, struct pointer pointer,
                          struct extent extent, struct reader *body);

#endif
