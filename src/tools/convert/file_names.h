/* Makes the names of one input's files distinct, and short enough for the file system. */
#ifndef RLG_TOOLS_FILE_NAMES_H
#define RLG_TOOLS_FILE_NAMES_H

#include "convert/table.h"
#include "text/buffer.h"

/* FNV-1a of the bytes from `start` on. With `fold_case`, ASCII letters count as lower case. */
uint64_t hash_name(const struct buffer *path, size_t start, bool fold_case);

/* Appends "_" and an archive member's name, with "_" for each "/". NULL appends nothing. */
void put_member_suffix(struct buffer *suffix, const char *member);

/*
 * Completes the name that starts at offset `start` of `path`, and adds the extension. `used` counts
 * the uses of each name so far. A name that is used again, in any letter case, gets "~2", "~3" and
 * so on. A name of more than `name_max` bytes has its middle replaced by a hash of the whole.
 * Returns false if there is no memory.
 */
bool finish_file_name(struct buffer *path, size_t start, const char *extension, size_t name_max,
                      struct table *used);

#endif
