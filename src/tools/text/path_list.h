/*
 * Splits a list of paths, fed one byte at a time so that it never needs to look ahead.
 *
 * With zero bytes as separators, every byte belongs to a name and every entry is handed out. A list
 * of lines may have a byte-order mark (UTF-8 or UTF-16), CRLF and empty lines.
 */
#ifndef RLG_TOOLS_PATH_LIST_H
#define RLG_TOOLS_PATH_LIST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_LISTED_PATH = 4096
};

enum list_encoding {
    LIST_BYTES,
    LIST_UTF16_LE,
    LIST_UTF16_BE,
};

struct path_list {
    /* The entry, once it is complete. One with a problem must be reported, and never opened. */
    char path[MAX_LISTED_PATH + 1];
    size_t size;
    const char *problem;
    uint64_t separators; /* how many have been fed, with those of empty lines */

    bool null_separated;
    bool complete;
    enum list_encoding encoding;
    uint64_t position;
    uint8_t first_half;      /* of a UTF-16 unit */
    uint32_t high_surrogate; /* or 0 */
};

void path_list_start(struct path_list *list, bool null_separated);

/* Both return true when an entry is complete. It lasts until the next call. */
bool path_list_feed(struct path_list *list, uint8_t byte);
bool path_list_end(struct path_list *list);

#endif
