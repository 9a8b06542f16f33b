#include "containers/avi/index.h"

struct index_entry {
    uint8_t tag[TAG_SIZE];
    uint8_t flags[4];
    uint8_t offset[4];
    uint8_t size[4];
};

/* Offsets count from movi's type, or all from the file's start. The entries rule either out. */
struct index_origin {
    bool may_be_movi;
    bool may_be_file;
    bool is_first_entry;
};

/* Whether the next item of the `wanted` kind comes before any other frame, and before idx1. */
static bool find_indexed_chunk(struct walk *walk, const struct streams *streams,
                               struct movie_position *position, enum movie_item wanted,
                               struct chunk *chunk)
{
    enum movie_item item;
    const bool was_muted = mute(walk);
    do
        item = rlg_avi_next_item(walk, streams, position, chunk);
    while (item != wanted && (item == ITEM_PALETTE_CHANGE || item == ITEM_OPENDML_INDEX));
    unmute(walk, was_muted);
    return item == wanted;
}

/* Whether `offset` leads to `chunk`, counted in a way that all entries so far agree on. */
static bool points_at(struct index_origin *origin, const struct movie_position *position,
                      uint32_t offset, const struct chunk *chunk)
{
    const size_t file_start = start_of(&position->file);
    const size_t movi = position->movi_type_offset;
    /* FFmpeg may count from the file's start if that leads to the first chunk of movi. */
    const bool is_ambiguous = origin->is_first_entry && offset == movi + TAG_SIZE - file_start;
    origin->is_first_entry = false;
    if (is_ambiguous || offset != chunk->offset - movi)
        origin->may_be_movi = false;
    if (offset != chunk->offset - file_start)
        origin->may_be_file = false;
    return origin->may_be_movi || origin->may_be_file;
}

/* Whether the entry describes the very next item, a palette change. If so, it moves past that. */
static bool indexes_palette_change(struct walk *walk, const struct streams *streams,
                                   struct movie_position *position, const struct index_entry *entry)
{
    struct movie_position ahead = *position;
    struct chunk chunk;
    const bool was_muted = mute(walk);
    const enum movie_item item = rlg_avi_next_item(walk, streams, &ahead, &chunk);
    unmute(walk, was_muted);
    if (item != ITEM_PALETTE_CHANGE || LE(entry->offset) != chunk.offset - ahead.movi_type_offset ||
        LE(entry->size) != size_of(&chunk.data))
        return false;
    *position = ahead;
    return true;
}

/* Entries of other streams and of rec lists are counted, and so is one of no palette change. */
static void check_other_entry(struct walk *walk, const struct streams *streams,
                              const struct index_entry *entry, size_t offset)
{
    if (names_a_stream(streams, entry->tag) || memcmp(entry->tag, "rec ", TAG_SIZE) == 0)
        count_unchecked(walk, sizeof *entry);
    else
        report_span(walk, RLG_UNUSED_BYTES, offset, sizeof *entry);
}

/* False, after a finding, unless the entry at `at` describes `chunk`. */
static bool check_entry(struct walk *walk, struct index_origin *origin,
                        const struct movie_position *position, const struct index_entry *entry,
                        size_t at, const struct chunk *chunk)
{
    const size_t base =
        origin->may_be_movi ? position->movi_type_offset : start_of(&position->file);
    if (!points_at(origin, position, LE(entry->offset), chunk))
        return rlg_report_with_detail(walk, RLG_AVI_INDEX_MISMATCH, at, chunk->offset - base,
                                      LE(entry->offset), STRING("offset %a; the chunk is at %e"));
    if (LE(entry->size) != size_of(&chunk->data))
        return rlg_report_with_detail(walk, RLG_AVI_INDEX_MISMATCH, at, size_of(&chunk->data),
                                      LE(entry->size), STRING("size %a, not %e"));
    return true;
}

/* One finding is enough: after an entry too many or too few, all that follow differ. */
void rlg_avi_check_index(struct walk *walk, const struct streams *streams,
                         struct movie_position position, struct reader index)
{
    struct index_origin origin = {.may_be_movi = true, .may_be_file = true, .is_first_entry = true};
    bool compares_palette_changes = true;
    struct chunk chunk;
    for (struct index_entry entry; READ_STRUCT(&index, &entry);) {
        const size_t at = offset_of(&index) - sizeof entry;
        trace(walk, at, STRING("index entry offset=% size=%"), LE(entry.offset), LE(entry.size), 0);
        /* A player may take an entry of 00ix for a frame's, so it must be as true as one. */
        const enum movie_item item = item_of(streams, entry.tag);
        /* After one miss they are only counted, or each might search through the same chunks. */
        if (item == ITEM_PALETTE_CHANGE && compares_palette_changes) {
            compares_palette_changes = indexes_palette_change(walk, streams, &position, &entry);
            if (compares_palette_changes)
                continue;
        }
        if (item != ITEM_FRAME && item != ITEM_OPENDML_INDEX) {
            check_other_entry(walk, streams, &entry, at);
        } else if (!find_indexed_chunk(walk, streams, &position, item, &chunk)) {
            report(walk, RLG_AVI_INDEX_MISMATCH, at);
            return;
        } else if (!check_entry(walk, &origin, &position, &entry, at, &chunk)) {
            return;
        }
    }
    if (find_indexed_chunk(walk, streams, &position, ITEM_FRAME, &chunk))
        report(walk, RLG_AVI_INDEX_MISMATCH, offset_of(&index));
    report_rest(walk, RLG_UNUSED_BYTES, index);
}
