/* Parses numbers with no sign and no spaces. Any other text gives false. */
#ifndef RLG_TOOLS_NUMBERS_H
#define RLG_TOOLS_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Parses "512", "64K" or "4MiB". K, M and G are powers of 1024. */
bool parse_size(const char *text, uint64_t *size);

/* Parses exactly `count` numbers from `low` to `high`, with `separator` between them. */
bool parse_numbers(const char *text, char separator, uint32_t low, uint32_t high, uint32_t *numbers,
                   size_t count);

/* Parses "CBE5FF" or "#cbe5ff" as 0xCBE5FF. */
bool parse_colour(const char *text, uint32_t *rgb);

#endif
