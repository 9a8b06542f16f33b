/* A PE file's headers and section table, which map addresses (RVAs) to its bytes. */
#ifndef RLG_CONTAINERS_PE_SECTIONS_H
#define RLG_CONTAINERS_PE_SECTIONS_H

#include "formats/walker.h"

struct sections {
    struct reader file;
    struct reader table;
    bool loader_rounds_offsets;
    uint8_t warned[(UINT16_MAX + 1) / 8]; /* a bit for each section: it is said to be misaligned */
};

/* An address, and what to report if its bytes are not in the file. */
struct pointer {
    uint64_t rva;
    size_t field; /* that holds it */
    rlg_code code;
    size_t blamed; /* the offset for `code` */
};

bool rlg_is_pe(struct reader input);

/* Finds the root of the resource tree. False after a finding, also if there are no resources. */
MUST_USE bool rlg_pe_read_headers(struct walk *walk, struct reader input, struct sections *sections,
                                  struct pointer *root);

/* The `size` bytes at `pointer`. False after a finding. */
MUST_USE bool rlg_pe_map(struct walk *walk, struct sections *sections, struct pointer pointer,
                         uint64_t size, struct reader *bytes);

#endif
