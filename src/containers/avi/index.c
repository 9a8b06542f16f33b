#include "containers/avi/index.h"

struct index_fields {
    uint8_t tag[TAG_SIZE];
    uint8_t flags[4];
    uint8_t offset[4];
    uint8_t size[4];
};

struct index_entry {
    size_t at; /* where the entry itself is */
    uint32_t tag;
    uint32_t offset;
    uint32_t size;
};

/* Offsets count from movi's type, or all from the file's start. The entries rule either out. */
struct index_origin {
    bool may_be_movi;
    bool may_be_file;
    bool is_first_entry;
};

/*@ requires is_reader(*index);
    assigns index->at, *entry;
    ensures took(\old(*index), *index, sizeof(struct index_fields), \result); */
static bool read_index_entry(struct reader *index, struct index_entry *entry)
{
    const size_t at = offset_of(index);
    struct index_fields fields;
    if (!READ_STRUCT(index, &fields))
        return false;
    *entry = (struct index_entry){at, LE(fields.tag), LE(fields.offset), LE(fields.size)};
    return true;
}

/* Whether the next item of the `wanted` kind comes before any other frame, and before idx1. */
/*@ requires is_position(*position) && wanted < ITEM_END;
    assigns WALKING(walk), *position, *chunk;
    ensures is_position(*position) && (\result ==> is_reader(chunk->data)); */
static bool find_indexed_chunk(struct walk *walk, struct movie_position *position,
                               enum movie_item wanted, struct chunk *chunk)
{
    enum movie_item item;
    const bool was_muted = mute(walk);
    /*@ loop invariant is_position(*position);
        loop assigns WALKING(walk), *position, *chunk, item;
        loop variant movie_left(*position); */
    do
        item = rlg_avi_next_item(walk, position, chunk);
    while (item != wanted && (item == ITEM_PALETTE_CHANGE || item == ITEM_OPENDML_INDEX));
    unmute(walk, was_muted);
    return item == wanted;
}

/* Whether `offset` leads to `chunk`, counted in a way that all entries so far agree on. */
//@ assigns *origin;
static bool points_at(struct index_origin *origin, const struct movie_position *position,
                      uint32_t offset, const struct chunk *chunk)
{
    const size_t file_start = start_of(&position->file);
    const size_t movi = position->movi_type_offset;
    /* FFmpeg may count from the file's start if that leads to the first chunk of movi. */
    const uint64_t first_chunk = saturating_add(bytes_between(file_start, movi), TAG_SIZE);
    const bool is_ambiguous = origin->is_first_entry && offset == first_chunk;
    origin->is_first_entry = false;
    if (is_ambiguous || offset != bytes_between(movi, chunk->offset))
        origin->may_be_movi = false;
    if (offset != bytes_between(file_start, chunk->offset))
        origin->may_be_file = false;
    return origin->may_be_movi || origin->may_be_file;
}

/* Whether the entry describes the very next item, a palette change. If so, it moves past that. */
/*@ requires is_position(*position);
    assigns WALKING(walk), *position;
    ensures is_position(*position); */
static bool indexes_palette_change(struct walk *walk, struct movie_position *position,
                                   const struct index_entry *entry)
{
    struct movie_position ahead = *position;
    struct chunk chunk;
    const bool was_muted = mute(walk);
    const enum movie_item item = rlg_avi_next_item(walk, &ahead, &chunk);
    unmute(walk, was_muted);
    if (item != ITEM_PALETTE_CHANGE ||
        entry->offset != bytes_between(ahead.movi_type_offset, chunk.offset) ||
        entry->size != size_of(&chunk.data))
        return false;
    *position = ahead;
    return true;
}

/* Entries of other streams and of rec lists are counted, and so is one of no palette change. */
//@ assigns WALKING(walk);
static void check_other_entry(struct walk *walk, size_t stream_count,
                              const struct index_entry *entry)
{
    if (names_a_stream(stream_count, prefix_of(entry->tag)) || entry->tag == LIST_REC) {
        count_unchecked(walk, UNCHECKED_INDEX, entry->at, sizeof(struct index_fields));
    } else {
        report_span(walk, RLG_UNUSED_BYTES, entry->at, sizeof(struct index_fields));
        map_span(walk, PART_UNUSED, entry->at, sizeof(struct index_fields));
    }
}

/* False, after a finding, unless the entry describes `chunk`. */
//@ requires is_reader(chunk->data); assigns WALKING(walk), *origin;
static bool describes_chunk(struct walk *walk, struct index_origin *origin,
                            const struct movie_position *position, const struct index_entry *entry,
                            const struct chunk *chunk)
{
    const size_t base =
        origin->may_be_movi ? position->movi_type_offset : start_of(&position->file);
    if (!points_at(origin, position, entry->offset, chunk))
        return rlg_report_with_detail(walk, RLG_AVI_INDEX_MISMATCH, entry->at,
                                      bytes_between(base, chunk->offset), entry->offset,
                                      STRING("offset %a; the chunk is at %e"));
    if (entry->size != size_of(&chunk->data))
        return rlg_report_with_detail(walk, RLG_AVI_INDEX_MISMATCH, entry->at,
                                      size_of(&chunk->data), entry->size,
                                      STRING("size %a, not %e"));
    return true;
}

/* Compares the entry with the next chunk of its kind, or counts it. False after a mismatch. */
/*@ requires is_position(*position);
    assigns WALKING(walk), *position, *origin;
    ensures is_position(*position); */
static bool check_entry(struct walk *walk, struct index_origin *origin,
                        struct movie_position *position, const struct index_entry *entry,
                        enum movie_item item)
{
    /* A player may take an entry of 00ix for a frame's, so it must be as true as one. */
    if (item != ITEM_FRAME && item != ITEM_OPENDML_INDEX) {
        check_other_entry(walk, position->stream_count, entry);
        return true;
    }
    struct chunk chunk;
    if (!find_indexed_chunk(walk, position, item, &chunk))
        return report(walk, RLG_AVI_INDEX_MISMATCH, entry->at);
    return describes_chunk(walk, origin, position, entry, &chunk);
}

/* One finding is enough: after an entry too many or too few, all that follow differ. */
void rlg_avi_check_index(struct walk *walk, struct movie_position position, struct reader index)
{
    struct index_origin origin = {.may_be_movi = true, .may_be_file = true, .is_first_entry = true};
    bool compares_palette_changes = true;
    map_rest(walk, PART_INDEX, index);
    /*@ loop invariant is_position(position);
        loop invariant is_reader(index);
        loop assigns WALKING(walk), index.at, entry, position, origin, compares_palette_changes;
        loop variant index.end - index.at; */
    for (struct index_entry entry; read_index_entry(&index, &entry);) {
        trace(walk, entry.at, STRING("index entry offset=% size=%"), entry.offset, entry.size, 0);
        const enum movie_item item = item_of(position.video_number, entry.tag);
        /* After one miss they are only counted, or each might search through the same chunks. */
        if (item == ITEM_PALETTE_CHANGE && compares_palette_changes) {
            compares_palette_changes = indexes_palette_change(walk, &position, &entry);
            if (compares_palette_changes)
                continue;
        }
        if (!check_entry(walk, &origin, &position, &entry, item)) {
            /* The entries after it are not read, so they may hold anything. */
            map_rest(walk, PART_UNUSED, index);
            return;
        }
    }
    struct chunk frame;
    if (find_indexed_chunk(walk, &position, ITEM_FRAME, &frame))
        report(walk, RLG_AVI_INDEX_MISMATCH, offset_of(&index));
    report_rest(walk, RLG_UNUSED_BYTES, index);
}
