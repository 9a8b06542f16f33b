/* The table of formats, and telling them apart. */
#ifndef RLG_API_FORMATS_H
#define RLG_API_FORMATS_H

#include "containers/avi/avi.h"
#include "containers/mohawk/mohawk.h"
#include "containers/pe/pe.h"
#include "formats/microsoft/bitmap.h"
#include "formats/rle_dib/rle_dib.h"
#include "formats/tbmp/tbmp.h"
#include "formats/utah/utah.h"

union walker_state {
    struct rle_dib rle_dib;
    struct bitmap bitmap;
    struct avi avi;
    struct utah utah;
    struct tbmp tbmp;
};

union archive_state {
    struct pe pe;
    struct mohawk mohawk;
};

/* A format has a walker or an archive, never both. */
struct format {
    rlg_format id;
    const char *name;
    bool (*recognise)(struct reader input);
    const struct walker *walker;
    const struct archive *archive;
    size_t state_size; /* of its member of either union */
};

/* NULL if there is no such format. */
const struct format *rlg_find_format(rlg_format id);

/* The RLG_FORMAT_BITs of all formats. */
uint64_t rlg_every_format(void);

/* The format to walk the outermost file as. NULL, after a finding, if it is not to be walked. */
const struct format *rlg_choose_format(struct walk *walk, struct reader input);

#endif
