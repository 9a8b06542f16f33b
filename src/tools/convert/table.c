#include "convert/table.h"

#include <stdlib.h>

/* Returns the key's slot, or the empty slot where it belongs. */
static struct table_slot *slot_of(const struct table *table, struct table_key key)
{
    const uint64_t mixed = key.first ^ key.second;
    const uint64_t hash = ((mixed ^ mixed >> 32) & UINT32_MAX) * UINT64_C(2654435761);
    for (size_t at = (size_t)(hash % table->capacity);; at = (at + 1) % table->capacity) {
        struct table_slot *slot = &table->slots[at];
        if (slot->value == 0 || (slot->key.first == key.first && slot->key.second == key.second))
            return slot;
    }
}

/* Keeps the table at most half full after one more entry. */
static bool make_room(struct table *table)
{
    if (table->count < table->capacity / 2)
        return true;
    struct table larger = {.capacity = 2 * table->capacity + 63, .count = table->count};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (larger.slots == NULL)
        return false;
    for (size_t i = 0; i < table->capacity; i++) {
        if (table->slots[i].value != 0)
            *slot_of(&larger, table->slots[i].key) = table->slots[i];
    }
    free(table->slots);
    *table = larger;
    return true;
}

uint64_t table_get(const struct table *table, struct table_key key)
{
    return table->capacity > 0 ? slot_of(table, key)->value : 0;
}

bool table_set(struct table *table, struct table_key key, uint64_t value)
{
    if (!make_room(table))
        return false;
    struct table_slot *slot = slot_of(table, key);
    table->count += slot->value == 0;
    *slot = (struct table_slot){key, value};
    return true;
}

void table_free(struct table *table)
{
    free(table->slots);
    *table = (struct table){0};
}
