#include "run/baseline.h"

#include <stdlib.h>

enum {
    ENTRY_SIZE = SHA256_SIZE + 1 /* a digest, then a verdict */
};

static int compare_entries(const void *a, const void *b)
{
    return memcmp(a, b, ENTRY_SIZE);
}

void baseline_add(struct baseline *baseline, const uint8_t sha256[SHA256_SIZE], enum status verdict)
{
    put_bytes(&baseline->entries, sha256, SHA256_SIZE);
    put_char(&baseline->entries, (char)verdict);
}

void baseline_sort(struct baseline *baseline)
{
    struct buffer *entries = &baseline->entries;
    if (entries->size > 0)
        qsort(entries->data, entries->size / ENTRY_SIZE, ENTRY_SIZE, compare_entries);
}

bool baseline_knows(const struct baseline *baseline, const struct outcome *outcome)
{
    const struct buffer *entries = &baseline->entries;
    if (entries->size == 0 || !outcome->has_sha256)
        return false;
    uint8_t wanted[ENTRY_SIZE];
    memcpy(wanted, outcome->sha256, SHA256_SIZE);
    wanted[SHA256_SIZE] = (uint8_t)outcome_verdict(outcome);
    return bsearch(wanted, entries->data, entries->size / ENTRY_SIZE, ENTRY_SIZE,
                   compare_entries) != NULL;
}
