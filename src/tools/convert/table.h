/* A hash table from a pair of numbers to a number that is not 0. */
#ifndef RLG_TOOLS_TABLE_H
#define RLG_TOOLS_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct table_key {
    uint64_t first;
    uint64_t second;
};

struct table_slot {
    struct table_key key;
    uint64_t value; /* 0 in an empty slot */
};

/* All zeros is an empty table. */
struct table {
    struct table_slot *slots;
    size_t capacity;
    size_t count;
};

/* Returns 0 if the key is not in the table. */
uint64_t table_get(const struct table *table, struct table_key key);

/* Returns false if there is no memory. */
bool table_set(struct table *table, struct table_key key, uint64_t value);

/* Leaves an empty table. */
void table_free(struct table *table);

#endif
